"""Hints and messages name the keys that the user has chosen."""

import re
from pathlib import Path

import pytest

from pstep.tui.app.commands import COMMANDS, open_lesson
from pstep.tui.lessons.lesson import bundled
from tests.driving import debugging, in_event_loop

COUNTER = "init [a]_1\n[a -> a b]_1\n"
IDS = "break watch plots continue branches play faster slower interrupt next"


@pytest.fixture(autouse=True)
def function_keys():
    lines = (f'{id} = "F{number}"' for number, id in enumerate(IDS.split(), 1))
    Path("home").mkdir(exist_ok=True)
    Path("home/config.toml").write_text("\n".join(["[keys]", *lines]), encoding="utf-8")


@in_event_loop
async def test_empty_panes_and_messages_name_the_users_keys():
    async with debugging(COUNTER, (160, 40)) as user:
        assert "F1 adds a breakpoint, and F2 a" in user.screen
        await user.press("f3")
        assert "F2 adds a watch" in user.screen
        await user.press("f3")
        await user.answer("f2", "count(b)")
        assert "F3 plots" in user.screen
        await user.answer("=", "b = 1")
        assert "F5 lists the branches" in user.screen
        await user.press("f8")
        assert "F6 plays 2 steps a second" in user.screen
        await user.press("f6")
        await user.sees("F7 F8 change that")


@in_event_loop
async def test_a_long_task_names_the_users_key_to_interrupt_it(leisurely_tasks):
    async with debugging(COUNTER) as user:
        await user.answer("f1", "count(b) == 150000000")
        assert "F4 continues to it" in user.screen
        await user.pilot.press("f4")
        await user.sees("F9 interrupts")
        await user.press("f9")
        assert "Interrupted at step" in user.screen


@in_event_loop
async def test_a_lesson_names_the_users_keys_in_its_text_hint_and_praise():
    task = 'text = "{key:next} {key:none}."\nhint = "Try {key:next}."\nthen = "{key:back} undoes."'
    Path("l.toml").write_text(f'title = "L"\nexample = "multiply"\n[[tasks]]\nuse = "next"\n{task}')
    async with debugging(open_lesson("l.toml")) as user:
        assert "F10 {key:none}." in user.screen
        await user.press("enter")
        assert "Try F10." in user.screen
        await user.press("f10")
        assert "p undoes." in user.screen


@in_event_loop
async def test_a_question_names_a_key_that_does_not_begin_the_answer():
    task = 'text = "Press {key:back}."\nanswer = "1"'
    Path("l.toml").write_text(f'title = "L"\nexample = "multiply"\n[[tasks]]\n{task}')
    async with debugging(open_lesson("l.toml")) as user:
        assert "Press ←." in user.screen


def test_the_bundled_lessons_name_commands_and_not_their_default_keys():
    text = " ".join(Path(path).read_text(encoding="utf-8") for path in bundled().values())
    assert set(re.findall(r"\{key:(.*?)\}", text)) <= {command.id for command in COMMANDS}
    assert set(re.findall(r"[Pp]ress (?!\{key:)(\w+|\S)", text)) == {"Enter", "Esc"}
