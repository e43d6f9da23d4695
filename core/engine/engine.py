"""The engine: it moves a configuration on, one step at a time.

A step is what docs/language.md says: find the allowed instances (`index`), choose a legal
selection of them (`choosing`, by the process in `selection`), and work out what it does
(`outcome`). Looking at every instance in every step would be slow, so `shortcuts` keeps an agenda
of where something can happen, and settles beforehand what leaves no choice.
"""

from collections.abc import Collection

from pstep.core import limits
from pstep.core.engine.choosing import choose
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.outcome import Outcome
from pstep.core.engine.shortcuts.moves import Moves
from pstep.core.engine.shortcuts.neurons import Neurons
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.multiset import Multiset, each_once
from pstep.core.model.step import Step
from pstep.core.pacing import give_way

_STEPS_BETWEEN_CHECKS = 4


class Engine:
    """The draws of a step depend on the seed and the step's number alone, so a run that is taken
    up again from any of its configurations goes on as it would have."""

    def __init__(
        self,
        model: Model,
        seed: int = 0,
        start: Configuration | None = None,
        tells_choice: bool = True,
    ) -> None:
        self._tells_choice = tells_choice
        self.model = model
        self.seed = seed
        self.configuration = start or Configuration.initial(model.environment)
        self._index = RuleIndex(model)
        self._moves = (Neurons if model.network else Moves)(self._index, self.configuration)
        self._look_ahead(self.configuration.by_id)

    def _look_ahead(self, reshaped: Collection[int]) -> None:
        """Begin the next step, which also tells whether there is one."""
        self._outcome = Outcome(self.model, self.configuration, reshaped)
        undecided = self._moves.make(self._outcome)
        for instance in self._index.unprompted(self.configuration):
            undecided[instance.identity] = instance
        self._undecided = list(undecided.values())

    @property
    def halted(self) -> bool:
        return not (self._undecided or self._outcome.step.fired or self._outcome.busy)

    def step(self) -> Step:
        """Take the next step. After an error, the engine cannot go on."""
        assert not self.halted
        outcome, configuration = self._outcome, self.configuration
        if self._undecided:
            seed = f"{self.seed}:{configuration.step}"
            selection, outcome.step.choice = choose(
                self.model, self._undecided, seed, self._tells_choice
            )
            outcome.apply(selection)
        step = outcome.finish()
        if configuration.step % _STEPS_BETWEEN_CHECKS == 0:
            check_counts(each_once(step.given))
        give_way()
        step.apply(configuration)
        self._moves.advance(step, self._undecided)
        self._look_ahead(step.shapes)  # A delay or an input changes its neuron in every step.
        step.halted = self.halted
        return step


def check_counts(given: Collection[Multiset]) -> None:
    limits.check_bits(max(map(max, map(dict.values, given)), default=0).bit_length())
