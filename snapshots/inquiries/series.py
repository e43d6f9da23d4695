"""What a plot shows, as plain numbers: series, and which of them can share an axis."""

from collections.abc import Mapping, Sequence
from itertools import chain
from math import log10

from pstep.core.model.numbers import Number
from pstep.snapshots.plots.scales import order_of

Series = Sequence[tuple[int, Number | float]]
"""Points in the order of their steps, to be joined by straight lines."""
_MOST_SERIES = 12
_SAME_SCALE = log10(6)
"""A series that stays within a sixth of another's height is too flat to read beside it."""


def stairs(samples: Series, last: int) -> Series:
    """The samples of a value that holds until it changes, as the corners of its graph."""
    ends = [*(step - 1 for step, _ in samples[1:]), last]
    return [
        (x, value) for (step, value), end in zip(samples, ends, strict=False) for x in (step, end)
    ]


def size_of(value: Number | float) -> Number | float:
    return max(value, -value)


def height_of(series: Series) -> Number | float:
    return max((size_of(value) for _, value in series), default=0)


def by_scale(series: Mapping[str, Series], most: int) -> list[list[str]]:
    """The names in at most `most` groups, each for one axis, in the order given."""
    orders = {name: order_of(height_of(points) or 1) for name, points in series.items()}
    groups: list[list[str]] = []
    for name in sorted(series, key=orders.__getitem__):
        if groups and orders[name] - orders[groups[-1][0]] <= _SAME_SCALE:
            groups[-1].append(name)
        else:
            groups.append([name])
    while len(groups) > max(most, 1):
        at = min(
            range(len(groups) - 1), key=lambda n: orders[groups[n + 1][-1]] - orders[groups[n][0]]
        )
        groups[at] += groups.pop(at + 1)
    place = list(series).index
    return sorted((sorted(group, key=place) for group in groups), key=lambda g: place(g[0]))


def strategy_title(player: str, strategy: str) -> str:
    return f"{player}: {strategy}"


def trajectory_series(titles: list[str], trajectory: list[list[list[int]]]) -> dict[str, Series]:
    """A game's shares in percent. Of many strategies, those that have moved the most."""
    whole, every = sum(trajectory[0][0]), max(len(trajectory) // 300, 1)
    flat = {
        n: list(chain(*trajectory[n]))
        for n in (*range(0, len(trajectory), every), len(trajectory) - 1)
    }
    moved = sorted(
        range(len(titles)), key=lambda at: -abs(flat[len(trajectory) - 1][at] - flat[0][at])
    )
    return {
        titles[at]: [(n, 100 * shares[at] / whole) for n, shares in flat.items()]
        for at in sorted(moved[:_MOST_SERIES])
    }
