"""Rule instances: a rule, with a membrane for each region and a value for each variable."""

from collections.abc import Iterable, Iterator

from pstep.core import limits
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.names import Index, Template, Unknown, split
from pstep.core.model.network import SPIKE, Timers
from pstep.core.model.places import ENVIRONMENT
from pstep.core.model.rules import CHARGE_CHANGE, Region, Relation, Rule
from pstep.core.model.step import Firing, instance_key

Placement = tuple[Membrane, ...]
Resource = tuple[int, str]
"""An object, or a slot, of the membrane with this id."""
Selection = dict["Instance", int]
"""How often each instance is applied in a step."""
_IMPLIED = Relation.ANCHOR, Relation.OUTSIDE


class Instance:
    """It is made once and looked at in many steps, so it lays its regions out flat."""

    __slots__ = (
        "_charges", "_is_guarded", "claims", "demands", "effects", "gives", "identity", "key",
        "members", "membranes", "once", "rule", "takes", "unlimited",
    )  # fmt: skip

    def __init__(self, rule: Rule, membranes: Placement, model: Model) -> None:
        self.rule = rule
        self.membranes = membranes
        self.unlimited = model.inexhaustible
        self.demands: dict[Resource, int] = {}
        self.takes: list[tuple[Membrane, str, int]] = []
        self.gives: list[tuple[int, str, int]] = []
        self.claims: dict[Resource, object] = {}
        """The value with which it holds each slot. One that does not share holds it as itself."""
        self.once = not model.mode.can_repeat
        self.effects: list[tuple[Region, Membrane]] = []
        """The regions in which it does more than `takes` and `gives` say."""
        self.members: dict[Rule, list[Instance]] | None = None
        """Of a block's first rule: the instances of the others that take the same objects."""
        self._charges: list[tuple[Membrane, str]] = []
        self._is_guarded = False
        partners = []
        for region, membrane in zip(rule.regions, membranes, strict=True):
            id = membrane.id
            if region.every or _does_more(region):
                self.effects.append((region, membrane))
            if region.every:
                continue
            for name, count in region.takes:
                if id != ENVIRONMENT or name not in self.unlimited:
                    if (id, name) in self.demands:  # Two regions are one membrane.
                        self.takes.remove((membrane, name, self.demands[id, name]))
                    self.demands[id, name] = self.demands.get((id, name), 0) + count
                    self.takes.append((membrane, name, self.demands[id, name]))
            for name, count in region.gives:
                self.gives.append((id, name, count))
            if region.charge:
                self._charges.append((membrane, region.charge))
            if region.promoters or region.inhibitors or region.needs or region.guard:
                self._is_guarded = True
            for claim in region.claims:
                # Not the charge that it has now: an instance is kept while charges come and go.
                charge = region.charge or membrane.charge
                if claim == CHARGE_CHANGE and not region.changes_charge(charge):
                    continue
                self.claims[id, claim.slot] = self if claim.value is None else claim.value
                self.once = self.once or claim.value is None
            if is_chosen(region):
                partners.append(id)
        self.key = instance_key(rule.key, partners)
        self.identity = membranes[0].id, self.key

    def order(self) -> tuple[object, ...]:
        """Sorts instances the same way in every process, however they were found."""
        return self.rule.order, [membrane.id for membrane in self.membranes]

    def obstacle(self) -> Membrane | None:
        """A membrane that keeps this instance from applying at the start of the step, if any."""
        for membrane, name, count in self.takes:
            if membrane.objects.get(name, 0) < count:
                return membrane
        for membrane, charge in self._charges:
            if membrane.charge != charge:
                return membrane
        return self._failed_guard() if self._is_guarded else None

    def _failed_guard(self) -> Membrane | None:
        for region, membrane in zip(self.rule.regions, self.membranes, strict=True):
            if not (region.every or suits(region, membrane)):
                return membrane
            if region.guard and (
                membrane.objects.get(SPIKE, 0) not in region.guard.counts
                or (membrane.properties and Timers.of(membrane.properties).delay)
            ):
                return membrane
            for name, count in region.promoters:
                if membrane.objects.get(name, 0) < count and not self.never_lacks(membrane, name):
                    return membrane
            for name, count in region.inhibitors:
                if membrane.objects.get(name, 0) >= count or self.never_lacks(membrane, name):
                    return membrane
        return None

    def never_lacks(self, membrane: Membrane, name: str) -> bool:
        return membrane.id == ENVIRONMENT and name in self.unlimited

    def __repr__(self) -> str:
        return f"<{self.rule.name} at @{self.membranes[0].id}>"


def _does_more(region: Region) -> bool:
    is_reshaped = region.effect is not None or region.creates or region.sets
    return bool(region.new_charge or is_reshaped or region.emits or region.delay)


def suits(region: Region, membrane: Membrane) -> bool:
    """Whether the membrane has the charge and the properties that the region asks for."""
    if region.charge is not None and region.charge != membrane.charge:
        return False
    return not region.needs or all(need in membrane.properties for need in region.needs)


def is_chosen(region: Region) -> bool:
    return region.relation not in _IMPLIED and not region.every


def is_home(model: Model, rule: Rule, membrane: Membrane) -> bool:
    if rule.home is None:
        return membrane.parent is not None
    return rule.home == membrane.kind or rule.home in model.kind(membrane.kind).homes


def related(model: Model, region: Region, base: Membrane) -> list[Membrane]:
    """The membranes that can be `region`, when the region that it is found from is `base`."""
    if region.relation is Relation.OUTSIDE:
        return [base.parent] if base.parent else []
    holder = base if region.relation is Relation.CHILD else base.parent
    if holder is None:
        return []
    labels: Iterable[str] = holder.groups
    if region.label is not None and not isinstance(region.label, Template):
        labels = [region.label]
    if region.relation is Relation.TUNNEL:
        labels = [label for label in labels if label in model.kind(base.kind).tunnels]
    return [m for label in labels for m in holder.groups.get(label, {}).values() if m is not base]


def placements(
    model: Model, rule: Rule, anchor: Membrane, pinned: tuple[int, Membrane] | None = None
) -> list[Placement]:
    """Every way to give the rule's regions membranes. `pinned` fixes that of one region."""
    found: list[Placement] = [(anchor,)]
    for number, region in enumerate(rule.regions[1:], 1):
        if region.every:
            found = [(*placed, placed[region.via]) for placed in found]
            continue
        may_repeat = region.may_coincide or not is_chosen(region)
        found = [
            (*placed, membrane)
            for placed in found
            for membrane in _candidates(model, region, placed[region.via], number, pinned)
            if may_repeat or membrane not in placed
        ]
        limits.check("matches", len(found))
    return found


def _candidates(
    model: Model, region: Region, base: Membrane, number: int, pinned: tuple[int, Membrane] | None
) -> list[Membrane]:
    if pinned is None or pinned[0] != number:
        return related(model, region, base)
    membrane = pinned[1]
    if region.relation is Relation.CHILD:
        return [membrane] if membrane.parent is base else []
    if region.relation is Relation.SIBLING:
        return [membrane] if membrane.parent is base.parent and membrane is not base else []
    return [other for other in related(model, region, base) if other is membrane]


def placements_through(model: Model, rule: Rule, number: int, at: Membrane) -> list[Placement]:
    """The placements in which region `number` is the membrane `at`."""
    if not number:
        return placements(model, rule, at) if is_home(model, rule, at) else []
    anchors, reached = [at], number
    while reached:
        region = rule.regions[reached]
        if region.relation is not Relation.OUTSIDE:
            anchors = [m.parent for m in anchors if m.parent]
        if region.relation is not Relation.CHILD:
            anchors = [m for holder in anchors for m in _children_for(model, rule, holder)]
        reached = region.via
    return [
        placed
        for anchor in anchors
        if is_home(model, rule, anchor)
        for placed in placements(model, rule, anchor, (number, at))
    ]


def _children_for(model: Model, rule: Rule, holder: Membrane) -> Iterable[Membrane]:
    if rule.home is not None and not model.kinds:
        return holder.groups.get(rule.home, {}).values()
    return holder.children


def instances_at(model: Model, rule: Rule, placed: Placement) -> Iterator[Instance]:
    """The rule's instances in one placement: one for each way to match its variables."""
    if rule.schema is None:
        yield Instance(rule, placed, model)
        return
    for values in _matches(model, rule, placed):
        bound = rule.bound(values)
        if bound and all(
            region.label in (None, membrane.label) or region.every
            for region, membrane in zip(bound.regions[1:], placed[1:], strict=True)
        ):
            yield Instance(bound, placed, model)


def _matches(model: Model, rule: Rule, placed: Placement) -> set[tuple[Index, ...]]:
    """The values that the objects present suggest for the variables.

    Indices that are formulas are left for the bound rule to test, by its counts.
    """
    assert rule.schema is not None
    tables = []
    for number, template in rule.templates:
        membrane = placed[number]
        names = [*membrane.objects, *(model.inexhaustible if membrane.parent is None else ())]
        tables.append(_rows(template, names))
    for region, membrane in zip(rule.regions[1:], placed[1:], strict=True):
        if isinstance(region.label, Template):
            tables.append(_rows(region.label, [membrane.label]))
    joined, *others = sorted(tables, key=len) or [[{}]]  # A guard alone has no variable.
    limits.check("matches", len(joined))
    for rows in others:
        if not (rows and joined):
            return set()
        shared = [variable for variable in rows[0] if variable in joined[0]]
        by_shared: dict[tuple[Index, ...], list[dict[str, Index]]] = {}
        for row in rows:
            by_shared.setdefault(tuple(row[variable] for variable in shared), []).append(row)
        pairs = [(known, by_shared.get(tuple(known[v] for v in shared), [])) for known in joined]
        limits.check("matches", sum(len(fitting) for _, fitting in pairs))
        joined = [known | row for known, fitting in pairs for row in fitting]
    return {tuple(map(row.__getitem__, rule.schema.variables)) for row in joined}


def _rows(template: Template, names: Iterable[str]) -> list[dict[str, Index]]:
    rows = []
    for name in names:
        if not name.startswith(template.base):
            continue
        base, indices = split(name)
        if base != template.base or len(indices) != len(template.indices):
            continue
        row: dict[str, Index] = {}
        for slot, index in zip(template.indices, indices, strict=True):
            if isinstance(slot, Unknown):
                if slot.is_variable and row.setdefault(slot.text, index) != index:
                    break
            elif slot != index:
                break
        else:
            rows.append(row)
    return rows


def recorded_instance(model: Model, before: Configuration, firing: Firing) -> Instance:
    """The instance behind a firing, in the configuration that its step started from."""
    rule = model.rule(firing.rule)
    partners = iter(firing.partners)
    placed = [before.by_id[firing.membrane]]
    for region in rule.regions[1:]:
        base = placed[region.via]
        if is_chosen(region):
            placed.append(before.by_id[next(partners)])
        else:
            placed.append(base if region.every else base.parent or base)
    return Instance(rule, tuple(placed), model)
