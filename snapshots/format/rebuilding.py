"""Compiling a trace's sources in a thread, for those who can do without the model meanwhile."""

from contextvars import copy_context
from threading import Thread

from pstep.core.loading.loader import rebuild
from pstep.core.model.model import Model, Recipe

PATIENCE = 0.3
"""Seconds. A small model is there by then, so that nothing is first shown without it."""


class Rebuilding:
    def __init__(self, recipe: Recipe) -> None:
        self._outcome: Model | Exception | None = None
        # A daemon, so that quitting does not wait for it.
        self._thread = Thread(target=copy_context().run, args=(self._run, recipe), daemon=True)
        self._thread.start()
        self._thread.join(PATIENCE)

    def _run(self, recipe: Recipe) -> None:
        try:
            self._outcome = rebuild(recipe)
        except Exception as error:
            self._outcome = error

    @property
    def has_succeeded(self) -> bool:
        return isinstance(self._outcome, Model)

    def result(self) -> Model:
        self._thread.join()
        if isinstance(self._outcome, Model):
            return self._outcome
        assert self._outcome is not None
        raise self._outcome
