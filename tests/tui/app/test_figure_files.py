import sys
from pathlib import Path

from tests.driving import debugging, in_event_loop


@in_event_loop
async def test_export_offers_the_drawing_and_the_plots(monkeypatch):
    async with debugging("multiply") as user:
        await user.answer("w", "count(rem)")
        await user.press(*"nnnn")
        await user.answer("S", "a.svg")
        assert "m membranes   r rules   w watches   c carpet" in user.screen
        await user.press("w")
        await user.sees("Exported to a.svg")
        assert "count(rem)" in Path("a.svg").read_text(encoding="utf-8")
        await user.answer("S", "a.tex rules")
        assert "d^{11}" in (tikz := Path("a.tex").read_text()) and "{RS}_{25}" in tikz
        await user.answer("S", "a.svg carpet 2-3")
        assert "Replace it?" in user.screen
        await user.press("y")
        await user.sees("Exported to a.svg")
        assert "RS_9" in (svg := Path("a.svg").read_text(encoding="utf-8")) and "RS_7" not in svg
        await user.answer("S", "b.png game")
        assert "no game to plot" in user.screen
        await user.press("escape")
        monkeypatch.setitem(sys.modules, "matplotlib", None)
        await user.answer("S", "b.png")
        await user.press("c")
        await user.sees("pip install")
        assert not Path("b.png").exists()


@in_event_loop
async def test_a_game_is_plotted():
    async with debugging("hawk-dove") as user:
        await user.answer("S", "a.svg game")
        await user.sees("Exported to a.svg")
        assert "share (%)" in Path("a.svg").read_text(encoding="utf-8")


@in_event_loop
async def test_a_spiking_systems_drawing_is_offered_as_its_network():
    async with debugging("spiking-multiples") as user:
        for name, key in ("n.svg", "n"), ("m.svg", "m"):
            await user.answer("S", name)
            assert "n network   r rules" in user.screen
            assert "membranes" not in user.screen
            await user.press(key)
            await user.sees(f"Exported to {name}")
        await user.answer("S", "typed.svg network")
        await user.sees("Exported to typed.svg")
        assert len({Path(f"{name}.svg").read_bytes() for name in ("n", "m", "typed")}) == 1
