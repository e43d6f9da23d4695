import json
from pathlib import Path

import pytest
from textual import events

from pstep.core import PstepError, load
from pstep.core.loading.loader import load_text
from pstep.tui.app.commands import open_lesson
from pstep.tui.lessons.lesson import Lesson, bundled
from tests.driving import debugging, in_event_loop
from tests.runs import contents, final

# What a student types. A list is keys; a pair is a wrong answer and then the right one.
SOLUTIONS = {
    "multisets": [("2", "3"), ["n"], "[bun^3]_kitchen"],
    "parallelism": [
        "three",
        ("[a b^3 d^2 c]_1", "[a b^3 d^4]_1"),
        ["M", *["right"] * 4],
        "[a d e^3]_1",
    ],
    "nondeterminism": [("[heads^2]_1", "[heads^3]_1"), ["a", "escape"], "4"],
    "membranes": [
        "dish",
        ("[food [fuel]_cell]_dish", "[[fuel^2]_cell]_dish"),
        "[waste^2 [heat^2]_cell]_dish",
        "waste^2 [[heat^2]_cell]_dish",
    ],
    "charges": [
        "no",
        ("[b^2]_1^+", "[key b^2]_1^+"),
        ["y", *"key", "enter", "escape"],
        "[key c^2]_1^+",
    ],
    "weak-priority": ["2", ("[half^2 a]_1", "[half^2 rest]_1")],
    "strong-priority": [("[half^2 rest]_1", "[half^2 a]_1"), "[half^2 rest]_1"],
    "division": [
        ("[[left x]_2 [right x]_2]_1", "[[right y]_2 [left y]_2]_1"),
        "[y [left y]_2]_1",
        ["p", "p"],
    ],
    "multiplier": ["6", ["b", *"charge(0) == +", "enter", "c"], ("RS_22", "rs_{25}"), "no", "15"],
    "equilibrium": [["]"], "1169", "5", ["end"], ("RS_{5,41}", "RS_<5,45>")],
    "results": [("[a [c]_2]_1", "[a [c^2]_2]_1"), ("6", "7"), "no", ("yes", "no")],
    "modes": [("[x^2 [y^2]_2]_1", "[a^2 [b y]_2]_1"), "2", ("9", "8"), "4"],
    "spiking": [
        ("[ ]_clock [a^3]_out", "[a^2]_clock [a]_out"),
        ("[a]_clock [a]_out", "[a]_clock [ ]_out"),
        ["y", *"fire", "enter", "escape"],
        "no",
        ("3", "2"),
    ],
}


async def retype(user, text):
    for key in "ctrl+u", "ctrl+k":
        user.app.post_message(events.Key(key, None))
    user.app.post_message(events.Paste(text))
    await user.press("enter")


@pytest.mark.parametrize("name", bundled())
@in_event_loop
async def test_each_lesson_is_completed_by_keys_with_a_wrong_answer_on_the_way(pstep, name):
    async with debugging(open_lesson(name)) as user:
        for solution in SOLUTIONS[name]:
            assert "✓" not in user.screen
            assert "↓" not in user.screen.split("┛")[0], "the lesson's text is cut off"
            if isinstance(solution, list):
                await user.press(*solution)
            else:
                await user.press("enter")
                for wrong in solution[:1] if isinstance(solution, tuple) else ():
                    await retype(user, wrong)
                    assert "✓" not in user.screen
                    assert wrong in user.screen.splitlines()[-1]
                await retype(user, solution[1] if isinstance(solution, tuple) else solution)
            assert "✓" in user.screen
            await user.press("enter")
        assert "the end of this lesson" in user.screen
    assert [each["name"] for each in pstep("learn", "--list", "--json").json if each["done"]] == [
        name
    ]


def test_the_answers_of_the_lesson_on_modes_are_what_the_engine_does():
    lesson = open_lesson("modes")

    def model(mode):
        return load_text(lesson.model.recipe.sources[0].text, mode=mode)

    def following(mode):
        return len({repr(contents(final(model(mode), 1, seed))) for seed in range(80)})

    found = final(model("flat")).step, following("asynchronous"), following("minimally_parallel")
    assert [task.answers[0] for task in lesson.tasks[1:]] == list(map(str, found))


def test_the_result_in_the_lesson_on_spiking_is_what_the_engine_does(pstep):
    lesson = open_lesson("spiking")
    Path("m.psys").write_text(lesson.model.recipe.sources[0].text, encoding="utf-8")
    run = pstep("run", "m.psys", "--json").json
    assert run["trains"] == {"out": [0, 0, 1, 0, 1]}
    assert lesson.tasks[-1].answers[0] == str(run["result"])


@in_event_loop
async def test_the_planted_bug_is_found_as_the_lesson_says():
    Path("home").mkdir()
    Path("home/progress.json").write_text('{"equilibrium": {"task": 4, "step": 200}}')
    async with debugging(open_lesson("10")) as user:
        await user.press("tab")
        await user.answer("y", "<EXIT,1,3,1,1>")
        assert "RS_{5,45} in 0/1/S_{3,1} needs charge -, has 0" in user.screen


@in_event_loop
async def test_a_prediction_is_of_the_step_that_was_asked_for_however_far_one_has_looked():
    async with debugging(open_lesson("membranes")) as user:
        await user.answer("enter", "dish")
        await user.press("enter", "n", "enter")
        await retype(user, "[[fuel^2]_cell]_dish")
        assert "✓" in user.screen


@in_event_loop
async def test_a_question_that_is_cancelled_solves_no_task():
    Path("home").mkdir()
    Path("home/progress.json").write_text('{"charges": {"task": 2, "step": 1}}')
    async with debugging(open_lesson("charges")) as user:
        await user.press("y", "escape")
        assert "(3 of 4)" in user.screen
        assert "✓" not in user.screen


@in_event_loop
async def test_progress_is_remembered_and_one_lesson_leads_to_the_next():
    async with debugging("lessons") as user:
        await user.press("enter")
        await user.answer("enter", "3")
        await user.press("enter", "n", "enter")
    async with debugging(open_lesson("multisets")) as user:
        assert "(3 of 3)" in user.screen
        await user.press("enter")
        await retype(user, "[bun^3]_kitchen")
        await user.press("enter", "enter")
        assert "Maximal parallelism (1 of 4)" in user.screen


@pytest.mark.parametrize(
    "content",
    ["{", "[]", '{"multisets": {"task": "x", "step": -1}}', '{"multisets": {"task": 99}}', None],
)
@in_event_loop
async def test_a_progress_file_that_is_damaged_or_cannot_be_written_never_stops_a_lesson(content):
    if content is None:
        Path("home").write_text("a file, where a folder should be")
    else:
        Path("home").mkdir()
        Path("home/progress.json").write_text(content)
    async with debugging(open_lesson("multisets")) as user:
        await user.answer("enter", "3")
        await user.press("enter")
        assert "(2 of 3)" in user.screen


@in_event_loop
async def test_a_quiz_explains_a_mistyped_answer_and_follows_any_legal_step():
    Path("m.psys").write_text("init [a]_1\n[a -> b]_1\n[a -> c]_1")
    for choice in "bc":
        async with debugging(Lesson("", "Quiz", load("m.psys"))) as user:
            await user.press("enter")
            assert "Next: [a]_1^0" in user.screen
            await retype(user, "[d]_1")
            assert "Column 2: this model never produces the object d" in user.screen
            await user.press("delete", choice, "enter")
            assert user.app.screen.driver.session.cursor.configuration["1"].objects == {choice: 1}
            assert "halted, after 1 right" in user.screen


def test_a_quiz_and_slow_motion_as_commands(pstep, multiply_trace):
    answers = "[b^11 [a^13 k_1]_1 [ ]_2]_0", "[b_1^11 [a_1^6 k_2 m y_0 y_1^13]_1 [ ]_2]_0"
    judged = pstep(
        "quiz", "multiply", "--answer", answers[0], "--answer", answers[1], "--json"
    ).json
    assert ([each["verdict"] for each in judged["answers"]], judged["step"]) == (
        ["not maximal", "legal"],
        1,
    )
    assert "too large" in pstep("quiz", "energy-market").err
    assert "membrane 0 goes from 0 to +" in pstep("slow", multiply_trace, "--step", 3).out


@in_event_loop
async def test_slow_motion_shows_each_phase_on_the_diagram_and_then_takes_the_step():
    async with debugging(
        "init [a^3 [x]_2]_1\nA: [a^2]_1^0 -> [b]_1^+\nD: [x]_2 -> [y]_2 [z]_2"
    ) as user:
        await user.press("M")
        for shown in "a^3 A?", "a A←(a^2)", "│ a b", "0→+ ╮", "2 becomes two":
            assert shown in user.screen
            await user.press("right")
        assert "step 1 of 1" in user.screen


def resume(lesson, task, step):
    Path("home").mkdir()
    Path("home/progress.json").write_text(json.dumps({lesson: {"task": task, "step": step}}))
    return debugging(open_lesson(lesson), (120, 35))


@pytest.mark.parametrize(
    ("lesson", "task", "typed"),
    [
        ("charges", 0, "No."),
        ("charges", 0, "no"),
        ("charges", 0, " n"),
        ("multisets", 0, "3"),
        ("weak-priority", 0, "Twice!"),
        ("weak-priority", 1, "[half^2 rest]_1"),
        ("membranes", 3, "waste^2 [[heat^2]_cell]_dish"),
    ],
)
@in_event_loop
async def test_an_answer_can_be_typed_straight_away(lesson, task, typed):
    async with resume(lesson, task, 0) as user:
        before = user.app.screen.driver.view.cursor.number
        await user.press(*typed)
        assert user.app.screen.driver.view.cursor.number == before
        await user.press("enter")
        assert "✓" in user.screen


@in_event_loop
async def test_a_second_answer_is_typed_over_a_wrong_one():
    async with resume("charges", 0, 0) as user:
        await user.answer("", "yes")
        assert "'yes' is not the answer" in user.screen
        await user.answer("", "no")
        assert "✓" in user.screen


@in_event_loop
async def test_at_a_question_the_arrows_step_and_so_do_letters_in_another_pane():
    async with resume("multiplier", 0, 0) as user:
        await user.press("right", "right", "left", "tab", "n")
        assert "step 2 of" in user.screen


@pytest.mark.parametrize("coins", ["heads^3", "tails^3"])
@in_event_loop
async def test_a_student_is_told_of_their_branch_and_stays_in_it(coins):
    async with resume("nondeterminism", 0, 0) as user:
        await user.answer("", f"[{coins}]_1")
        driver = user.app.screen.driver
        assert ("yours goes on in branch 1" in user.screen) == (driver.view.branch == 1)
        await user.press("enter")
        assert driver.view.cursor.configuration["1"].objects == {coins[:-2]: 3}


@pytest.mark.parametrize(("keys", "task"), [([], 1), (["2", "enter", "enter"], 0)])
@in_event_loop
async def test_a_task_that_leaves_the_students_branch_says_so(keys, task):
    async with resume("weak-priority", task, 0) as user:
        await user.press("tab")
        await user.answer("=", "a in 1 = 9")
        await user.press(".", *keys)
        assert user.app.screen.driver.view.branch == 0
        assert "Your branch 1 is kept" in user.screen


LESSON = 'title = "Mine"\nmodel = """\ninit [a]_1\n[a -> b]_1\n"""\n\n[[tasks]]\ntext = "Step."\nreach = "b"\n'


@in_event_loop
async def test_a_lecturers_own_lesson_opens_by_path():
    Path("mine.toml").write_text(LESSON)
    async with debugging(open_lesson("mine.toml")) as user:
        await user.press("n", "enter")
        assert "the end of this lesson" in user.screen


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("[a -> b]_1", "[a -> b]_2", "mine.toml:4:1: no membrane has the label 2"),
        ('reach = "b"', 'reach = "c"', "mine.toml:9:1: task 1: reach is wrong"),
        ("reach", "raech", "mine.toml:9:1: task 1: raech is not a key here"),
        ('"Step."', '"Step.', "mine.toml:8:14"),
        ('reach = "b"', 'use = "fly"', "mine.toml:9:1: task 1: use cannot be fly"),
        (
            'reach = "b"',
            'reach = "b"\npredict = true',
            "mine.toml:10:1: task 1: predict is a second goal",
        ),
        ('text = "Step."\n', "", "mine.toml:7:1: task 1: text is missing"),
    ],
)
def test_a_broken_lesson_names_its_line(old, new, complaint):
    Path("mine.toml").write_text(LESSON.replace(old, new))
    with pytest.raises(PstepError) as caught:
        open_lesson("mine.toml")
    assert complaint in str(caught.value)
