"""The configuration that some applications give, and how a recorded one differs from it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from pstep.core import limits
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.multiset import Multiset, add, written
from pstep.core.model.network import SPIKE
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Dissolve, Divide, Region, Seed
from pstep.core.verifier.applications import Application, neighbours
from pstep.core.verifier.process import Applied, WrongStep
from pstep.core.verifier.spikes import Spikes


@dataclass(eq=False, slots=True)
class _Cell:
    """A membrane while the step is worked out. One that the step makes has no id."""

    id: int | None
    label: str
    kind: str
    charge: str
    properties: dict[str, str]
    objects: Multiset
    children: list["_Cell"] = field(default_factory=list)
    causes: list[Application] = field(default_factory=list)
    """The applications that touch it."""
    effect: tuple[Divide | Dissolve, int] | None = None
    daughter: int | None = None
    """If its parent's division parts it from the others: which daughter it goes to."""

    @classmethod
    def of(cls, membrane: Membrane, id: int | None) -> "_Cell":
        state = membrane.label, membrane.kind, membrane.charge, dict(membrane.properties)
        return cls(id, *state, membrane.objects.copy(), [], [])

    @classmethod
    def tree(cls, membrane: Membrane, before: Configuration) -> "_Cell":
        cell = cls.of(membrane, membrane.id if membrane.id in before.by_id else None)
        cell.children = [cls.tree(child, before) for child in membrane.children]
        return cell

    @classmethod
    def grown(cls, seed: Seed) -> "_Cell":
        state = seed.label, seed.kind, seed.charge, dict(seed.properties), dict(seed.objects)
        return cls(None, *state, [cls.grown(child) for child in seed.children])

    def copy(self) -> "_Cell":
        state = self.label, self.kind, self.charge, dict(self.properties), dict(self.objects)
        return _Cell(None, *state, [child.copy() for child in self.children], self.causes)

    def form(self) -> object:
        """Equal for two trees that differ only in the order of siblings."""
        inside = frozenset(Counter(child.form() for child in self.children).items())
        contents = frozenset(self.properties.items()), frozenset(self.objects.items())
        return self.id, self.label, self.kind, self.charge, contents, inside


def check_effects(
    model: Model,
    before: Configuration,
    applied: Applied,
    after: Configuration,
    spikes: Spikes | None = None,
) -> None:
    cells = {membrane: _Cell.of(membrane, id) for id, membrane in before.by_id.items()}
    for membrane, cell in cells.items():
        if membrane.parent:
            cells[membrane.parent].children.append(cell)
    root = cells[before.root]
    for application, times in applied.items():
        for region, placed in zip(application.rule.regions, application.membranes, strict=True):
            for membrane in _targets(model, region, placed) if region.every else [placed]:
                cells[membrane].causes.append(application)
                _apply(region, times, membrane, cells[membrane])
            daughters = region.effect.daughters if isinstance(region.effect, Divide) else ()
            for number, daughter in enumerate(daughters):
                for kept in daughter.keeps:
                    cells[application.membranes[kept]].daughter = number
    if spikes:
        for membrane, cell in cells.items():
            add(cell.objects, [(SPIKE, spikes.received[membrane.id])])
            cell.properties = spikes.properties.get(membrane.id, {})
            cell.causes += spikes.causes.get(membrane.id, [])
    if any(cell.effect is not None for cell in cells.values()):
        _restructure_inside(root)
    for name in model.inexhaustible:
        root.objects.pop(name, None)
    pairs = [(root, after.root)]
    for right, recorded in pairs:
        if difference := _difference(right, recorded) or _other_children(right, recorded, before):
            where = before.by_id[recorded.id].title
            raise WrongStep(f"{_blamed(right, recorded)} {where} {difference}")
        pairs += [(cell, after.by_id[cell.id]) for cell in right.children if cell.id is not None]


def _targets(model: Model, region: Region, placed: Membrane) -> list[Membrane]:
    return [
        membrane
        for membrane in neighbours(model, region, placed)
        if region.charge in (None, membrane.charge) and {*region.needs} <= {*membrane.properties}
    ]


def _apply(region: Region, times: int, was: Membrane, cell: _Cell) -> None:
    add(cell.objects, region.takes, -times)
    add(cell.objects, region.gives, times)
    if region.new_charge not in (None, was.charge):
        cell.charge = str(region.new_charge)
    cell.properties.update(region.sets)
    for seed in region.creates:
        limits.check("membranes", times)
        cell.children += [_Cell.grown(seed) for _ in range(times)]
    if region.effect is not None:
        cell.effect = region.effect, times + (cell.effect[1] if cell.effect else 0)


def _restructure_inside(parent: _Cell) -> None:
    """Divide and dissolve, from the innermost membranes outwards."""
    for cell in parent.children:
        _restructure_inside(cell)
    parent.children = [result for cell in parent.children for result in _results(cell, parent)]


def _results(cell: _Cell, parent: _Cell) -> Iterator[_Cell]:
    """The membranes that take the place of one."""
    if cell.effect is None:
        yield cell
        return
    effect, times = cell.effect
    parent.causes += cell.causes
    if isinstance(effect, Dissolve):
        if not effect.with_contents:
            add(parent.objects, cell.objects.items())
            yield from cell.children
        return
    parted = [child for child in cell.children if child.daughter is not None]
    cell.children = [child for child in cell.children if child.daughter is None]
    daughters = [cell, *(cell.copy() for _ in effect.daughters[1:])]
    for child in parted:
        daughters[child.daughter or 0].children.append(child)
    if effect.separated is not None:
        daughters[1].children = []
        daughters[1].objects = {n: c for n, c in cell.objects.items() if n in effect.separated}
        cell.objects = {n: c for n, c in cell.objects.items() if n not in effect.separated}
    for daughter, change in zip(daughters, effect.daughters, strict=True):
        add(daughter.objects, change.gives, times)
        if change.label:
            daughter.label = daughter.kind = change.label
        daughter.charge = change.charge or daughter.charge
        daughter.properties.update(change.sets)
        yield daughter


def _difference(right: _Cell, recorded: Membrane) -> str:
    if right.objects != recorded.objects:
        name = min(_differing(right, recorded))
        should, has = (abbreviated(each.objects.get(name, 0)) for each in (right, recorded))
        return f"should hold {should} of {name}, but the trace has {has}"
    wanted = right.label, right.kind, right.charge, right.properties
    found = recorded.label, recorded.kind, recorded.charge, dict(recorded.properties)
    if wanted == found:
        return ""
    parts = zip(("label", "kind", "charge", "properties"), wanted, found, strict=True)
    return next(f"should have the {p} {w}, but the trace has {f}" for p, w, f in parts if w != f)


def _other_children(right: _Cell, recorded: Membrane, before: Configuration) -> str:
    """An old membrane is known by its id, and a new one by all that it holds."""
    ids = {id for group in recorded.groups.values() for id in group}
    if len(ids) == len(right.children) and ids == {cell.id for cell in right.children}:
        return ""
    found = [
        _Cell.of(child, child.id) if child.id in before.by_id else _Cell.tree(child, before)
        for child in recorded.children
    ]
    for one, other, complaint in (
        (right.children, found, "should contain {}, which the trace lacks"),
        (found, right.children, "should not contain {}, as it does in the trace"),
    ):
        if surplus := Counter(map(_identity, one)) - Counter(map(_identity, other)):
            return complaint.format(_described(next(c for c in one if _identity(c) in surplus)))
    return ""


def _identity(cell: _Cell) -> object:
    return cell.form() if cell.id is None else cell.id


def _described(cell: _Cell) -> str:
    text = f"[{written(cell.objects)}]_{cell.label}^{cell.charge}"
    return f"a new membrane {text}" if cell.id is None else f"the membrane {text} (@{cell.id})"


def _differing(right: _Cell, recorded: Membrane) -> set[str]:
    return {name for name, _ in right.objects.items() ^ recorded.objects.items()}


def _blamed(right: _Cell, recorded: Membrane) -> str:
    """The applications that touch a membrane: those that name a wrong object, if any do."""
    if not right.causes:
        return "no rule touched it, so"
    wrong = _differing(right, recorded)
    suspects = [
        cause
        for cause in right.causes
        if any(name in wrong for r in cause.rule.regions for name, _ in (*r.takes, *r.products()))
    ]
    names = list(dict.fromkeys(map(str, suspects or right.causes)))
    more = f" and {len(names) - 3} more" if names[3:] else ""
    return f"after {', '.join(names[:3])}{more},"
