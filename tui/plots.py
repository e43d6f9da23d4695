"""Plots in the terminal, for the commands and the app alike."""

from collections.abc import Mapping, Sequence
from itertools import chain
from math import ceil, floor, log10

from rich.text import Text

from pstep.core.errors import printable
from pstep.core.model.numbers import Number

Series = Sequence[tuple[int, Number | float]]
COLOURS = ("cyan", "magenta", "green", "yellow", "blue", "red")
_MARKERS = "•+x*o#=%@&~v"
_MOST_SERIES = 12
_BARS = "▁▂▃▄▅▆▇█"


def sign_and_colour(number: int) -> tuple[str, str]:
    return _MARKERS[number % len(_MARKERS)], COLOURS[number % len(COLOURS)]


def plot(
    series: Mapping[str, Series],
    width: int,
    height: int,
    mark: int | None = None,
    has_legend: bool = True,
) -> list[Text]:
    """Lines and a legend. Several series differ in their signs too, and not by colour alone."""
    import plotext

    is_huge = any(not -1e15 < value < 1e15 for samples in series.values() for _, value in samples)
    plotext.clear_figure()
    plotext.limit_size(False, False)
    plotext.theme("clear")
    legend = [Text("The number of digits, about:  " if is_huge else "")]
    for number, (name, samples) in enumerate(series.items()):
        sign, colour = sign_and_colour(number)
        values = [log10(abs(int(v)) + 1) if is_huge else float(v) for _, v in samples]
        marker = "braille" if len(series) == 1 else sign
        # plotext's name for the terminal's yellow is orange.
        plotext.plot(
            [x for x, _ in samples], values, color=colour.replace("yellow", "orange"), marker=marker
        )
        entry = f"{sign} {printable(name)}  "
        if legend[-1] and len(legend[-1]) + len(entry) > width + 2:
            legend.append(Text())
        legend[-1].append(entry, colour)
    if not has_legend:
        legend = []
    last = max((x for samples in series.values() for x, _ in samples), default=0)
    plotext.xlim(0, max(last, 1))
    plotext.xticks(ticks := sorted({last * part // 4 for part in range(5)}), list(map(str, ticks)))
    every = [value for samples in series.values() for _, value in samples]
    is_whole = all(isinstance(value, int) for value in every)
    if every and not is_huge and (is_whole or max(every) - min(every) > 5):
        low, high = ceil(min(every)), floor(max(every))
        ticks = sorted({low + (high - low) * part // 4 for part in range(5)})
        plotext.yticks(ticks, list(map(str, ticks)))
    if mark is not None:
        plotext.vertical_line(mark)
    plotext.plot_size(max(width, 20), max(height - len(legend), 7))
    return [*Text.from_ansi(plotext.build()).split(), *legend]


def stairs(samples: Series, last: int) -> Series:
    """The samples of a value that holds until it changes, as the corners of its graph."""
    ends = [*(step - 1 for step, _ in samples[1:]), last]
    return [
        (x, value) for (step, value), end in zip(samples, ends, strict=False) for x in (step, end)
    ]


def sparkline(samples: Series, last: int, width: int) -> str:
    """The highest value under each column."""
    if not samples:
        return ""
    highs: list[Number | float | None] = [None] * width
    corners = stairs(samples, last)
    for (first, value), (end, _) in zip(corners[::2], corners[1::2], strict=True):
        for column in range(
            first * width // (last + 1), min(((end + 1) * width - 1) // (last + 1) + 1, width)
        ):
            high = highs[column]
            highs[column] = value if high is None else max(high, value)
    low, high = min(value for _, value in samples), max(value for _, value in samples)
    return "".join(
        " " if v is None else _BARS[int((v - low) * 7 // ((high - low) or 1))] for v in highs
    )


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
