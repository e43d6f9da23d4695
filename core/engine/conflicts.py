"""All the legal steps from a configuration, as independent conflicts with their options."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, permutations
from typing import TypeVar

from pstep.core.engine import chance
from pstep.core.engine.instances import Instance, Selection
from pstep.core.engine.partial_steps import is_legal_partial, single_steps
from pstep.core.engine.selection import Ledger, is_legal, rival_groups, without_outranked
from pstep.core.engine.shortcuts.uncontested import settle
from pstep.core.model.model import Model
from pstep.core.model.modes import Mode
from pstep.core.model.rules import Dissolve

T = TypeVar("T")


class TooManyChoices(Exception):
    """An enumeration has used up its effort."""


class Effort:
    def __init__(self, tries: int) -> None:
        self.left = tries

    def spend(self, tries: int = 1) -> None:
        self.left -= tries
        if self.left < 0:
            raise TooManyChoices


def lazy_product(factors: Sequence[Callable[[], Iterable[T]]]) -> Iterator[list[T]]:
    """Like `itertools.product`, for factors too long to list. Each is started anew as needed."""
    running: list[Iterator[T]] = []
    picked: list[T] = []
    while True:
        if len(picked) == len(factors):
            yield list(picked)
        else:
            running.append(iter(factors[len(picked)]()))
        while running:
            del picked[len(running) - 1 :]
            try:
                picked.append(next(running[-1]))
                break
            except StopIteration:
                running.pop()
        else:
            return


def _remembered(source: Iterator[T], effort: Effort) -> Callable[[], Iterator[T]]:
    """A factor of `lazy_product` whose items are worked out once, as they are needed."""
    known: list[T] = []

    def items() -> Iterator[T]:
        for item in known:
            effort.spend()
            yield item
        for item in source:
            known.append(item)
            yield item

    return items


def merged(selections: Iterable[Selection]) -> Selection:
    return {instance: times for part in selections for instance, times in part.items()}


def footprint(selection: Selection) -> Hashable:
    """Equal for two selections that do the same to every membrane."""
    net: Counter[object] = Counter()
    marks: set[object] = set()
    for instance, times in selection.items():
        for resource, count in instance.demands.items():
            net[resource] -= count * times
        for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True):
            target = (membrane.id, region.relation) if region.every else membrane.id
            for name, count in region.gives:
                if not instance.never_lacks(membrane, name):
                    net[target, name] += count * times
            for seed in region.creates:
                net[target, seed] += times
            if region.new_charge not in (None, membrane.charge):
                marks.add((target, region.new_charge))
            if region.emits or region.delay:
                marks.add((target, region.emits, region.delay))
            marks.update((target, s) for s in region.sets if s not in membrane.properties)
            if region.effect is not None:
                daughters = () if isinstance(region.effect, Dissolve) else region.effect.daughters
                kept = (instance.membranes[n].id for each in daughters for n in each.keeps)
                marks.add((target, isinstance(region.effect, Dissolve), region.effect, *kept))
    return frozenset(item for item in net.items() if item[1]), frozenset(marks)


class Conflict:
    """Instances whose shares depend on one another, and on no instance outside."""

    def __init__(self, model: Model, instances: list[Instance], ledger: Ledger) -> None:
        self.model = model
        self.instances = instances
        self._ledger = ledger
        self.is_probabilistic = any(i.rule.probability is not None for i in instances)

    def options(self, effort: Effort) -> Iterator[Selection]:
        """Each way to resolve the conflict. Probabilistic ones can come more than once."""
        tentative = [instance for instance in self.instances if chance.is_tentative(instance)]
        for caps in lazy_product([partial(self._caps, instance) for instance in tentative]):
            ledger = self._ledger.only(self.instances)
            ledger.caps.update(zip(tentative, caps, strict=True))
            for selection in self._selections(ledger, effort):
                splits = [partial(self._splits, *item) for item in selection.items()]
                for parts in lazy_product(splits):
                    effort.spend()
                    yield merged(parts)

    def matters(self) -> bool:
        """Whether two options lead to different configurations, or cannot be shown not to."""
        footprints = set()
        try:
            for option in self.options(Effort(500 + 4 * len(self.instances))):
                footprints.add(footprint(option))
                if len(footprints) > 1:
                    return True
        except TooManyChoices:
            return not self.is_moot()
        return False

    def is_moot(self) -> bool:
        """Whether all its rules do nothing, or all do the same with the same objects."""
        effects = {footprint(way) for i in self.instances for way in self._splits(i, 1)}
        if any(chance.is_tentative(i) and self._caps(i)[1:] for i in self.instances):
            effects.add(footprint({}))
        first, *others = self.instances
        want_alike = all(i.demands == first.demands and i.claims == first.claims for i in others)
        are_alike = len(effects) == 1 and want_alike and not self.model.mode.can_end_early
        return effects == {footprint({})} or are_alike

    def _caps(self, instance: Instance) -> range:
        room, probability = self._ledger.room(instance), instance.rule.probability or 0
        return range(room if probability > 0 else 0, room - 1 if probability >= 1 else -1, -1)

    def _splits(self, instance: Instance, times: int) -> Iterable[Selection]:
        if instance.rule.block:
            return chance.all_splits(self.model, instance, times)
        return [{instance: times}]

    def _selections(self, start: Ledger, effort: Effort) -> Iterator[Selection]:
        ledger, below = start.only(self.instances), self.model.below
        if self.model.mode.can_end_early:
            yield from _partial(self.model, self.instances, effort)
            return
        if chance.is_shared_in_proportion(self.instances):
            yield from _block_selections(ledger, self.instances, effort)
            return
        contested = settle(ledger, self.instances, below)
        has_priorities = any(below.get(instance.rule.rank) for instance in contested)
        for selection in _maximal(ledger.only(contested), contested, effort):
            if not has_priorities or is_legal(ledger.only(contested), contested, selection, below):
                yield ledger.chosen | selection


def _block_selections(start: Ledger, blocks: list[Instance], effort: Effort) -> Iterator[Selection]:
    """What DCBA gives in each order of the blocks. Only those whose order counts are permuted."""
    claims = {claim for block in blocks for claim in block.claims.items()}
    are_consistent = len(claims) == len(dict(claims))
    if are_consistent:
        chance.share_in_proportion(start, blocks)
        blocks = settle(start, blocks, {})
    # Who is first counts most, and permutations alone would change that last.
    turned = (blocks[at:] + blocks[:at] for at in range(len(blocks) if blocks[2:] else 0))
    for order in chain(turned, map(list, permutations(blocks))):
        effort.spend(len(order))
        ledger = start.only(blocks)
        resolve_blocks(ledger, order, are_shared=are_consistent)
        yield dict(Counter(start.chosen) + Counter(ledger.chosen))


def resolve_blocks(ledger: Ledger, blocks: list[Instance], are_shared: bool = False) -> None:
    """DCBA, with the blocks taking what its first phase leaves in the order given."""
    if blocks[1:] and not are_shared:
        chance.share_in_proportion(ledger, blocks)
    for block in blocks:
        ledger.take(block, ledger.room(block))


def _partial(model: Model, instances: list[Instance], effort: Effort) -> Iterator[Selection]:
    if model.mode is Mode.SEQUENTIAL:
        return single_steps(model, instances)
    ledger, decided = Ledger(instances), [list[Instance]() for _ in instances]
    ways = _shared_out(ledger, instances, decided, effort)
    return (way for way in ways if way and is_legal_partial(model, instances, way))


def _maximal(ledger: Ledger, instances: list[Instance], effort: Effort) -> Iterator[Selection]:
    """The selections that leave no instance allowed."""
    last_user = {r: at for at, i in enumerate(instances) for r in (*i.demands, *i.claims)}
    decided: list[list[Instance]] = [[] for _ in instances]
    for at, instance in enumerate(instances):
        uses = (*instance.demands, *instance.claims)
        decided[max((last_user[r] for r in uses), default=at)].append(instance)
    return _shared_out(ledger, instances, decided, effort)


def _shared_out(
    ledger: Ledger, instances: list[Instance], decided: list[list[Instance]], effort: Effort
) -> Iterator[Selection]:
    """The ways to give each instance a share. After its share, those in `decided` have no room."""

    def shares(at: int) -> Iterator[int]:
        """Takes each share in turn, and gives it back before the next."""
        instance = instances[at]
        room = ledger.room(instance)
        claimed = instance.claims.keys() - ledger.held.keys()
        for times in [room] if instance in decided[at] else range(room, -1, -1):
            effort.spend()
            ledger.take(instance, times)
            if not any(map(ledger.room, decided[at])):
                yield times
            ledger.take(instance, -times)
            for slot in claimed:
                ledger.held.pop(slot, None)

    for counts in lazy_product([partial(shares, at) for at in range(len(instances))]):
        yield {instance: n for instance, n in zip(instances, counts, strict=True) if n}


class Choices:
    """The legal steps from one configuration: what is forced, and the conflicts."""

    def __init__(self, model: Model, enabled: list[Instance]) -> None:
        self.model = model
        enabled = sorted(without_outranked(model, enabled), key=Instance.order)
        self._ledger = Ledger(enabled)
        self.forced = self._ledger.chosen
        if model.mode.can_end_early:  # Whether one instance may rest depends on all the others.
            self.conflicts = [Conflict(model, enabled, self._ledger)] if enabled else []
            return
        ranked_chance = any(i.rule.probability is not None and i.rule.rank for i in enabled)
        groups = [Conflict(model, g, self._ledger) for g in rival_groups(enabled, ranked_chance)]
        certain = [i for group in groups if not group.is_probabilistic for i in group.instances]
        self._contested = settle(self._ledger, certain, model.below)
        self.conflicts = [group for group in groups if group.is_probabilistic]
        self.conflicts += [Conflict(model, g, self._ledger) for g in rival_groups(self._contested)]

    def fit_together(self, options: Iterable[Selection]) -> bool:
        """Whether one option of each conflict makes a legal step.

        It can only fail where priorities run both ways between two conflicts.
        """
        if self.model.mode.can_end_early:
            return True
        contested = set(self._contested)
        selection = {i: times for i, times in merged(options).items() if i in contested}
        ledger = self._ledger.only(self._contested)
        return is_legal(ledger, self._contested, selection, self.model.below)

    def selections(self, effort: Effort) -> Iterator[Selection]:
        """Every legal step."""
        factors = [
            _remembered(conflict.options(effort), effort)
            if at
            else partial(conflict.options, effort)
            for at, conflict in enumerate(self.conflicts)  # The first is gone through only once.
        ]
        for options in lazy_product(factors):
            if len(options) < 2 or not self.model.below or self.fit_together(options):
                yield merged([self.forced, *options])
