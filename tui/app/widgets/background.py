"""Work that cannot stop halfway. It only reads, so whoever waits for it can walk away."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

from pstep.core.errors import PstepError

T = TypeVar("T")


def begun(work: Callable[[], T]) -> Future[T]:
    result = Future[T]()

    def run() -> None:
        try:
            result.set_result(work())
        except Exception as error:
            result.set_exception(error)

    Thread(target=run, daemon=True).start()
    return result


def unless_interrupted(work: Callable[[], T], is_interrupted: Callable[[], object]) -> T:
    result = begun(work)
    while wait([result], timeout=0.05).not_done:
        if is_interrupted():
            raise PstepError("the question was interrupted")
    return result.result()
