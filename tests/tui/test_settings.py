"""Settings, progress and the cache survive other processes and damage."""

import os
import subprocess
import sys
import threading
from contextlib import suppress

import platformdirs
import pytest

from pstep.core import load
from pstep.core.files import output
from pstep.core.languages.psys import syntax
from pstep.core.parsing import cache
from pstep.core.parsing.grammar import Grammar
from pstep.tui import user_state
from pstep.tui.lessons import progress
from pstep.tui.sessions import open_model, recall_points, remember_points

pytestmark = pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="needs Linux")


def test_two_debuggers_keep_each_others_changes():
    def debugger():
        session = open_model("multiply")
        recall_points(session)
        session.live.close()
        return session

    one = debugger()
    one.add_breakpoint("halted")
    one.add_breakpoint("choice")
    remember_points(one)
    two = debugger()
    two.remove(two.breakpoints[0])
    two.add_breakpoint("choice", is_enabled=False)
    two.add_watch("count(d)")
    remember_points(two)
    one.add_breakpoint("d")
    remember_points(one)
    assert debugger().settings() == [("off", "choice"), ("break", "d"), ("watch", "count(d)")]


def test_settings_that_are_stored_at_once_are_all_kept():
    def store(who):
        for number in range(10):
            user_state.remember("settings", f"{who}{number}", number)

    threads = [threading.Thread(target=store, args=[who]) for who in "abc"]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert len(user_state.recall("settings")) == 30


def test_a_lesson_stays_done_whatever_another_window_stores():
    progress.remember("x", progress.Progress(3, 0, done=True))
    progress.remember("x", progress.Progress(1, 2))
    assert progress.recall("x") == (1, 2, True)


def test_a_lock_that_a_killed_process_left_is_taken_over(monkeypatch):
    monkeypatch.setattr(output, "_SECONDS_UNTIL_ABANDONED", 0.02)
    os.makedirs("home/.pstep-lock")
    assert user_state.remember("settings", "a", 1)
    assert os.listdir("home") == ["settings.json"]


@pytest.mark.parametrize("chosen", [None, "", "relative", "/srv/caches"])
def test_the_cache_is_where_platformdirs_has_it(monkeypatch, chosen):
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    if chosen is not None:
        monkeypatch.setenv("XDG_CACHE_HOME", chosen)
    assert cache.usual_folder() == platformdirs.user_cache_dir("pstep")


def test_a_short_model_needs_no_parser_the_second_time(tmp_path):
    (tmp_path / "short.psys").write_text("init [a]_1\n[a -> b]_1\n")
    code = (
        "import sys, pstep.core as c; print(len(c.load('short.psys').rules), 'lark' in sys.modules)"
    )
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    told = [subprocess.check_output([sys.executable, "-c", code], env=environment) for _ in "12"]
    assert told == [b"1 True\n", b"1 False\n"]


def test_a_cache_with_a_flipped_bit_is_rebuilt(monkeypatch, tmp_path, windows):
    monkeypatch.setattr(cache, "folder", lambda: str(tmp_path))
    grammar = next(value for value in vars(syntax).values() if isinstance(value, Grammar))

    def rules():
        with suppress(AttributeError):
            del grammar._parser
        return repr(load("gcd").rules)

    expected = rules()
    for kind in "tables", "tree":
        for share in 0.01, 0.6, 0.99:
            for other in tmp_path.glob("*.tree") if kind == "tables" else ():
                other.unlink()
            damaged = {}
            for path in tmp_path.glob(f"*.{kind}"):
                data = damaged[path] = bytearray(path.read_bytes())
                data[int(share * len(data))] ^= 1
                path.write_bytes(data)
            assert rules() == expected
            assert any(path.read_bytes() != data for path, data in damaged.items())
