"""Why one rule instance did or did not fire in a step."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pstep.core.engine.index import RuleIndex
from pstep.core.engine.instances import Instance, Resource, Selection, recorded_instance
from pstep.core.engine.selection import Ledger, without_outranked
from pstep.core.model.blocks import outcomes
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.modes import Mode
from pstep.core.model.multiset import power
from pstep.core.model.names import Template, listed
from pstep.core.model.network import SPIKE, Timers
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import ONE_RULE, Rule
from pstep.core.model.step import Step

_MOST_NAMED = 4
_FIRST = "charge", "closed"


@dataclass(eq=False)
class Verdict:
    rule: Rule
    membrane: Membrane
    verdict: str
    """`fired`, `charge`, `missing`, `priority` or `lost`; for rules that can meet with them also
    `property`, `inhibited`, `chance`, `mode`, `closed` or `content`."""
    sentence: str
    facts: dict[str, Any] = field(default_factory=dict)
    """The sentence's numbers and names."""
    distance: float = 0
    """How far it was from firing: 1 for each wrong guard, plus the share of objects lacking."""
    rivals: Selection = field(default_factory=dict)
    partners: tuple[Membrane, ...] = ()
    place: Membrane | None = None
    """The membrane that has the wrong charge, property or objects."""


class Hearing:
    """One step, ready to be questioned. `before` is the configuration that it started from."""

    def __init__(self, rule_index: RuleIndex, before: Configuration, step: Step) -> None:
        self.rule_index = rule_index
        self.model: Model = rule_index.model
        self.before = before
        self.selection: Selection = {
            recorded_instance(self.model, before, firing): firing.times for firing in step.firings()
        }
        self._times = {instance.identity: times for instance, times in self.selection.items()}
        self._takers: dict[Resource, list[Instance]] = {}
        self._holders: dict[Resource, list[Instance]] = {}
        for instance in self.selection:
            for resource in instance.demands:
                self._takers.setdefault(resource, []).append(instance)
            for slot in instance.claims:
                self._holders.setdefault(slot, []).append(instance)
        self._enabled: dict[int, list[Instance]] = {}
        for instance in rule_index.allowed(before) if self.model.strong_priority else ():
            self._enabled.setdefault(instance.membranes[0].id, []).append(instance)

    def verdict(self, instance: Instance) -> Verdict:
        rule, anchor = instance.rule, instance.membranes[0]
        if times := self._times.get(instance.identity):
            sentence = "fired once" if times == 1 else f"fired {abbreviated(times)} times"
            if (
                self.model.mode is Mode.FLAT
                and not self.model.network
                and all(m.objects[n] >= 2 * c for m, n, c in instance.takes)
            ):
                sentence += f": a flat step {Mode.FLAT.ending}"
            if may_idle(rule) and (left := self._left(instance)):
                sentence += f"; chance left {left}, since {_odds(rule)}"
            verdict = Verdict(rule, anchor, "fired", sentence, {"times": times}, -1)
        elif obstacles := list(obstacles_of(instance, self.before.step + 1)):
            verdict = min(obstacles, key=lambda obstacle: obstacle.verdict not in _FIRST)
            others = [obstacle.sentence for obstacle in obstacles if obstacle is not verdict]
            verdict.distance = sum(obstacle.distance for obstacle in obstacles)
            more = [f"and {len(others) - _MOST_NAMED} more"] * (len(others) > _MOST_NAMED)
            verdict.sentence = "; ".join([verdict.sentence, *others[:_MOST_NAMED], *more])
        else:
            verdict = self._defeat(instance)
        verdict.partners = instance.membranes[1:]
        return verdict

    def _defeat(self, instance: Instance) -> Verdict:
        """It was allowed when the step began, so something got there first."""
        rule, anchor = instance.rule, instance.membranes[0]

        def is_higher(other: Instance) -> bool:
            return rule.rank in self.model.below.get(other.rule.rank, ())

        if waiting := list(filter(is_higher, self._enabled.get(anchor.id, ()))):
            sentence = f"waits while {_names(waiting)} can apply: priority is strong"
            return Verdict(rule, anchor, "priority", sentence, rivals=self._rivals(waiting))
        for verdict, counts in ("priority", is_higher), ("lost", lambda other: True):
            if holders := list(filter(counts, self._holders.get((anchor.id, ONE_RULE.slot), ()))):
                winner = _winners(holders, verdict, rule)
                sentence = f"was allowed, but {winner} fired, and a neuron applies one rule a step"
                facts: dict[str, Any] = {"slot": ONE_RULE.slot}
                return Verdict(rule, anchor, verdict, sentence, facts, 0, self._rivals(holders))
            for resource, needed in instance.demands.items():
                takers = list(filter(counts, self._takers.get(resource, ())))
                taken = sum(other.demands[resource] * self.selection[other] for other in takers)
                membrane, name = self.before.by_id[resource[0]], resource[1]
                if (had := membrane.objects[name]) - taken < needed:
                    sentence = (
                        f"needs {power(name, needed)}{_elsewhere(membrane, anchor)}, but "
                        f"{_winners(takers, verdict, rule)} took {abbreviated(taken)} of "
                        f"{abbreviated(had)}"
                    )
                    facts = {"object": name, "needs": needed, "has": had, "taken": taken}
                    return Verdict(rule, anchor, verdict, sentence, facts, 0, self._rivals(takers))
            for slot, value in instance.claims.items():
                holders = [o for o in self._holders.get(slot, ()) if o.claims[slot] != value]
                if holders := list(filter(counts, holders)):
                    where = _elsewhere(self.before.by_id[slot[0]], anchor)
                    sentence = (
                        f"{_winners(holders, verdict, rule)} took {_slot_name(slot[1])}{where}"
                    )
                    facts = {"slot": slot[1]}
                    return Verdict(rule, anchor, verdict, sentence, facts, 0, self._rivals(holders))
        if (mode := self.model.mode).can_end_early:
            ledger = Ledger([*self._allowed, *self.selection])
            for other, times in self.selection.items():
                ledger.take(other, times)
            if waiting := [
                other for other in self._allowed if is_higher(other) and ledger.room(other)
            ]:
                rivals = {other: self._times.get(other.identity, 0) for other in waiting}
                sentence = f"waits while {_names(waiting)}, with higher priority, can still apply"
                return Verdict(rule, anchor, "priority", sentence, rivals=rivals)
            sentence = f"was still allowed, but in the {mode.words} mode a step {mode.ending}"
            return Verdict(rule, anchor, "mode", sentence, {"mode": str(mode)})
        facts = {"probability": rule.probability}
        return Verdict(rule, anchor, "chance", self._passed_over(instance), facts)

    def _passed_over(self, instance: Instance) -> str:
        """It was still allowed when the step ended."""
        rule = instance.rule
        if rule.probability is not None and rule.probability < 1:
            return f"was allowed, but not drawn: its probability is {rule.probability:g}"
        idlers = [
            other
            for other in self._idlers
            if (may_idle(other.rule) and other.demands.keys() & instance.demands)
            or other.claims.keys() & instance.claims
        ]
        if idlers:
            return f"was allowed, but what it needs went to {_names(idlers)}, where chance left it"
        return "was allowed and still did not fire, so this step is not legal"

    @cached_property
    def _allowed(self) -> list[Instance]:
        return without_outranked(self.model, self.rule_index.allowed(self.before))

    @cached_property
    def _idlers(self) -> list[Instance]:
        gamblers = [instance for instance in self._allowed if instance.rule.probability is not None]
        return [i for i in gamblers if may_idle(i.rule) or i.rule.block[1:]]

    def _left(self, instance: Instance) -> str:
        """Its objects that no rule took, if it could have used them."""
        left = []
        for (id, name), needed in instance.demands.items():
            taken = sum(o.demands[id, name] * self.selection[o] for o in self._takers[id, name])
            if instance.once or (count := self.before.by_id[id].objects[name] - taken) < needed:
                return ""
            left.append(power(name, count))
        return " ".join(left)

    def _rivals(self, winners: list[Instance]) -> Selection:
        return {other: self._times.get(other.identity, 0) for other in winners}


def may_idle(rule: Rule) -> bool:
    """Whether chance can leave one of its applications unmade."""
    if rule.block:
        return None in outcomes(rule.block)
    return rule.probability is not None and rule.probability < 1


def _odds(rule: Rule) -> str:
    if not rule.block:
        return f"its probability is {rule.probability:g}"
    total = sum(member.probability or 0 for member in rule.block)
    return f"its block (the rules with this very left side) has probability {total:g} in all"


def _obstacles_in_neuron(rule: Rule, neuron: Membrane, step: int) -> Iterator[Verdict]:
    region, has = rule.regions[0], neuron.objects.get(SPIKE, 0)
    assert region.guard is not None
    if delay := Timers.of(neuron.properties).delay:
        state = f"is closed for {abbreviated(delay - 1)} step{'s' * (delay > 2)} from this one on"
        state = state if delay > 1 else "opens only in this step"
        sentence = (
            f"waits: the neuron {state}, and can fire again in step {abbreviated(step + delay)}"
        )
        facts: dict[str, Any] = {"closed_for": delay - 1, "fires_from": step + delay}
        yield Verdict(rule, neuron, "closed", sentence, facts, 1, place=neuron)
    if has >= region.takes[0][1] and has not in region.guard.counts:
        sentence = f"needs {region.guard.text}, and the content {power(SPIKE, has)} does not match"
        facts = {"object": SPIKE, "needs": region.guard.text, "has": has}
        yield Verdict(rule, neuron, "content", sentence, facts, 1, place=neuron)


def obstacles_of(instance: Instance, step: int) -> Iterator[Verdict]:
    """All that keeps an instance from being allowed when the step with this number begins."""
    rule, anchor = instance.rule, instance.membranes[0]
    if rule.regions[0].guard:
        yield from _obstacles_in_neuron(rule, anchor, step)
    size = sum(count for region in rule.regions for _, count in region.takes + region.promoters)
    for region, membrane in zip(rule.regions, instance.membranes, strict=True):
        if region.every:
            continue
        where = _elsewhere(membrane, anchor)
        if region.charge not in (None, membrane.charge):
            sentence = f"needs charge {region.charge}{where}, has {membrane.charge}"
            facts: dict[str, Any] = {"needs": region.charge, "has": membrane.charge}
            yield Verdict(rule, anchor, "charge", sentence, facts, 1, place=membrane)
        for name, value in set(region.needs).difference(membrane.properties):
            actual = dict(membrane.properties).get(name)
            sentence = f"needs {name}={value}{where}, has {actual or 'none'}"
            facts = {"property": name, "needs": value, "has": actual}
            yield Verdict(rule, anchor, "property", sentence, facts, 1, place=membrane)
        for role, bag in ("", region.takes), ("the promoter ", region.promoters):
            for name, needed in bag:
                has = membrane.objects.get(name, 0)
                if isinstance(name, Template):
                    endless = instance.unlimited if membrane.parent is None else ()
                    if not any(map(name.stands_for, [*membrane.objects, *endless])):
                        sentence = f"needs {role}{name}{where}, has none"
                        facts = {"object": str(name), "needs": needed, "has": 0}
                        yield Verdict(
                            rule, anchor, "missing", sentence, facts, needed / size, place=membrane
                        )
                elif has < needed and not instance.never_lacks(membrane, name):
                    sentence = f"needs {role}{power(name, needed)}{where}, has {abbreviated(has)}"
                    facts = {"object": name, "needs": needed, "has": has}
                    yield Verdict(
                        rule,
                        anchor,
                        "missing",
                        sentence,
                        facts,
                        (needed - has) / size,
                        place=membrane,
                    )
        for name, count in region.inhibitors:
            has = membrane.objects.get(name, 0)
            if has >= count or instance.never_lacks(membrane, name):
                sentence = f"is inhibited by {power(name, count)}{where}"
                yield Verdict(
                    rule,
                    anchor,
                    "inhibited",
                    sentence,
                    {"object": name, "has": has},
                    1,
                    place=membrane,
                )


def _elsewhere(membrane: Membrane, anchor: Membrane) -> str:
    if membrane is anchor:
        return ""
    return f" in membrane {membrane.label}" if membrane.parent else " in the environment"


def _slot_name(slot: str) -> str:
    if slot.startswith("property "):
        return f"the change of {slot}"
    return "the charge change" if slot == "charge" else "the membrane for this step"


def _winners(instances: list[Instance], verdict: str, loser: Rule) -> str:
    if all(instance.rule.name == loser.name for instance in instances):
        return f"{'other instances' if instances[1:] else 'another instance'} of {loser.name}"
    return _names(instances) + (", with higher priority," if verdict == "priority" else "")


def _names(instances: Iterable[Instance]) -> str:
    return listed((instance.rule.name for instance in instances), _MOST_NAMED)
