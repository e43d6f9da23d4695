"""The engine: it moves a configuration on, one step at a time.

A step is found in two parts. Each awake membrane first makes its *move*: the applications that
concern no other membrane and leave no choice. Small membranes in equal states share one move.
Everything else goes into one pool of enabled instances, from which a legal selection is drawn.
"""

from collections.abc import Collection

from pstep.core import limits
from pstep.core.engine.choosing import choose
from pstep.core.engine.instances import Instance
from pstep.core.engine.outcome import Outcome
from pstep.core.engine.selection import Ledger, settle, unrivalled
from pstep.core.engine.shortcuts.agenda import Agenda
from pstep.core.engine.shortcuts.rulebook import Library, Move, Rulebook
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.multiset import Multiset, add, merge
from pstep.core.model.step import Step

_SMALL = 12
"""A membrane with at most this many different objects is looked at whole."""
_KEPT_MOVES = 20_000
_STEPS_BETWEEN_CHECKS = 4


class Engine:
    """The draws of a step depend on the seed and the step's number alone, so a run that is taken
    up again from any of its configurations goes on as it would have."""

    def __init__(self, model: Model, seed: int = 0, start: Configuration | None = None) -> None:
        self.model = model
        self.seed = seed
        self.configuration = start or Configuration.initial(model.environment)
        self._library = Library(model)
        self._agenda = Agenda(self._library, self.configuration)
        self._remembered = 0
        self._look_ahead()

    @property
    def halted(self) -> bool:
        return not (self._pool or self._outcome.step.fired)

    def step(self) -> Step:
        """Take the next step. After an error, the engine cannot go on."""
        assert not self.halted
        outcome, configuration = self._outcome, self.configuration
        if self._pool:
            enabled = list(self._pool.values())
            seed = f"{self.seed}:{configuration.step}"
            selection, outcome.step.choice = choose(self.model, enabled, seed)
            outcome.apply(selection)
            self._agenda.keep_awake(enabled)
        step = outcome.finish()
        if configuration.step % _STEPS_BETWEEN_CHECKS == 0:
            check_counts(step.given.values())
        step.apply(configuration)
        self._agenda.advance(step)
        self._look_ahead()
        step.halted = self.halted
        return step

    def _look_ahead(self) -> None:
        """Find all that is enabled, which also tells whether the system has halted."""
        outcome = self._outcome = Outcome(self.model, self.configuration)
        pool: dict[tuple[int, str], Instance] = {}
        self._pool, find_enabled = pool, self._agenda.enabled
        if self.model.inexhaustible:
            pool.update((each.identity, each) for each in self._library.endless(self.configuration))
        step, by_id, books = outcome.step, self.configuration.by_id, self._agenda.books
        all_taken, all_given, all_fired = step.taken, step.given, step.fired
        for id, names in self._agenda.awake.items():
            membrane = by_id[id]
            book = books[id] if id in books else self._agenda.book(membrane)
            if len(membrane.objects) <= _SMALL:
                state = tuple(membrane.objects.items())
                move = book.moves.get(state) or self._move(membrane, book, membrane.objects, state)
            else:
                move = self._move(membrane, book, names, None)
            taken, given, sent, fired, undecided = move
            if undecided:
                for instance in find_enabled(membrane, book, undecided):
                    pool[instance.identity] = instance
            if fired:
                all_taken[id] = taken
                all_fired[id] = fired
                if given:
                    all_given[id] = given
                if sent and membrane.parent:
                    merge(outcome.given[membrane.parent.id], sent)

    def _move(
        self,
        membrane: Membrane,
        book: Rulebook,
        names: Collection[str],
        state: tuple[tuple[str, int], ...] | None,
    ) -> Move:
        """Work out a move. `state` is given if `names` is all that the membrane holds."""
        objects = membrane.objects
        move = taken, given, sent, fired, others = Move({}, {}, {}, {}, [])
        is_private = state is not None
        for name in names:
            rewrite, gives, sends, readers, private = book[name]
            if rewrite:
                taken[name] = fired[rewrite] = count = objects[name]
                for product, each in gives:
                    given[product] = given.get(product, 0) + each * count
                if sends:
                    add(sent, sends, count)
            elif readers:
                others.append(name)
                is_private = is_private and private
        if others and is_private:
            self._settle_alone(self._agenda.enabled(membrane, book, others, is_private), move)
        if state is not None:
            self._remembered += 1
            if self._remembered % _KEPT_MOVES == 0:
                self._library.forget_moves()
            book.moves[state] = move
        return move

    def _settle_alone(self, enabled: list[Instance], move: Move) -> None:
        """Add a membrane's private instances to its move, unless they leave a choice."""
        selection, rivals = unrivalled(enabled)
        if rivals:
            if settle(ledger := Ledger(rivals), rivals, self.model.below):
                return
            selection |= ledger.chosen
        move.undecided.clear()
        for instance, times in selection.items():
            here, *outside = instance.rule.regions
            move.fired[instance.key] = times
            add(move.taken, here.takes, times)
            add(move.given, here.gives, times)
            if outside:
                add(move.sent, outside[0].gives, times)


def check_counts(given: Collection[Multiset]) -> None:
    limits.check_bits(max(map(max, map(dict.values, given)), default=0).bit_length())
