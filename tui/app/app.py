"""The app: it opens the right screen, and keeps keys in order."""

import asyncio
import signal
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from contextvars import copy_context
from functools import partial
from time import monotonic
from typing import Literal

from textual import events
from textual.app import App, SuspendNotSupported, SystemCommand
from textual.geometry import Size
from textual.screen import Screen

from pstep.core import examples
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.tui import user_state
from pstep.tui.app.commands import open_lesson
from pstep.tui.app.dialogs.prompt import PromptInput
from pstep.tui.app.keymap import configured_commands
from pstep.tui.app.keys import key_name
from pstep.tui.app.panes.lesson import LessonPane
from pstep.tui.app.screens.debugger import Debugger
from pstep.tui.app.screens.start import Start
from pstep.tui.app.widgets import textual_internals
from pstep.tui.app.widgets.colours import terminal_colours
from pstep.tui.lessons.lesson import Lesson
from pstep.tui.loading_screen import PATIENCE, LoadingScreen
from pstep.tui.sessions import open_either, recall_points, session_path

Opening = DebugSession | Lesson | Literal["lessons"] | None
"""With "lessons" or None, the start screen: just the lessons, or everything."""
_REPEAT_GAPS = 0.01, 0.12
"""The seconds between the repeats of a held key. Pasted or scripted keys come faster."""
_MOST_LAG = 0.15
_LEAST_ROOM = Size(20, 8)


def _with_room(size: Size) -> Size:
    """In a tiny terminal, the screen keeps a size that it can be laid out in."""
    return Size(*map(max, size, _LEAST_ROOM))


def _soon(loop: asyncio.AbstractEventLoop, action: Callable[[], None], *_: object) -> None:
    loop.call_soon_threadsafe(action)


class PstepApp(App[None]):
    CSS_PATH = "pstep.tcss"
    TITLE = "pstep"

    def __init__(self, opening: Opening, typed: str = "") -> None:
        """`typed` is what the terminal sent while the model was loading."""
        super().__init__()
        self._opening, self._typed = opening, typed
        self._commands = configured_commands()
        self._last_key = "", 0.0
        self._cleanup = ExitStack()
        self.ansi_theme_dark = terminal_colours(is_dark=True, has_colour=not self.no_color)
        self.ansi_theme_light = terminal_colours(is_dark=False, has_colour=not self.no_color)
        theme = user_state.recall("settings").get("theme")
        if isinstance(theme, str) and theme in self.available_themes:
            self.theme = theme

    async def on_mount(self) -> None:
        if not self.is_headless:  # With no terminal to restore, a signal is for the host to handle.
            self._leave_on_signals()
        opening = self._opening
        if isinstance(opening, DebugSession):
            await self.push_screen(self._debugger(opening))
            self._press(self._typed)
        elif isinstance(opening, Lesson):
            await self.push_screen(self._classroom(opening))
        else:
            await self.push_screen(Start(self._open_file, self.open_lesson, bool(opening)))

    def _leave_on_signals(self) -> None:
        """But for those that the process was told to ignore."""
        loop = asyncio.get_running_loop()
        for name in {"SIGTERM", "SIGHUP", "SIGINT"} & vars(signal).keys():
            number = getattr(signal, name)
            if (earlier := signal.getsignal(number)) == signal.SIG_IGN:
                continue
            leave = partial(self.exit, return_code=128 + number)
            with suppress(NotImplementedError, RuntimeError, ValueError):
                if name == "SIGINT":
                    # The loop would keep one that was meant for the editor, and act on it later.
                    signal.signal(number, partial(_soon, loop, leave))
                    self._cleanup.callback(signal.signal, number, earlier)
                else:
                    loop.add_signal_handler(number, leave)

    async def action_quit(self) -> None:
        """Textual takes Ctrl+Q before any screen does, and would not ask about branches."""
        debuggers = [screen for screen in self.screen_stack if isinstance(screen, Debugger)]
        if debuggers:
            debuggers[-1].bound("quit")()
        else:
            self.exit()

    def on_unmount(self) -> None:
        self._cleanup.close()

    @property
    def size(self) -> Size:
        return _with_room(super().size)

    def _classroom(self, lesson: Lesson) -> Debugger:
        session = DebugSession(LiveTrace.of(lesson.model, lesson.seed))
        session.store.warning = lesson.warning
        return Debugger(session, self._commands, lesson, partial(self.open_lesson, replacing=True))

    def open_lesson(self, name: str, replacing: bool = False) -> None:
        (self.switch_screen if replacing else self.push_screen)(self._classroom(open_lesson(name)))

    def _debugger(self, session: DebugSession) -> Debugger:
        path = session_path(session)
        if path not in examples.paths().values():
            user_state.note_recent(path)
        recall_points(session)
        return Debugger(session, self._commands, None, self.open_lesson)

    def _open_file(self, path: str) -> None:
        screen = LoadingScreen(path)
        loading = ThreadPoolExecutor(1).submit(copy_context().run, open_either, path, screen.begin)
        if not wait([loading], PATIENCE).done:
            with suppress(SuspendNotSupported), self.suspend(), screen.if_slow(0):
                wait([loading])
        if screen.status is not None:
            self.exit(return_code=screen.status)
            return
        self.push_screen(self._debugger(loading.result()))
        self.call_after_refresh(self._press, screen.typed)

    def _press(self, typed: str) -> None:
        for key in textual_internals.keys_in(typed):
            self.post_message(key)

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        if isinstance(screen, Debugger):
            for command in self._commands:
                keys = " or ".join(map(key_name, command.keys)).replace("[", r"\[")
                yield SystemCommand(command.help, keys, partial(screen.action_perform, command.id))
        yield from (
            c for c in super().get_system_commands(screen) if c.title in ("Theme", "Screenshot")
        )

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Resize):
            event.size = event.virtual_size = event.container_size = _with_room(event.size)
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            typed = event.text if isinstance(event, events.Paste) else event.character
            is_text = isinstance(event, events.Paste) or event.is_printable
            if isinstance(self.focused, LessonPane) and is_text and typed:
                self.focused.hear(typed)
            if isinstance(self.focused, PromptInput) and is_text and typed:
                self.focused.enter(" ".join(typed.splitlines()))
                return
            if isinstance(event, events.Key) and isinstance(self.screen, Debugger):
                is_repeat = event.key == self._last_key[0]
                if self._is_backlog(
                    event, self.screen.driver.typed_ahead
                ) or self.screen.holds_back(event):
                    return
                if not is_repeat:
                    self.screen.flush()
        await super().on_event(event)

    def _is_backlog(self, event: events.Key, waiting: list[events.Key]) -> bool:
        """Whether a held key has got ahead of the work that it causes."""
        (key, time), self._last_key = self._last_key, (event.key, event.time)
        is_held = key == event.key and _REPEAT_GAPS[0] < event.time - time < _REPEAT_GAPS[1]
        is_waiting = {each.key for each in waiting} == {event.key}
        return is_held and (is_waiting or monotonic() - event.time > _MOST_LAG)
