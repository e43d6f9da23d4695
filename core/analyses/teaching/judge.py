"""Judging a predicted configuration. Every legal step is right, whichever the engine would draw.

A wrong answer is explained by finding the one law whose breaking would have led to it.
"""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from pstep.core.analyses.teaching.bounds import Bounds
from pstep.core.analyses.teaching.timing import slips
from pstep.core.analyses.verdicts import may_idle, obstacles_of
from pstep.core.engine.chance import member_instance
from pstep.core.engine.conflicts import Choices, Effort, TooManyChoices, lazy_product
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.instances import Instance, Selection, instances_at, is_home, placements
from pstep.core.engine.outcome import step_of
from pstep.core.engine.partial_steps import owing
from pstep.core.engine.selection import Ledger, without_outranked
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.modes import Mode
from pstep.core.model.network import SPIKE
from pstep.core.model.rules import ONE_RULE
from pstep.core.model.step import Step

_LEGAL_TRIES, _GUESSES = 100_000, 6000


class Judgement(NamedTuple):
    verdict: str
    """`legal`, or the fault: `not maximal`, `mode`, `priority`, `charge`, `guard`, `slot`,
    `too early`, `closed`, `from nowhere`, `vanished` or `structure`."""
    sentence: str
    step: Step | None = None


def _look(membrane: Membrane, with_charges: bool = True) -> Hashable:
    """All that the notation shows, with siblings in any order."""
    inside = sorted(repr(_look(child, with_charges)) for child in membrane.children)
    objects = [(name, hex(count)) for name, count in sorted(membrane.objects.items())]
    return membrane.label, membrane.charge * with_charges, *objects, *inside


def judge(model: Model, before: Configuration, answer: Configuration) -> Judgement:
    return _Judge(model, before, answer).judgement()


class _Judge:
    def __init__(self, model: Model, before: Configuration, answer: Configuration) -> None:
        self._model, self._before, self._answer = model, before, answer
        for name in model.inexhaustible:
            answer.environment.pop(name, None)
        self._wanted = _look(answer.root)
        self._rule_index = RuleIndex(model)
        self._enabled = self._rule_index.allowed(before)
        self._bounds = Bounds(before, answer)
        self._legal: list[tuple[Selection, Configuration]] = []
        """The first few legal steps, from which to guess at a second."""
        self._alike: list[tuple[Selection, Configuration]] = []
        """All the legal steps that differ from the answer in charges alone."""

    def _after(self, before: Configuration, selection: Selection) -> Configuration:
        after = before.copy()
        step_of(self._model, before, selection).apply(after)
        return after

    def judgement(self) -> Judgement:
        if not (self._enabled or self._model.is_busy(self._before)):
            raise PstepError("the system has halted, so there is no next step to predict")
        choices = Choices(self._model, self._enabled)
        uncharged = _look(self._answer.root, False)
        try:
            for selection in choices.selections(Effort(_LEGAL_TRIES)):
                after = self._after(self._before, selection)
                if _look(after.root) == self._wanted:
                    step = step_of(self._model, self._before, selection)
                    step.choice = any(conflict.matters() for conflict in choices.conflicts)
                    note = " It is one of several." * step.choice
                    return Judgement("legal", f"Right: that is a legal step.{note}", step)
                self._legal += [(selection, after)] * (len(self._legal) < 50)
                self._alike += [(selection, after)] * (_look(after.root, False) == uncharged)
                self._bounds.include(after)
        except TooManyChoices:
            raise PstepError("this configuration has too many legal steps to judge") from None
        diagnoses = self._wrong_choice, self._wrong_rule, self._too_early
        for diagnose in self._wrong_charge, self._wrong_timing, *diagnoses:
            with suppress(TooManyChoices):
                if found := diagnose():
                    return found
        return Judgement(*self._bounds.fault())

    def _reaching(
        self, start: Configuration, instances: list[Instance], effort: Effort
    ) -> Iterator[Selection]:
        """The ways to the answer by these instances, with no law but that objects are used once."""
        ledger = Ledger(instances)

        def counts(instance: Instance) -> Iterator[int]:
            room = min((ledger.stock[r] // n for r, n in instance.demands.items()), default=1)
            for times in range(room, -1, -1):
                ledger.take(instance, times)
                yield times
                ledger.take(instance, -times)

        for picked in lazy_product([partial(counts, instance) for instance in instances]):
            effort.spend()
            selection = {i: times for i, times in zip(instances, picked, strict=True) if times}
            with suppress(PstepError):  # Breaking laws can pass a limit.
                if _look(self._after(start, selection).root) == self._wanted:
                    yield selection

    def _wrong_charge(self) -> Judgement | None:
        if not self._alike:
            return None
        reason = "no step gives them together with these charges"
        selection, after = self._alike[0]
        for membrane in self._answer.membranes:
            path = membrane.path
            right = {charge for _, each in self._alike for charge in _charges(each, path)}
            if membrane.charge in right:
                continue
            reason = f"{path} has the wrong charge"
            if len(right) == len(_charges(after, path)) == len(_charges(self._before, path)) == 1:
                (charge,) = right
                if _charges(self._before, path) == [charge]:
                    reason += (
                        f": in a step that gives them no rule changes it, so it stays {charge}. "
                        "One left out counts as 0"
                    )
                elif setter := _setter(selection, path, charge):
                    reason += f": {setter} sets it to {charge}, at the end of the step"
            break
        return Judgement("charge", f"The objects are right, but {reason}.")

    def _wrong_timing(self) -> Judgement | None:
        if network := self._model.network:
            for selection, after in self._legal:
                step = step_of(self._model, self._before, selection)
                for reached, verdict, sentence in slips(network, selection, step, after):
                    if _look(reached.root) == self._wanted:
                        return Judgement(verdict, sentence)
        return None

    def _wrong_choice(self) -> Judgement | None:
        enabled = self._with_blocks(self._enabled)
        faults = []
        for selection in self._reaching(self._before, enabled, Effort(_GUESSES)):
            faults.append(self._fault_in(selection, enabled))
            if faults[-1].verdict not in ("slot", "charge"):
                return faults[-1]
        return faults[0] if faults else None

    def _with_blocks(self, enabled: list[Instance]) -> list[Instance]:
        return [
            member_instance(self._model, instance, rule)
            for instance in enabled
            for rule in instance.rule.block or (instance.rule,)
        ]

    def _fault_in(self, selection: Selection, enabled: list[Instance]) -> Judgement:
        ledger, mode = Ledger(enabled), self._model.mode
        most = max(selection.values(), default=0)
        if {Mode.SEQUENTIAL: sum(selection.values()), Mode.FLAT: most}.get(mode, 0) > 1:
            return Judgement("mode", f"Too many applications: a {mode.words} step {mode.ending}.")
        for instance, times in selection.items():
            if ledger.room(instance) < times:
                return _crowded(instance, ledger)
            ledger.take(instance, times)
        allowed = [each for each in without_outranked(self._model, enabled) if ledger.room(each)]
        for instance in owing(mode, allowed, selection):
            rule, where = instance.rule, instance.membranes[0].path
            could = f"{rule.name} could still fire in {where}, as {rule.text}"
            if mode.can_end_early:
                return Judgement("mode", f"Too few applications: {where} has none, yet {could}")
            if rule.probability != 0 and not may_idle(rule):
                return Judgement("not maximal", f"Not maximal: {could}")
        for higher in enabled:
            if ignored := self._ignored_priority(higher, selection, enabled):
                return Judgement("priority", f"A priority is ignored: {ignored}.")
        return Judgement("priority", "The rules cannot share the objects in that way.")

    def _ignored_priority(
        self, higher: Instance, selection: Selection, enabled: list[Instance]
    ) -> str | None:
        """A lower rule that fired beside this one under strong priority, or took what it needs."""
        below, ledger = self._model.below.get(higher.rule.rank, ()), Ledger(enabled)
        for instance, times in selection.items():
            ledger.take(instance, times * (instance.rule.rank not in below))
        for lower in (instance for instance in selection if instance.rule.rank in below):
            order = f"{higher.rule.name} is above {lower.rule.name}"
            if self._model.strong_priority and lower.membranes[0] is higher.membranes[0]:
                return f"{order}, which waits while it can apply"
            shared = lower.demands.keys() & higher.demands or lower.claims.keys() & higher.claims
            if shared and ledger.room(higher):
                return f"{order}, which only gets what it leaves"
            if self._model.mode.can_end_early and ledger.room(higher):
                return f"{order}, which waits until it can no longer apply"
        return None

    def _wrong_rule(self) -> Judgement | None:
        """A rule has its objects, but a charge, a promoter or an inhibitor forbids it."""
        model, before = self._model, self._before
        barred = [
            instance
            for membrane in before.by_id.values()
            for rule in model.rules
            if is_home(model, rule, membrane)
            for placed in placements(model, rule, membrane)
            for instance in instances_at(model, rule, placed)
            if instance.obstacle() and Ledger([instance]).room(instance)
        ]
        for one in barred:
            for selection in self._reaching(before, [one, *self._enabled], Effort(_GUESSES)):
                if one in selection:
                    obstacle = next(obstacles_of(one, before.step + 1))
                    sentence = (
                        f"{one.rule.name} cannot fire in {obstacle.membrane.path}: it "
                        f"{obstacle.sentence}. Rules see only what was there when the step began."
                    )
                    verdict = "charge" if obstacle.verdict == "charge" else "guard"
                    return Judgement(verdict, sentence)
        return None

    def _too_early(self) -> Judgement | None:
        effort = Effort(_GUESSES)
        for selection, after in self._legal:
            made = {(id, name): i for i in selection for id, name, _ in i.gives}
            if network := self._model.network:
                sent = step_of(self._model, self._before, selection).sent
                senders = (i for i in selection if i.identity[0] in sent)
                made = {(id, SPIKE): i for i in senders for id in network.links[i.identity[0]]}
            users = [i for i in self._rule_index.allowed(after) if made.keys() & i.demands]
            for second in filter(None, self._reaching(after, users, effort)):
                return _early(next(iter(second)), made)
            suspect = self._bounds.novelties()
            for user in users:
                if any(name in suspect for _, name, _ in user.gives):
                    return _early(user, made)
        return None


def _charges(configuration: Configuration, path: str) -> list[str]:
    return [membrane.charge for membrane in configuration.membranes if membrane.path == path]


def _setter(selection: Selection, path: str, charge: str) -> str | None:
    for instance in selection:
        for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True):
            if region.new_charge == charge and membrane.path == path:
                return instance.rule.name
    return None


def _crowded(instance: Instance, ledger: Ledger) -> Judgement:
    """It claims a slot that another application has, its own or another rule's."""
    fault, slots = f"{instance.rule.name} fires too often", list(instance.claims)
    for holder in ledger.chosen:
        if taken := [s for s, v in instance.claims.items() if holder.claims.get(s, v) != v]:
            if holder.rule.name != instance.rule.name:
                fault = f"{holder.rule.name} and {instance.rule.name} cannot both fire"
            slots = taken
    verdict, deed = "slot", "do this to a membrane"
    if any(slot == "charge" for _, slot in slots):
        verdict, deed = "charge", "change a membrane's charge"
    if any(slot == ONE_RULE.slot for _, slot in slots):
        return Judgement(verdict, f"{fault}: a neuron applies one rule in a step, once.")
    return Judgement(verdict, f"{fault}: one application a step can {deed}.")


def _early(user: Instance, made: dict[tuple[int, str], Instance]) -> Judgement:
    resource = next(resource for resource in user.demands if resource in made)
    maker = f"{made[resource].rule.name} makes {resource[1]} in this step"
    reason = f"{maker}, so {user.rule.name} can use it only in the next"
    return Judgement("too early", f"A product is used too early: {reason}.")
