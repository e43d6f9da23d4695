"""Judging a predicted configuration. Every legal step is right, whichever the engine would draw.

A wrong answer is explained by finding the one law whose breaking would have led to it.
"""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from typing import NamedTuple

from pstep.core.analyses.differences import Difference, differences
from pstep.core.analyses.verdicts import obstacles_of
from pstep.core.configuration import Configuration, Membrane
from pstep.core.engine.chance import member_instance
from pstep.core.engine.conflicts import Choices, Effort, TooManyChoices, lazy_product
from pstep.core.engine.instances import Instance, Selection, instances_at, is_home, placements
from pstep.core.engine.outcome import step_of
from pstep.core.engine.rulebook import Library
from pstep.core.engine.selection import Ledger, without_outranked
from pstep.core.engine.survey import enabled_instances
from pstep.core.errors import PstepError
from pstep.core.model import Model
from pstep.core.step import Step

_LEGAL_TRIES, _GUESSES = 100_000, 6000


class Judgement(NamedTuple):
    verdict: str
    """`legal`, or the fault: `not maximal`, `priority`, `charge`, `guard`, `slot`, `too early`,
    `from nowhere`, `vanished` or `structure`."""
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
        self._library = Library(model)
        self._enabled = enabled_instances(self._library, before)
        self._legal: list[tuple[Selection, Configuration]] = []

    def _after(self, before: Configuration, selection: Selection) -> Configuration:
        after = before.copy()
        step_of(self._model, before, selection).apply(after)
        return after

    def judgement(self) -> Judgement:
        if not self._enabled:
            raise PstepError("the system has halted, so there is no next step to predict")
        choices = Choices(self._model, self._enabled)
        try:
            for selection in choices.selections(Effort(_LEGAL_TRIES)):
                after = self._after(self._before, selection)
                if _look(after.root) == self._wanted:
                    step = step_of(self._model, self._before, selection)
                    step.choice = any(conflict.matters() for conflict in choices.conflicts)
                    note = " It is one of several." * step.choice
                    return Judgement("legal", f"Right: that is a legal step.{note}", step)
                self._legal += [(selection, after)] * (len(self._legal) < 50)
        except TooManyChoices:
            raise PstepError("this configuration has too many legal steps to judge") from None
        for diagnose in self._wrong_charge, self._wrong_choice, self._wrong_rule, self._too_early:
            with suppress(TooManyChoices):
                if found := diagnose():
                    return found
        return self._nearest()

    def _reaching(
        self, start: Configuration, instances: list[Instance], effort: Effort
    ) -> Iterator[Selection]:
        """The ways to the answer by these instances, with no law but that objects are used once."""
        ledger = Ledger(instances)

        def counts(instance: Instance) -> Iterator[int]:
            room = min(ledger.stock[r] // count for r, count in instance.demands.items())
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
        for selection, after in self._legal:
            if _look(after.root, False) == _look(self._answer.root, False):
                wrong = next(
                    d for d in self._differences(after) if d.kind == "charge" or not d.name
                )
                setters = [
                    f"{i.rule.name} sets it to {region.new_charge}, at the end of the step"
                    for i in selection
                    for region, m in zip(i.rule.regions, i.membranes, strict=True)
                    if region.new_charge and m.path == wrong.path
                ]
                stays = f"no rule changes it, so it stays {wrong.a}. One left out counts as 0"
                reason = setters[0] if setters else stays
                return Judgement(
                    "charge",
                    f"The objects are right, but {wrong.path} has the wrong charge: {reason}.",
                )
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
        ledger = Ledger(enabled)
        for instance, times in selection.items():
            if ledger.room(instance) < times:
                is_charge = any(slot == "charge" for _, slot in instance.claims)
                what = "change a membrane's charge" if is_charge else "do this to a membrane"
                sentence = (
                    f"{instance.rule.name} fires too often: one application a step can {what}."
                )
                return Judgement("charge" if is_charge else "slot", sentence)
            ledger.take(instance, times)
        for instance in without_outranked(self._model, enabled):
            if ledger.room(instance):
                rule, where = instance.rule, instance.membranes[0].path
                sentence = f"Not maximal: {rule.name} could still fire in {where}, as {rule.text}"
                return Judgement("not maximal", sentence)
        is_strong = self._model.strong_priority
        for lower, higher in product(selection, enabled):
            are_rivals = (
                lower.demands.keys() & higher.demands or lower.claims.keys() & higher.claims
            )
            is_above = lower.rule.rank in self._model.below.get(higher.rule.rank, ())
            if is_above and (are_rivals or is_strong):
                order = f"{higher.rule.name} is above {lower.rule.name}"
                how = "waits while it can apply" if is_strong else "only gets what it leaves"
                return Judgement("priority", f"A priority is ignored: {order}, which {how}.")
        return Judgement("priority", "The rules cannot share the objects in that way.")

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
                    obstacle = next(obstacles_of(one))
                    sentence = (
                        f"{one.rule.name} cannot fire in {obstacle.membrane.path}: it "
                        f"{obstacle.sentence}. Rules see only what was there when the step began."
                    )
                    return Judgement(
                        "charge" if obstacle.verdict == "charge" else "guard", sentence
                    )
        return None

    def _too_early(self) -> Judgement | None:
        effort = Effort(_GUESSES)
        for selection, after in self._legal:
            made = {(id, name): i for i in selection for id, name, _ in i.gives}
            users = [i for i in enabled_instances(self._library, after) if made.keys() & i.demands]
            for second in self._reaching(after, users, effort):
                return _early(next(iter(second)), made)
            on_time = {name for instance in self._enabled for _, name, _ in instance.gives}
            suspect = {extra.name for extra in self._excess(after)} - on_time
            for user in users:
                if any(name in suspect for _, name, _ in user.gives):
                    return _early(user, made)
        return None

    def _differences(self, legal: Configuration) -> list[Difference]:
        return [d for d in differences(legal, self._answer) if d.kind != "property"]

    def _excess(self, legal: Configuration) -> Iterable[Difference]:
        return [
            d
            for d in self._differences(legal)
            if d.kind == "count" and int(d.b or 0) > int(d.a or 0)
        ]

    def _nearest(self) -> Judgement:
        selection, nearest = min(self._legal, key=lambda pair: len(self._differences(pair[1])))
        found = self._differences(nearest)
        for extra in (d for d in found if d.kind == "membrane"):
            count, label = "few" if extra.a else "many", extra.path.rpartition("/")[2]
            causes = [
                f" {i.rule.name} fires: {i.rule.text}"
                for i in selection
                if any(region.effect is not None or region.creates for region in i.rule.regions)
            ]
            sentence = f"There are too {count} membranes with the label {label}."
            return Judgement("structure", sentence + "".join(causes[:1]))
        for extra in self._excess(nearest):
            sentence = f"Objects from nowhere: no step leaves so many {extra.name} in {extra.path}."
            return Judgement("from nowhere", sentence)
        lacking = next((d for d in found if d.kind == "count"), found[0])
        sentence = (
            f"Objects are missing: {lacking.path} has too few {lacking.name}. What no rule takes "
            "stays, and every application gives all its products."
        )
        return Judgement("vanished", sentence)


def _early(user: Instance, made: dict[tuple[int, str], Instance]) -> Judgement:
    resource = next(resource for resource in user.demands if resource in made)
    return Judgement(
        "too early",
        f"A product is used too early: {made[resource].rule.name} makes {resource[1]} in this "
        f"step, so {user.rule.name} can use it only in the next.",
    )
