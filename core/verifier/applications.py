"""One way to apply a rule: what it takes, what it claims, and what stands in its way."""

from pstep.core.model.configuration import Membrane
from pstep.core.model.model import Model
from pstep.core.model.names import Template
from pstep.core.model.network import SPIKE
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import CHARGE_CHANGE, Divide, Region, Relation, Rule

Thing = tuple[Membrane, str]
"""An object, or a slot, of a membrane."""


class Application:
    """A rule whose variables have values, with a membrane for each of its regions."""

    __slots__ = ("claims", "membranes", "needs", "obstacle", "rule")

    def __init__(self, model: Model, rule: Rule, membranes: tuple[Membrane, ...]) -> None:
        self.rule = rule
        self.membranes = membranes
        self.needs: dict[Thing, int] = {}
        """The objects that it takes, without those that never run out."""
        self.claims: dict[Thing, str | None] = {}
        """The slots that it holds. To set the charge that a membrane has is to change nothing."""
        self.obstacle = ""
        """What keeps it from being applied even once, at the start of the step."""
        for region, membrane in zip(rule.regions, membranes, strict=True):
            if region.every:
                continue
            self.obstacle = self.obstacle or _failed_guard(model, region, membrane)
            for name, count in region.takes:
                if membrane.parent or name not in model.inexhaustible:
                    self.needs[membrane, name] = need = self.needs.get((membrane, name), 0) + count
                    if membrane.objects.get(name, 0) < need:
                        self.obstacle = self.obstacle or f"there was too little of {name}"
            for claim in region.claims:
                if claim != CHARGE_CHANGE or _charges_set(region) - {None, membrane.charge}:
                    self.claims[membrane, claim.slot] = claim.value

    def __str__(self) -> str:
        return f"{self.rule.name} in {self.membranes[0].title}"


def _failed_guard(model: Model, region: Region, membrane: Membrane) -> str:
    if region.charge and region.charge != membrane.charge:
        return f"the charge of {membrane.label} was {membrane.charge}, not {region.charge}"
    for name, value in region.needs:
        if (name, value) not in membrane.properties:
            return f"{membrane.label} did not have the property {name}={value}"
    if region.guard and "delay" in dict(membrane.properties):
        return f"{membrane.label} was still waiting for its delay"
    if region.guard and (spikes := membrane.objects.get(SPIKE, 0)) not in region.guard.counts:
        return f"its {abbreviated(spikes)} spikes did not match {region.guard.text}"
    for name, count in region.promoters:
        if not _holds(model, membrane, name, count):
            return f"its promoter {name} was lacking"
    for name, count in region.inhibitors:
        if _holds(model, membrane, name, count):
            return f"its inhibitor {name} was there"
    return ""


def _holds(model: Model, membrane: Membrane, name: str, count: int) -> bool:
    is_endless = membrane.parent is None and name in model.inexhaustible
    return is_endless or membrane.objects.get(name, 0) >= count


def _charges_set(region: Region) -> set[str | None]:
    daughters = region.effect.daughters if isinstance(region.effect, Divide) else ()
    return {region.new_charge, *(daughter.charge for daughter in daughters)}


def homes(model: Model, membrane: Membrane) -> set[str | None]:
    """A membrane has the rules whose home is among these."""
    own = model.kind(membrane.kind).homes
    return {*own, None} if membrane.parent else {*own}


def is_implied(region: Region) -> bool:
    """Whether an application has no membrane to choose for it."""
    return region.every or region.relation is Relation.OUTSIDE


def neighbours(model: Model, region: Region, base: Membrane) -> list[Membrane]:
    """The membranes that stand to `base` as the region asks, and have its label."""
    if region.relation is Relation.OUTSIDE:
        return [base.parent] if base.parent else []
    holder = base if region.relation is Relation.CHILD else base.parent
    if holder is None:
        return []
    if region.label is None or isinstance(region.label, Template):
        found = holder.children
    else:
        found = list(holder.groups.get(region.label, {}).values())
    if region.relation is Relation.TUNNEL:
        found = [other for other in found if other.label in model.kind(base.kind).tunnels]
    return [other for other in found if other is not base]
