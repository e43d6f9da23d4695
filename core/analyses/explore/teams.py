"""For the fast path: whether a model suits it, and which rules can affect each other's shares."""

from dataclasses import dataclass, field

from pstep.core.engine.instances import Instance, is_home, placements
from pstep.core.engine.selection import linked_groups
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.modes import Mode
from pstep.core.model.rules import Rule

Field = tuple[int, str]
"""The id of a membrane, with an object or with `CHARGE`."""
CHARGE = ""
_MOST_PLACEMENTS, _MOST_MEMBRANES = 50_000, 100


@dataclass(eq=False)
class Team:
    """No other team takes what this one takes, or sets a charge that it sets."""

    takes: set[Field] = field(default_factory=set)
    reads: set[Field] = field(default_factory=set)
    """All that its steps depend on, with what it takes."""
    gives: set[Field] = field(default_factory=set)


def is_fixed(model: Model, start: Configuration) -> bool:
    """Whether counts and charges are all that ever changes, and only by rules that take objects.

    Namesakes are out, since two configurations that only swap them count as one.
    """
    membranes = start.by_id.values()
    return (
        model.network is None
        and len(membranes) <= _MOST_MEMBRANES
        and len(model.rules) * len(membranes) <= _MOST_PLACEMENTS
        and not any(membrane.has_namesakes or membrane.properties for membrane in membranes)
        and all(map(_is_plain, model.rules))
        and all(instance.demands for instance in _instances(model, start))
    )


def _is_plain(rule: Rule) -> bool:
    return (
        rule.schema is None
        and rule.probability is None
        and not any(r.effect is not None or r.creates or r.sets or r.every for r in rule.regions)
        and all(region.label for region in rule.regions[3:])
    )


def _instances(model: Model, start: Configuration) -> list[Instance]:
    return [
        Instance(rule, placed, model)
        for rule in model.rules
        for anchor in start.by_id.values()
        if is_home(model, rule, anchor)
        for placed in placements(model, rule, anchor)
    ]


def teams_of(model: Model, start: Configuration) -> list[Team]:
    stakes = {instance: _stakes(model, instance) for instance in _instances(model, start)}
    return list(map(_team, linked_groups(stakes)))


def _stakes(model: Model, instance: Instance) -> list[object]:
    """What it can compete for, under any charges."""
    stakes: list[object] = [*instance.demands, *["priority"] * (instance.rule.rank is not None)]
    if model.mode is Mode.MINIMALLY_PARALLEL:  # It may rest if another rule of its membrane works.
        stakes.append(instance.membranes[0])
    for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True):
        stakes += [(membrane.id, "slot", claim.slot) for claim in region.claims]
        stakes += [(membrane.id, CHARGE)] * bool(region.new_charge)
    return stakes


def _team(members: list[Instance]) -> Team:
    team = Team()
    for member in members:
        team.takes.update(member.demands)
        team.gives.update((id, name) for id, name, _ in member.gives)
        for region, membrane in zip(member.rule.regions, member.membranes, strict=True):
            guards = region.promoters + region.inhibitors
            team.reads.update((membrane.id, name) for name, _ in guards)
            if region.charge or region.new_charge:
                team.reads.add((membrane.id, CHARGE))
    team.reads |= team.takes
    return team


def fields_of(teams: list[Team], start: Configuration) -> list[Field]:
    present = {(id, name) for id, m in start.by_id.items() for name in (*m.objects, CHARGE)}
    return sorted(present.union(*(team.reads | team.gives for team in teams)))
