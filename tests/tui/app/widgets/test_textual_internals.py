from textual.app import App
from textual.widgets import Static

from pstep.tui.app.widgets import textual_internals
from tests.driving import User, in_event_loop


class Box(App):
    CSS = "Static { border: round white; height: 5; }"

    def compose(self):
        yield Static("inside")

    def action_write(self):
        self.query_one(Static).update("pressed")


@in_event_loop
async def test_a_key_can_be_bound_on_one_object():
    async with Box().run_test() as pilot:
        user = User(pilot)
        textual_internals.bind(user.app, "x", "write")
        await user.press("x")
        assert "pressed" in user.screen


@in_event_loop
async def test_a_border_text_is_painted_as_it_is_and_can_be_taken_away():
    async with Box().run_test() as pilot:
        user, box = User(pilot), pilot.app.query_one(Static)
        assert "inside" in user.screen
        textual_internals.set_border_text(box, "[a] above")
        textual_internals.set_border_text(box, "[/] below", is_below=True)
        await user.settle()
        assert "[a] above" in user.screen.splitlines()[0]
        assert "[/] below" in user.screen.splitlines()[4]
        textual_internals.set_border_text(box, "")
        await user.settle()
        assert set(user.screen.splitlines()[0]) == set("╭─╮")


def test_what_a_terminal_has_sent_is_read_as_keys():
    keys = textual_internals.keys_in("né\x1b[C\r\x1b")
    assert [key.key for key in keys] == ["n", "é", "right", "enter", "escape"]
