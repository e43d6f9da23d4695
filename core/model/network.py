"""What a spiking system has besides membranes and rules: synapses, inputs and outputs.

A neuron is a membrane in the environment, and its spikes are the object `a`. All that is under way
is in its properties, so a configuration alone says what can follow it.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from pstep.core.errors import PstepError
from pstep.core.model.numbers import abbreviated, digits, read_integer
from pstep.core.model.rules import Properties

SPIKE = "a"
NETWORK_KIND = "(network)"
"""The kind of a spiking system's environment."""
_RUN = r"([0-9]%s)(?:\^(?:\{([0-9]+)\}|([0-9]+)))?"


class Timers(NamedTuple):
    """What is under way in one neuron. Each field that is not 0 is one of its properties."""

    delay: int = 0
    """In how many steps it emits. It applies no rule until then, and is closed before then."""
    pending: int = 0
    """How many spikes it will emit."""
    unread: int = 0
    """How many steps of its input are still to come."""

    @classmethod
    def of(cls, properties: Properties) -> "Timers":
        return cls(**{name: read_integer(n) for name, n in properties if name in cls._fields})

    @property
    def properties(self) -> Properties:
        return tuple((name, digits(n)) for name, n in zip(self._fields, self, strict=True) if n)

    @property
    def words(self) -> list[str]:
        forms = "closed {}", "will emit {}", "input for {} more"
        return [form.format(abbreviated(n)) for form, n in zip(forms, self, strict=True) if n]


class Train:
    """An input: how many spikes come in each step, kept as runs of equal counts."""

    def __init__(self, runs: Iterable[tuple[int, int]]) -> None:
        self.runs = [(spikes, steps) for spikes, steps in runs if steps]
        self._ends = list(accumulate(steps for _, steps in self.runs))
        self.length = self._ends[-1] if self._ends else 0

    @classmethod
    def read(cls, text: str) -> "Train":
        """A digit for each step, or counts with commas. `1^{3}` is `111`."""
        bare = re.sub(r"\s*\^\s*", "^", text)
        run = re.compile(_RUN % ("+" if "," in text else ""))
        if not re.fullmatch(rf"\s*(?:(?>{run.pattern})\s*{',?' * (',' in text)}\s*)*+", bare):
            hint = "Write a digit for each step, as in 0101, or counts with commas, as in 1,0,12."
            raise PstepError(f"{text[:40]} is no spike train", hint=hint)
        found = run.findall(bare)
        return cls(
            (read_integer(n), read_integer(braced or raw or "1")) for n, braced, raw in found
        )

    def at(self, step: int) -> int:
        """The first step is 1."""
        return self.runs[bisect_left(self._ends, step)][0] if 0 < step <= self.length else 0

    def to_come(self, unread: int, width: int) -> str:
        """As much of its last `unread` steps as fits."""
        first = self.length - unread + 1
        counts = [self.at(first + ahead) for ahead in range(min(unread, width))]
        while counts[1:] and len(written_train(counts)) + (len(counts) < unread) > width:
            counts.pop()
        return written_train(counts) + "…" * (len(counts) < unread)


def written_train(train: Sequence[int]) -> str:
    """A digit for each step, or counts with commas if any needs more."""
    return ("," if max(train, default=0) > 9 else "").join(map(digits, train))


@dataclass(eq=False, repr=False)
class Network:
    """Neurons are known by their ids, which count from 0 and never change."""

    labels: list[str] = field(default_factory=list)
    ids: dict[str, int] = field(default_factory=dict)
    links: list[dict[int, int]] = field(default_factory=list)
    """For each neuron, the weights of its synapses by target, which can be the environment."""
    inputs: dict[int, Train] = field(default_factory=dict)
    outputs: list[int] = field(default_factory=list)
    terminals: set[int] = field(default_factory=set)
    """The inputs and outputs that are no ordinary neurons. Such an input sends its train along
    its synapses, and the train of such an output is what it receives. An ordinary neuron receives
    its input, and its train is what it emits."""
    positions: dict[int, tuple[float, float]] = field(default_factory=dict)
    """Where the file draws them, with y growing downwards."""
    on_loss: str = ""
    """What to warn of when a closed neuron loses a spike, if the file's own tool would keep it."""

    @property
    def output_labels(self) -> dict[int, str]:
        return {id: self.labels[id] for id in self.outputs}
