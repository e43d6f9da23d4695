"""Whether the process that defines a step can end with just the recorded applications.

What is not allowed never becomes so later in a step. So it is enough to apply, again and again,
all the recorded applications that nothing allowed is above, and to see what is left.
"""

from collections import Counter
from fractions import Fraction
from itertools import product

from pstep.core.model.blocks import TOLERANCE
from pstep.core.model.configuration import Membrane
from pstep.core.model.model import Model
from pstep.core.model.modes import Mode
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Rule
from pstep.core.verifier.applications import Application, Thing

Applied = dict[Application, int]


class WrongStep(Exception):
    """Its text says which rule, in which membrane, breaks the definition."""


def times_text(times: int) -> str:
    return {1: "once", 2: "twice"}.get(times) or f"{abbreviated(times)} times"


class _Supply:
    """The objects and slots that some applications leave free."""

    def __init__(self) -> None:
        self._left: dict[Thing, int] = {}
        self._holders: dict[Thing, Application] = {}
        self.used: set[Application] = set()

    def left(self, thing: Thing) -> int:
        return self._left[thing] if thing in self._left else thing[0].objects.get(thing[1], 0)

    def allows(self, application: Application) -> bool:
        for thing, count in application.needs.items():
            if self.left(thing) < count:
                return False
        return not any(self._excludes(*claim) for claim in application.claims.items())

    def room(self, application: Application) -> int:
        """How many more times it is allowed."""
        if None in application.claims.values() or not self.allows(application):
            return int(self.allows(application))
        return min((self.left(thing) // n for thing, n in application.needs.items()), default=1)

    def _excludes(self, slot: Thing, value: str | None) -> bool:
        holder = self._holders.get(slot)
        return holder is not None and (value is None or holder.claims[slot] != value)

    def take(self, application: Application, times: int) -> None:
        self.used.add(application)
        for thing, count in application.needs.items():
            if (left := self.left(thing)) < count * times:
                raise WrongStep(
                    f"{application} was applied {times_text(times)}, which takes "
                    f"{abbreviated(count * times)} of {thing[1]}, but {thing[0].title} had only "
                    f"{abbreviated(left)} to give"
                )
            self._left[thing] = left - count * times
        for slot, value in application.claims.items():
            if (value is None and times > 1) or self._excludes(slot, value):
                rival = self._holders.get(slot)
                how = f"together with {rival}" if rival else times_text(times)
                raise WrongStep(
                    f"{application} was applied {how}, but the {slot[1]} of {slot[0].title} "
                    "can be claimed only once in a step"
                )
            self._holders[slot] = application


def check_process(model: Model, allowed: list[Application], applied: Applied) -> None:
    """`allowed` is all that is allowed at the start of the step."""
    rest = _Supply()
    for application, times in applied.items():
        if application.rule.probability == 0:
            raise WrongStep(f"{application} was applied, although its probability is 0")
        if times > 1 and not model.mode.can_repeat:
            raise WrongStep(f"{application} was applied {times_text(times)}, {_but(model)}")
        rest.take(application, times)
    if model.mode is Mode.SEQUENTIAL and len(applied) > 1:
        first, second, *_ = applied
        raise WrongStep(f"{first} and {second} were both applied, {_but(model)}")
    if model.strong_priority:
        allowed = _without_waiting(model, allowed, applied)
    idlers = [each for each in allowed if each.rule.block and _may_idle(each.rule)]
    owing = [each for each in allowed if not _may_idle(each.rule)]

    def must_go_on(application: Application, supply: _Supply) -> bool:
        if model.mode is Mode.FLAT and application in supply.used:
            return False
        return supply.allows(application) and not _excused(model, application, supply, rest, idlers)

    if superiors := [each for each in owing if model.below.get(each.rule.rank)]:
        supply, pending = _Supply(), dict(applied)
        while pending:
            standing = [*pending, *(each for each in superiors if must_go_on(each, supply))]
            ranks = {each.rule.rank for each in standing}
            blocked = frozenset().union(*(model.below.get(rank, ()) for rank in ranks))
            ready = [each for each in pending if each.rule.rank not in blocked]
            if not ready:
                raise _outranked(model, standing, pending)
            for application in ready:
                supply.take(application, pending.pop(application))
    busy = {application.membranes[0] for application in applied}
    for application in (each for each in owing if must_go_on(each, rest)):
        if model.mode in (Mode.MAXIMALLY_PARALLEL, Mode.FLAT):
            raise WrongStep(f"the step is not maximal: {application} was still allowed at its end")
        if not busy or (
            model.mode is Mode.MINIMALLY_PARALLEL and application.membranes[0] not in busy
        ):
            raise WrongStep(f"{application} was still allowed, yet its membrane applied no rule")
    if any(each.rule.block for each in allowed):
        _check_shares(allowed, applied)


def _but(model: Model) -> str:
    return f"but a {model.mode.words} step {model.mode.ending}"


def _is_above(model: Model, higher: Application, lower: Application) -> bool:
    return lower.rule.rank in model.below.get(higher.rule.rank, ())


def _outranked(model: Model, standing: list[Application], pending: Applied) -> WrongStep:
    idle = sorted(set(standing) - pending.keys(), key=str)
    lower, higher = next((a, b) for a, b in product(pending, idle) if _is_above(model, b, a))
    return WrongStep(f"{lower} was applied while {higher}, which has priority over it, was allowed")


def _without_waiting(
    model: Model, allowed: list[Application], applied: Applied
) -> list[Application]:
    """Under strong priority, a rule waits while a higher one could apply in its membrane."""
    by_anchor: dict[Membrane, dict[str | None, Application]] = {}
    for each in allowed:
        by_anchor.setdefault(each.membranes[0], {})[each.rule.rank] = each

    def superior(lower: Application) -> Application | None:
        beside = by_anchor.get(lower.membranes[0], {}).values()
        return next((higher for higher in beside if _is_above(model, higher, lower)), None)

    for lower in applied:
        if higher := superior(lower):
            raise WrongStep(f"{lower} was applied, although {higher} has strong priority over it")
    return [each for each in allowed if superior(each) is None]


def _may_idle(rule: Rule) -> bool:
    """Whether chance can leave an application of it with no effect, and so with no record."""
    if rule.probability is None:
        return False
    return sum(each.probability or 0 for each in rule.block or [rule]) < 1 - TOLERANCE


def _excused(
    model: Model, blocked: Application, supply: _Supply, rest: _Supply, idlers: list[Application]
) -> bool:
    """Whether it would not be allowed, had the blocks that can idle taken all of `rest`."""
    lost: Counter[Thing] = Counter()
    for idler in idlers:
        if not _is_above(model, blocked, idler) and (room := rest.room(idler)):
            lost.update({thing: count * room for thing, count in idler.needs.items()})
            for slot in idler.claims.keys() & blocked.claims:
                if idler.claims[slot] is None or idler.claims[slot] != blocked.claims[slot]:
                    return True
    return any(supply.left(thing) - lost[thing] < count for thing, count in blocked.needs.items())


def _check_shares(allowed: list[Application], applied: Applied) -> None:
    """Where only blocks with no priority compete, DCBA first deals each of them a share."""
    totals: Counter[object] = Counter()
    for each, times in applied.items():
        totals[each.rule.block[:1], frozenset(each.needs)] += times
    for group in _rivals(allowed):
        if any(not each.rule.block or each.rule.rank or each.claims for each in group):
            continue
        weights: dict[Thing, Fraction] = {}
        for block in group:
            for thing, count in block.needs.items():
                weights[thing] = weights.get(thing, 0) + Fraction(1, count)
        for block in group:
            needs = block.needs
            share = min(m.objects[o] // (weights[m, o] * k * k) for (m, o), k in needs.items())
            times = totals[block.rule.block[:1], frozenset(needs)]
            if times < share and not _may_idle(block.rule):
                raise WrongStep(
                    f"the block of {block} was applied {times_text(times)}, "
                    f"but its share by DCBA is at least {abbreviated(share)}"
                )


def _rivals(allowed: list[Application]) -> list[list[Application]]:
    """Groups that share no object with one another."""
    users: dict[Thing, list[Application]] = {}
    for each in allowed:
        for thing in each.needs:
            users.setdefault(thing, []).append(each)
    groups = []
    while users:
        group = users.popitem()[1]
        seen = set(group)
        for each in group:
            for thing in each.needs:
                joined = [other for other in users.pop(thing, ()) if other not in seen]
                seen.update(joined)
                group += joined
        groups.append(group)
    return groups
