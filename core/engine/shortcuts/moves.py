"""Skipping the common draw for what a membrane does by itself.

A membrane's *move* is its applications that concern no other membrane and leave no choice. Every
legal step contains them, so they are made at once, and only the other objects are left to the draw.
"""

from collections.abc import Collection
from typing import NamedTuple

from pstep.core.engine.index import RuleIndex
from pstep.core.engine.instances import Instance
from pstep.core.engine.outcome import Outcome
from pstep.core.engine.selection import Ledger
from pstep.core.engine.shortcuts.agenda import Agenda
from pstep.core.engine.shortcuts.rulebook import Rulebook
from pstep.core.engine.shortcuts.uncontested import settle, unrivalled
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.multiset import Multiset, add, merge
from pstep.core.pacing import paced

_SMALL = 12
"""A membrane with at most this many different objects is looked at whole."""
_MOST_KEPT = 20_000


class Move(NamedTuple):
    taken: Multiset
    given: Multiset
    sent: Multiset
    fired: dict[str, int]
    undecided: list[str]
    """The objects whose fate depends on other membranes, or on a choice."""


class Moves:
    def __init__(self, index: RuleIndex, configuration: Configuration) -> None:
        self._model = index.model
        self._by_id = configuration.by_id
        self._agenda = Agenda(index, configuration)
        self.advance = self._agenda.advance
        self._kept: dict[object, Move] = {}
        """The moves of small membranes, by rulebook and whole multiset. That is all they depend
        on, so none goes stale, and equal membranes share one."""

    def make(self, outcome: Outcome) -> dict[tuple[int, str], Instance]:
        """Put every awake membrane's move into the step. Returns the instances left to draw."""
        agenda, by_id, books = self._agenda, self._by_id, self._agenda.books
        all_taken, all_given, all_fired = outcome.step.taken, outcome.step.given, outcome.step.fired
        left: dict[tuple[int, str], Instance] = {}
        last_book, last_objects = None, None
        for number, names in paced(agenda.awake.items()):
            membrane = by_id[number]
            book = books[number] if number in books else agenda.book(membrane)
            objects = membrane.objects
            # Equal membranes mostly come in a row, and comparing them is cheaper than a look-up.
            if book is not last_book or objects != last_objects:
                if len(objects) > _SMALL:
                    move, last_book = _rewritten(membrane, book, names), None
                else:
                    last_book, last_objects = book, objects
                    key = id(book), *objects, *objects.values()  # Flat, it is quickest to hash.
                    move = self._kept.get(key) or self._keep(key, self._whole(membrane, book))
                taken, given, sent, fired, undecided = move
            if undecided:
                left.update(agenda.allowed(membrane, book, undecided))
            if fired:
                all_taken[number], all_fired[number] = taken, fired
                if given:
                    all_given[number] = given
                if sent and membrane.parent:
                    merge(outcome.given[membrane.parent.id], sent)
        return left

    def _keep(self, key: object, move: Move) -> Move:
        if len(self._kept) > _MOST_KEPT:
            self._kept.clear()
        self._kept[key] = move
        return move

    def _whole(self, membrane: Membrane, book: Rulebook) -> Move:
        """The rewritings, and all the other applications too if they are private and certain."""
        move = _rewritten(membrane, book, membrane.objects)
        for name in move.undecided:
            if not book[name].is_private:
                return move
        if not move.undecided:
            return move
        allowed = self._agenda.allowed(membrane, book, move.undecided, is_private=True)
        selection, rivals = unrivalled(list(allowed.values()))
        if rivals:
            if settle(ledger := Ledger(rivals), rivals, self._model.below):
                return move
            selection |= ledger.chosen
        move.undecided.clear()
        for instance, times in selection.items():
            here, *outside = instance.rule.regions
            move.fired[instance.key] = times
            add(move.taken, here.takes, times)
            add(move.given, here.gives, times)
            if outside:
                add(move.sent, outside[0].gives, times)
        return move


def _rewritten(membrane: Membrane, book: Rulebook, names: Collection[str]) -> Move:
    """The move that applies just the rules like `a -> b c` which have no rival."""
    move = taken, given, sent, fired, undecided = Move({}, {}, {}, {}, [])
    for name in names:
        readers, _, rewrite, gives, sends = book[name]
        if rewrite:
            taken[name] = fired[rewrite] = count = membrane.objects[name]
            for product, each in gives:
                given[product] = given.get(product, 0) + each * count
            if sends:
                add(sent, sends, count)
        elif readers:
            undecided.append(name)
    return move
