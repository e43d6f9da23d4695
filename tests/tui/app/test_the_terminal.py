"""The app and its surroundings: the editor, the window's size, the user's keys and files."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from pstep.core import PstepError
from pstep.core.files.text import GuessedEncoding
from pstep.tui.app.commands import open_lesson
from pstep.tui.app.keymap import configured_commands
from pstep.tui.editor import editor_command
from tests.driving import debugging, in_event_loop


def bind_next(key):
    Path("home").mkdir(exist_ok=True)
    Path("home/config.toml").write_text(f'[keys]\nnext = "{key}"', encoding="utf-8")


@pytest.mark.parametrize(
    ("spelled", "pressed"),
    [
        ("Ctrl+N", "ctrl+n"),
        ("F8", "f8"),
        ("Shift+Ctrl+Right", "ctrl+shift+right"),
        ("shift+j", "J"),
        ("←", "left"),
        ("Space", "space"),
        ("question_mark", "?"),
        (",", "comma"),
        ("+", "+"),
    ],
)
@in_event_loop
async def test_a_key_works_as_the_screen_spells_it(spelled, pressed):
    bind_next(spelled)
    async with debugging("multiply") as user:
        await user.press(pressed)
        assert "step 1 " in user.screen


@pytest.mark.parametrize(
    "key", ["Cmd+N", "ctrl-n", "n+x", "Ctrl+", "Ctrl+M", "Ctrl+P", "<any>", ""]
)
def test_a_key_that_cannot_work_is_refused(key):
    bind_next(key)
    with pytest.raises(PstepError, match=r"config\.toml.*for next"):
        configured_commands()


@pytest.mark.parametrize(
    "keys", [["?"], ["l"], ["v"], ["b"], ["n", "p", "y", "enter"]], ids="".join
)
@in_event_loop
async def test_a_tiny_terminal_waits_for_room(keys):
    async with debugging("multiply") as user:
        await user.press(*keys)
        before = user.screen
        for size in (4, 24), (1, 1), (80, 2), (80, 24):
            await user.pilot.resize_terminal(*size)
            await user.settle()
            assert user.screen
        assert user.screen == before


@in_event_loop
async def test_the_help_opens_in_a_tiny_terminal():
    async with debugging("multiply", (4, 24)) as user:
        await user.press("?")
        await user.pilot.resize_terminal(80, 24)
        await user.sees("Take a step forward")


@in_event_loop
async def test_every_key_that_quits_asks_about_unsaved_branches():
    async with debugging("multiply") as user:
        await user.answer("=", "d in 2 = 1")
        for key in "q", "ctrl+q", "ctrl+c":
            await user.press(key)
            assert "not saved" in user.screen
            await user.press("escape")


@in_event_loop
async def test_a_lesson_in_another_encoding_says_which_was_assumed():
    text = 'title = "Урок"\nexample = "gcd"\n[[tasks]]\ntext = "Привет"'
    Path("l.toml").write_bytes(text.encode("cp1251"))
    with pytest.warns(GuessedEncoding):
        lesson = open_lesson("l.toml")
    async with debugging(lesson, (160, 40)) as user:
        assert "read as Windows-1252" in user.screen


@pytest.mark.parametrize(
    ("platform", "editor", "command"),
    [
        ("win32", r"tools\vim.exe -n", [r"tools\vim.exe", "-n", "+3", "m"]),
        ("win32", r'"C:\My Apps\Code.cmd" -w', [r"C:\My Apps\Code.cmd", "-w", "--goto", "m:3"]),
        ("win32", "notepad", ["notepad", "m"]),
        ("linux", r"my\ editor 'a b'", ["my editor", "a b", "+3", "m"]),
    ],
)
def test_the_editor_is_split_by_the_systems_rules(monkeypatch, platform, editor, command):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        assert editor_command(editor, "m", 3) == command


@contextmanager
def in_a_terminal(model, **variables):
    """Gives the app's process, its terminal, and a function that waits for a text to be painted."""
    import pty
    import select

    def wait_for(text):
        painted, deadline = b"", time.monotonic() + 60
        while text not in painted:
            assert process.poll() is None and time.monotonic() < deadline, painted[-500:]
            if select.select([terminal], [], [], 0.05)[0]:
                painted += terminal.read(65536)

    def take_the_terminal():
        for number in signal.SIGINT, signal.SIGHUP:
            signal.signal(number, signal.SIG_DFL)
        os.login_tty(slave)

    master, slave = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"} | variables
    command = [sys.executable, "-m", "pstep.tui", model]
    with (
        open(master, "r+b", buffering=0) as terminal,
        open(slave, "rb"),
        subprocess.Popen(command, env=environment, preexec_fn=take_the_terminal) as process,
    ):
        try:
            wait_for(b"step 0")
            yield process, terminal, wait_for
        finally:
            process.kill()


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_ctrl_c_in_the_editor_interrupts_only_the_editor():
    Path("m.psys").write_text("init [a]_1\n[a -> a b]_1")
    Path("editor.py").write_text("import time\nprint('editing', flush=True)\ntime.sleep(100)")
    editor = f"{sys.executable} editor.py"
    with in_a_terminal("m.psys", EDITOR=editor) as (process, terminal, wait_for):
        for key, answer in (b"e", b"editing"), (b"\x03", b"step 0"), (b"n", b"step 1"):
            terminal.write(key)
            wait_for(answer)
        process.send_signal(signal.SIGINT)
        wait_for(b"\x1b[?1049l")
        assert process.wait() == 130


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_the_app_ends_when_its_terminal_is_closed_while_it_paints():
    with in_a_terminal("energy-market", COLUMNS="120", LINES="35") as (process, terminal, wait_for):
        terminal.write(b"nvnvntntn?qn?qnlnl" * 10)
        wait_for(b"Fired in step")
        terminal.close()
        assert process.wait(60) == 128 + signal.SIGHUP
