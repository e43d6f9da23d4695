"""Letting a thread that works in the background stand still while the user is being answered.

Python shares its time evenly between threads, so a long step would halve the speed of a screen.
So it calls `give_way` between its parts, and its long loops pass through `paced`. In any other
thread, they do nothing.
"""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
pause: ContextVar[Callable[[], object] | None] = ContextVar("pause", default=None)
"""Set by a thread that gives way. It is called often, and returns when the work may go on."""


def give_way() -> None:
    if wait := pause.get():
        wait()


def paced(items: Iterable[T]) -> Iterable[T]:
    return _pausing(items, wait) if (wait := pause.get()) else items


def _pausing(items: Iterable[T], wait: Callable[[], object]) -> Iterator[T]:
    for number, item in enumerate(items):
        if number % 16 == 0:
            wait()
        yield item
