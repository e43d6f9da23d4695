"""Names from a model as matplotlib's text: never a formula, and never an empty box."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from matplotlib import rcParams
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font

_LONGEST = 60


class Lettering:
    """It finds installed fonts for the characters that the usual one lacks."""

    def __init__(self, texts: Iterable[str], embeds_glyphs: bool) -> None:
        self.style: dict[str, Any] = {"parse_math": False, "family": [*rcParams["font.family"]]}
        """To be passed with every such text."""
        wanted = set().union(*texts)
        lacking = {c for c in wanted if c.isprintable()} - _held(wanted, findfont(FontProperties()))
        for font in sorted(fontManager.ttflist, key=lambda font: font.name) if lacking else ():
            is_plain = font.style == "normal" and font.weight in (400, "normal")
            if is_plain and "Last Resort" not in font.name and (held := _held(lacking, font.fname)):
                self.style["family"].append(font.name)
                lacking -= held
        self._lacking = lacking if embeds_glyphs else set()

    def __call__(self, text: str) -> str:
        if len(text) > _LONGEST:
            text = f"{text[: _LONGEST // 2]}…{text[1 - _LONGEST // 2 :]}"
        return "".join(
            c if c.isprintable() and c not in self._lacking else f"<U+{ord(c):04X}>" for c in text
        )


def _held(characters: set[str], path: str) -> set[str]:
    with suppress(OSError, RuntimeError):
        font = get_font(path)
        return {character for character in characters if font.get_char_index(ord(character))}
    return set()
