"""Driving the app by its keys, and reading its screen."""

import asyncio
from contextlib import asynccontextmanager
from functools import wraps
from pathlib import Path

from textual import events
from textual.keys import _character_to_key

from pstep.tui.app.app import PstepApp
from pstep.tui.sessions import open_either


def in_event_loop(test):
    @wraps(test)
    def run(*arguments, **keywords):
        asyncio.run(test(*arguments, **keywords))

    return run


class User:
    def __init__(self, pilot):
        self.pilot = pilot
        self.app = pilot.app

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def press(self, *keys):
        await self.pilot.press(*keys)
        await self.settle()

    async def answer(self, key, text):
        """Open a prompt, type, and press Enter."""
        await self.pilot.press(*filter(None, [key]))
        for character in text:
            self.app.post_message(events.Key(_character_to_key(character), character))
        await self.press("enter")

    async def settle(self):
        await self.pilot.pause()
        while getattr(getattr(self.app.screen, "driver", None), "is_busy", False):
            await self.pilot.pause(0.02)
        # A task that ends in a dialog has yet to lay it out.
        while self.app.is_running and self.app.screen_stack and not self.screen:
            await self.pilot.pause(0.02)
        await self.pilot.pause()

    async def until(self, holds, complaint="it never came about"):
        """Wait for something that comes on a timer, or from a thread."""
        for _ in range(1000):
            if holds():
                return
            await self.pilot.pause(0.02)
        raise AssertionError(f"{complaint}:\n{self.screen}")

    async def sees(self, text):
        await self.until(lambda: text in self.screen, f"{text!r} is not on the screen")


@asynccontextmanager
async def debugging(what, size=(80, 24)):
    """`what` is an example, a file, the text of a model, or whatever else the app opens."""
    if isinstance(what, str) and "\n" in what:
        Path("model.psys").write_text(what, encoding="utf-8")
        what = "model.psys"
    is_file = isinstance(what, str | Path) and what != "lessons"
    opening = open_either(str(what)) if is_file else what
    async with PstepApp(opening).run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user
