"""What else a step could have done, conflict by conflict."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from pstep.core.analyses.verdicts import Hearing
from pstep.core.engine.choosing import choose
from pstep.core.engine.conflicts import (
    Choices,
    Conflict,
    Effort,
    TooManyChoices,
    footprint,
    lazy_product,
    merged,
)
from pstep.core.engine.instances import Instance, Selection
from pstep.core.engine.outcome import step_of
from pstep.core.errors import PstepError
from pstep.core.model.names import listed
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Rule
from pstep.core.model.step import Step

_TRIES_PER_OPTION = 500
_DRAWS = 20
_MOST_ODDS = 8


@dataclass(eq=False)
class Dilemma:
    """A conflict whose options lead to different configurations."""

    conflict: Conflict
    options: list[Selection]
    """The first is the one that was taken."""
    is_complete: bool
    has_more: bool = False
    """Whether an option is known that is not listed."""

    @property
    def rest(self) -> str:
        """What to say after an incomplete list."""
        return "and more" if self.has_more else "and perhaps more"

    @property
    def subject(self) -> str:
        """What the instances compete for, and where."""
        instances, model = self.conflict.instances, self.conflict.model
        if model.mode.can_end_early:  # The whole step is one conflict, even with nothing shared.
            return f"what this {model.mode.words} step applies"
        if model.network:
            return f"the spikes in {listed((i.membranes[0].label for i in instances), 3)}"
        where = {m.id: m for instance in instances for m in instance.membranes}
        users: dict[tuple[int, str], int] = {}
        for instance in instances:
            for resource in *instance.demands, *((id, f"the {s}") for id, s in instance.claims):
                users[resource] = users.get(resource, 0) + 1
        shared = [resource for resource, count in users.items() if count > 1] or list(users)
        names = [f"{name} in {where[id].path}" for id, name in shared[:3]]
        return ", ".join(names) + (", …" if shared[3:] else "")

    def described(self, number: int) -> str:
        """An option as `RS_1 ×2, RS_2 ×1`, with what tells instances of one name apart."""
        parts = []
        for instance, times in self.options[number].items():
            rule = instance.rule
            details = [f"{name}={value}" for name, value in rule.bindings.items()]
            details += [f"@{id}" for id in instance.key.partition("@")[2].split(",") if id]
            details += filter(None, [self._marks.get(rule.key)])
            detail = f" ({', '.join(details)})" if details else ""
            where = instance.membranes[0].label
            parts.append(f"{rule.name}{detail} ×{abbreviated(times)} in {where}")
        return ", ".join(parts) or "nothing"

    def odds(self) -> list[tuple[Rule, int]]:
        """The rules that have a probability, each with how often it was applied."""
        rules = (r for i in self.conflict.instances for r in i.rule.block or (i.rule,))
        drawn = {rule.key: rule for rule in rules if rule.probability is not None}
        times: Counter[str] = Counter()
        for instance, count in self.options[0].items():
            times[instance.rule.key] += count
        return [(rule, times[key]) for key, rule in drawn.items()]

    def told_odds(self) -> str:
        """As `heads 30% ×31, tails 70% ×69`, or nothing if no rule is left to chance."""
        odds = self.odds()
        if all(rule.probability == 1 for rule, _ in odds):
            return ""
        names = Counter(rule.name for rule, _ in odds)
        parts = [
            f"{rule.name}{f' (line {rule.position.line})' * (names[rule.name] > 1)} "
            f"{100 * (rule.probability or 0):.4g}% ×{abbreviated(times)}"
            for rule, times in odds
        ]
        return ", ".join(parts[:_MOST_ODDS]) + ", …" * bool(parts[_MOST_ODDS:])

    @cached_property
    def _marks(self) -> dict[str, str]:
        """For rules with one name and the same bindings: their lines, or else their texts."""
        namesakes: dict[object, dict[str, Rule]] = {}
        for rule in (instance.rule for option in self.options for instance in option):
            namesakes.setdefault((rule.name, *rule.bindings.items()), {})[rule.key] = rule
        marks: dict[str, str] = {}
        for rules in (rules for rules in namesakes.values() if len(rules) > 1):
            lines = {key: f"line {rule.position.line}" for key, rule in rules.items()}
            are_apart = len(set(lines.values())) == len(rules)
            marks |= lines if are_apart else {key: rule.text for key, rule in rules.items()}
        return marks


class Alternatives:
    def __init__(self, hearing: Hearing, most: int = 20) -> None:
        self._hearing = hearing
        self._enabled = hearing.rule_index.allowed(hearing.before)
        self._choices = Choices(hearing.model, self._enabled)
        self._taken = self._by_conflict(hearing.selection)
        listed = [self._dilemma(conflict, most) for conflict in self._choices.conflicts]
        self.dilemmas = [dilemma for dilemma in listed if dilemma.options[1:]]
        self.is_complete = all(dilemma.is_complete for dilemma in listed)

    def told_none(self, number: int, is_marked: bool) -> str:
        """What to say of a step with no dilemma."""
        if not self.is_complete:
            return f"step {number} has too many ways to try all, and those tried end alike"
        mark = ": it is marked as a choice only because the run did not try all its ways"
        return f"step {number} could not have gone another way{mark * is_marked}"

    def _by_conflict(self, selection: Selection) -> dict[Conflict, Selection]:
        conflicts = self._choices.conflicts
        homes = {_seat(i): conflict for conflict in conflicts for i in conflict.instances}
        own = {i.identity: i for conflict in conflicts for i in conflict.instances}
        parts: dict[Conflict, Selection] = {conflict: {} for conflict in conflicts}
        for instance, times in selection.items():
            if conflict := homes.get(_seat(instance)):
                parts[conflict][own.get(instance.identity, instance)] = times
        return parts

    @cached_property
    def _drawn(self) -> list[dict[Conflict, Selection]]:
        draws = (choose(self._hearing.model, self._enabled, str(n)) for n in range(_DRAWS))
        return [self._by_conflict(selection) for selection, _ in draws]

    def _dilemma(self, conflict: Conflict, most: int) -> Dilemma:
        options = {footprint(self._taken[conflict]): self._taken[conflict]}
        is_complete = True

        def candidates() -> Iterator[Selection]:
            """Priorities can hide the legal options among very many, but a draw finds some."""
            nonlocal is_complete
            try:
                yield from conflict.options(Effort(_TRIES_PER_OPTION * most))
            except TooManyChoices:
                if not (is_complete := conflict.is_moot()):
                    yield from (parts[conflict] for parts in self._drawn)

        for option in candidates():
            options.setdefault(footprint(option), option)
            if len(options) > most:
                return Dilemma(conflict, list(options.values())[:most], False, has_more=True)
        return Dilemma(conflict, list(options.values()), is_complete)

    def step(self, picks: Mapping[int, int]) -> Step:
        """The step with these options of these dilemmas, and as little else changed as can be."""
        picked = {self.dilemmas[d].conflict: self.dilemmas[d].options[o] for d, o in picks.items()}
        return self._step(picked)

    def drawn_again(self, dilemmas: Collection[int], seed: str) -> Step | None:
        """The step with a new draw for these dilemmas, or None if that comes out the same."""
        drawn = self._by_conflict(choose(self._hearing.model, self._enabled, seed)[0])
        picked = {c: drawn[c] for c in (self.dilemmas[number].conflict for number in dilemmas)}
        if all(footprint(option) == footprint(self._taken[c]) for c, option in picked.items()):
            return None
        return self._step(picked)

    def _step(self, picked: dict[Conflict, Selection]) -> Step:
        options = list((self._taken | picked).values())
        if not self._choices.fit_together(options):
            options = self._adjusted(picked)
        selection = merged([self._choices.forced, *options])
        step = step_of(self._hearing.model, self._hearing.before, selection)
        step.choice = True
        return step

    def _adjusted(self, picked: Mapping[Conflict, Selection]) -> list[Selection]:
        """Where priorities tie two conflicts together, a pick in one moves the other."""
        effort = Effort(100_000)
        factors = [
            partial(iter, [picked[c]]) if c in picked else partial(c.options, effort)
            for c in self._choices.conflicts
        ]
        try:
            return next(filter(self._choices.fit_together, lazy_product(factors)))
        except (StopIteration, TooManyChoices):
            raise PstepError("no step that keeps the priorities has these options") from None


def _seat(instance: Instance) -> object:
    """Equal for the members of a block, which take part in a conflict as one."""
    if instance.rule.block:
        return instance.rule.block[0], frozenset(instance.demands)
    return instance.identity
