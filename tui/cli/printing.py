"""What the commands print. Text from a model or a trace never reaches the terminal unfiltered."""

import io
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from pstep.core.errors import printable
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.equal_membranes import folded_children
from pstep.core.model.model import Model
from pstep.core.model.multiset import written
from pstep.snapshots.format.overwriting import EXPORTED_TEXT, text_file
from pstep.snapshots.runs.pulse import Pulse

if TYPE_CHECKING:
    from rich.text import Text

    from pstep.snapshots.inquiries.series import Series

_SECONDS_BETWEEN_UPDATES = 0.05
_MOST_NOTES = 3


def say(*lines: str) -> None:
    for line in lines:
        print(printable(line))


def warn(text: str) -> None:
    print(*map(printable, f"warning: {text}".split("\n")), sep="\n", file=sys.stderr)


def warn_of_notes(model: Model) -> None:
    for position, note in model.notes[:_MOST_NOTES]:
        warn(f"{position}: {note}")
    if model.notes[_MOST_NOTES:]:
        warn(f"and {len(model.notes) - _MOST_NOTES} more, which pstep check lists")


def say_json(value: object) -> None:
    import json

    print(json.dumps(value))


def figure_width() -> int:
    import shutil

    return max(shutil.get_terminal_size().columns, 30)


def say_figure(lines: "Iterable[Text]") -> None:
    from rich.console import Console

    console = Console(highlight=False, soft_wrap=True)
    for line in lines:
        line.rstrip()
        console.print(line)


def say_plot(series: "Mapping[str, Series]", shares_axis: bool = True) -> None:
    from pstep.tui.figures.plots import plot

    say_figure(plot(series, min(figure_width(), 110), 22, shares_axis=shares_axis))


def configuration_lines(configuration: Configuration) -> Iterator[str]:
    """The tree, without the branches that are empty and neutral."""
    yield f"environment: {written(configuration.environment) or 'λ'}"
    everything = configuration.membranes
    telling = {
        above.id
        for membrane in everything
        if membrane.objects or membrane.charge != "0" or membrane.properties or len(everything) < 13
        for above in membrane.lineage()
    }
    pending = [(fold, 0) for fold in reversed(folded_children(configuration.root))]
    while pending:
        fold, depth = pending.pop()
        if fold[0].id in telling:
            yield "  " * depth + _membrane_line(fold[0], len(fold), configuration.is_spiking)
            pending += [(inner, depth + 1) for inner in reversed(folded_children(fold[0]))]
    if hidden := len(everything) - len(telling):
        what = "neurons" if configuration.is_spiking else "membranes"
        yield f"({hidden} empty{', neutral' * (what == 'membranes')} {what} are not shown)"


def _membrane_line(membrane: Membrane, copies: int, is_neuron: bool) -> str:
    charge = [] if is_neuron else [f"charge {membrane.charge}"]
    state = ", ".join([*charge, *map("=".join, membrane.properties)])
    title = f"{membrane.label} ×{copies}" if copies > 1 else membrane.label
    return f"{title}{f' ({state})' * bool(state)}: {written(membrane.objects) or 'λ'}"


@contextmanager
def progress(title: str, total: int | None = None) -> Iterator[Pulse | None]:
    """A progress bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    amount = "{task.completed:,}" + (f" of {total:,}" if total else "")
    columns = TextColumn(title), TextColumn(amount), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task, due = bar.add_task(title, total=total), 0.0

        def pulse(done: int) -> None:
            nonlocal due
            if time.monotonic() > due:
                due = time.monotonic() + _SECONDS_BETWEEN_UPDATES
                bar.update(task, completed=done)

        yield pulse


@contextmanager
def text_output(path: str | None) -> Iterator[TextIO]:
    """Standard output, or a file. Either gets UTF-8, whatever the terminal has."""
    if path is None or path == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(**EXPORTED_TEXT)
        yield sys.stdout
    else:
        with text_file(path) as file:
            yield file
