import json
from pathlib import Path
from threading import Event

import pytest

from pstep.core import PstepError, load_text
from pstep.core.loading.loader import rebuild
from pstep.snapshots import record
from pstep.snapshots.format import rebuilding, store
from tests.driving import debugging, in_event_loop
from tests.runs import PROJECT
from tests.spiking_files import websnapse

SLOW = PROJECT / "tests/data/slow-neuron.psys"
STAR = """neuron hub: a
    a -> a
neuron n_i for i in 1..70:
synapses (hub, n_i, 3) for i in 1..70
"""
OLD_WEBSNAPSE = """<content>
<p><id>p</id><rules>a+/a->a;0</rules><startingSpikes>3</startingSpikes><out>q</out></p>
<q><id>q</id><rules>a/a->a;3</rules><startingSpikes>1</startingSpikes></q>
</content>"""


async def click_on(user, text):
    y, line = next((y, line) for y, line in enumerate(user.screen.split("\n")) if text in line)
    await user.pilot.click(offset=(line.index(text), y))
    await user.settle()


@in_event_loop
async def test_the_picture_tells_a_step_without_colour():
    async with debugging(SLOW) as user:
        assert "│ 01 " in user.screen
        assert "▶" not in user.screen
        await user.press("n")
        for text in "━✗╎ λ ✗1", "closed 2", "│ 1  ", "Neurons (3)", "output 2  0":
            assert text in user.screen
        await click_on(user, "╎ λ")
        assert "Neuron 2  closed, opens in step 3" in user.screen
        assert "will emit 1  lost 1" in user.screen
        assert not {"charge", "delay", "pending"} & set(user.screen.replace("=", " ").split())
        await user.press("n", "n")
        assert "│ 001 " in user.screen
        await user.press("p")
        assert "│ 00 " in user.screen


@in_event_loop
async def test_a_large_network_shows_the_neighbours_of_the_selected_neuron():
    async with debugging(STAR) as user:
        await user.press("n")
        assert "Network around hub" in user.screen
        assert "… 62 more" in user.screen
        await click_on(user, "n_2 a^3")
        assert "Network around n_2" in user.screen
        assert "hub λ ×3━━▶║ a^3" in user.screen


@in_event_loop
async def test_slow_motion_and_the_preview_show_where_spikes_go():
    async with debugging(SLOW, (120, 35)) as user:
        await user.press(">")
        assert "lost at a closed neuron: a at 2" in user.screen
        assert "closed, opens in 2 steps" in user.screen
        await user.press("escape", "M")
        assert "slow?" in user.screen
        assert "✗" not in user.screen
        await user.press("right", "right")
        assert "━✗╎" in user.screen


@in_event_loop
async def test_a_tissue_shows_its_links():
    async with debugging("init [a]_1 [b]_2\n(1, a/b, 2)\n") as user:
        assert "Tissue" in user.screen
        assert "║◁─" in user.screen
        await user.press("n")
        assert "║◀━" in user.screen


@in_event_loop
async def test_the_raster_jumps_and_is_exported():
    async with debugging(SLOW) as user:
        await user.press("end", "home", "V", "down", "enter")
        await user.sees("step 3 of")
        await click_on(user, "✗░░✗")
        await user.sees("step 1 of")
        await user.answer("S", "r.svg")
        await user.press("s")
        await user.sees("Exported to r.svg")
        assert "closed" in Path("r.svg").read_text(encoding="utf-8")
    async with debugging("multiply") as user:
        await user.press("V")
        assert "not a spiking system" in user.screen


@in_event_loop
async def test_a_loss_that_websnapse_would_not_have_is_warned_of_once():
    Path("old.xmp").write_text(OLD_WEBSNAPSE)
    async with debugging("old.xmp") as user:
        await user.press("n")
        assert "a spike is lost at the closed neuron q" in user.screen
        await user.press("n")
        assert "✗1" in user.screen
        assert "Warning" not in user.screen


@in_event_loop
async def test_a_file_of_one_line_shows_its_rules_and_not_that_line():
    rules = ["a\\to a;0"] * 8 + ["a\\to a;7"]
    neurons = [
        {"id": f"n{n}", "type": "regular", "content": 1, "rules": [rule]}
        for n, rule in enumerate(rules)
    ]
    Path("m.json").write_text(json.dumps({"neurons": neurons, "synapses": []}))
    async with debugging("m.json", (120, 35)) as user:
        await user.press("n")
        assert "in 8 neurons  a -> a;0" in user.screen
        await user.answer("m", "n8")
        await user.press("l")
        assert "to a;7" in user.screen
        await user.press("enter")
        assert "Breakpoint set: fired(n8.1)" in user.screen


@in_event_loop
async def test_questions_about_a_closed_neuron_lead_to_its_lost_spikes():
    async with debugging(SLOW, (100, 30)) as user:
        await user.press("n", "n", "down")
        await user.answer("o", "a")
        assert "lost" in user.screen.split("Origin of a")[1].split("\n")[1]
        await user.press("escape")
        await user.answer("y", "a in 2")
        await user.press("down", "down", "enter")
        assert "lost" in user.screen.split("\n")[-2]
        await user.answer("y", "slow")
        await user.press("enter")
        assert "slow closed 2 in step 1" in user.screen
        await user.press("l")
        assert "Network" in user.screen
        await user.answer("=", "charge = +")
        assert "a neuron has no charge" in user.screen


TISSUE = "init [a]_1 [b]_2\n(1, a/b, 2)\n"
ONE_LINE = websnapse({"i": "101", "n": [1, "a->a;1"], "o": None}, [("i", "n"), ("n", "o")])


@pytest.mark.parametrize(("text", "title"), [(TISSUE, "Tissue"), (ONE_LINE, "Network")])
@in_event_loop
async def test_a_replay_does_not_wait_for_its_sources_to_compile(monkeypatch, text, title):
    record(load_text(text), "t.ptrace", 0, 5)
    may_finish = Event()
    slowly = lambda recipe: may_finish.wait(20) and rebuild(recipe)  # noqa: E731
    monkeypatch.setattr(rebuilding, "rebuild", slowly)
    monkeypatch.setattr(store, "rebuild", pytest.fail)
    async with debugging("t.ptrace") as user:
        await user.press("n")
        assert "step 1 of" in user.screen
        assert title not in user.screen
        may_finish.set()
        await user.sees(title)


@pytest.mark.parametrize("text", [TISSUE, ONE_LINE.replace("\n", "")])
@in_event_loop
async def test_a_replay_is_whole_though_its_sources_no_longer_compile(monkeypatch, text):
    def refuse(_):
        raise PstepError("refused")

    record(load_text(text), "t.ptrace", 0, 5)
    for module in rebuilding, store:
        monkeypatch.setattr(module, "rebuild", refuse)
    async with debugging("t.ptrace") as user:
        for key in "down", "n", "l", "v", "end":
            await user.press(key)
            assert "refused" not in user.screen
        assert "halted" in user.screen
        await user.answer("y", "*")
        await user.sees("refused")


@in_event_loop
async def test_a_replay_goes_on_past_its_end_with_the_input_that_it_was_given():
    record(load_text(ONE_LINE, inputs={"i": "0001"}), "t.ptrace", 0, 1)
    async with debugging("t.ptrace", (120, 35)) as user:
        await user.press("c")
        await user.sees("output o  010001")
