"""A canvas paints its own lines, and must paint the cells that Textual would."""

import random

import pytest
from rich.segment import Segment
from rich.text import Text
from textual.app import App
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from pstep.tui.app.widgets.canvas import Canvas
from tests.driving import in_event_loop

STYLES = "", "dim", "bold red", "blue", "reverse", "not bold", "underline on yellow", "#102030"


def random_line(dice):
    line = Text("".join(dice.choices("ab [/]é→世", k=dice.randrange(40))), dice.choice(STYLES))
    for _ in range(dice.randrange(5)):
        line.stylize(dice.choice(STYLES), *sorted(dice.choices(range(45), k=2)))
    return line


LINES = [random_line(random.Random(seed)) for seed in range(60)]


class Ours(Canvas, can_focus=True):
    def lines(self, width, height):
        return LINES


class Theirs(Widget, can_focus=True):
    def render_line(self, y):
        line, console = (LINES[y] if y < len(LINES) else Text()).copy(), self.app.console
        line.truncate(self.size.width, overflow="ellipsis", pad=True)
        style = self.rich_style + console.get_style(line.style)
        return Strip(Segment.apply_style(line.render(console), style))


class Alone(App):
    AUTO_FOCUS = ""
    CSS = """
    .box { height: 1fr; border: round $foreground 35%; padding: 0 1; background: $panel; }
    .box:focus { border: heavy $primary; }
    """

    def __init__(self, widget):
        super().__init__()
        self.widget = widget.add_class("box")

    def compose(self):
        yield self.widget


def cells(widget, left):
    """What the eye sees of each: a space has no colour of its own."""
    width, height = widget.outer_size
    return [
        [
            (
                letter,
                segment.style.without_color + segment.style.background_style
                if letter == " " and not segment.style.reverse
                else segment.style,
            )
            for segment in strip
            for letter in segment.text
        ]
        for strip in widget.render_lines(Region(left, 0, width - left, height))
    ]


async def pictures(widget, left):
    async with Alone(widget).run_test(size=(30, 66)) as pilot:
        found = [cells(widget, left)]
        widget.focus()
        await pilot.pause()
        found.append(cells(widget, left))
        pilot.app.theme = "textual-light"
        await pilot.pause()
        found.append(cells(widget, left))
        await pilot.resize_terminal(21, 40)
        await pilot.pause()
        return [*found, cells(widget, left)]


@pytest.mark.parametrize("left", [0, 7])
@in_event_loop
async def test_the_cells_are_textuals_through_focus_a_theme_and_a_new_size(left):
    ours, theirs = await pictures(Ours(), left), await pictures(Theirs(), left)
    assert ours[0] != ours[1] != ours[2] != ours[3]
    for picture, wanted in zip(ours, theirs, strict=True):
        for y, (line, wanted_line) in enumerate(zip(picture, wanted, strict=True)):
            assert line == wanted_line, y
