"""Reading a regular expression over the letter `a`, in the spellings of other tools."""

import re
from typing import NamedTuple

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.model.counts import Counts
from pstep.core.model.numbers import digits, read_integer
from pstep.core.model.rules import Guard


class Unreadable(PstepError):
    """A fault in a short text, whose place in a file only the caller knows."""

    def __init__(self, message: str, offset: int, hint: str = "") -> None:
        super().__init__(message, hint=hint)
        self.offset = offset


class Spelling(NamedTuple):
    """A pattern for each part of an expression."""

    space: str
    letter: str
    nothing: str
    union: str
    opening: str
    closing: str
    repeat: str
    """It has a sign, a number, or two bounds with a comma."""
    factor: str = "(?!)"
    """A number before a letter, as in `2a`."""


_BOUNDS = r"\{[0-9]+(?:,[0-9]*)?\}"
_EXPONENT = r"(?:[0-9]+|[*+∗]|\\ast|\\star)"
SNAPSE = Spelling(
    space=r"(?:\s|\\[ ,;:!]|~|\$|\\q?quad|\\cdot)*",
    letter="a",
    nothing=r"\\lambda|λ|\\(?:var)?epsilon|ε",
    union=r"[|U∪]|\\cup|\\mid|\\vert",
    opening=r"(?:\\left\s*)?\(|\{",
    closing=r"(?:\\right\s*)?\)|\}",
    repeat=rf"\^\s*(?:{_EXPONENT}|\{{\s*{_EXPONENT}\s*\}})|[*+?∗]|{_BOUNDS}",
    factor=r"[0-9]+(?=\s*a)",
)
"""WebSnapse's LaTeX, and the plain text of Snapse and the first two WebSnapses."""
JAVA = Spelling(
    space="",
    letter=r"[a.]|\\[wSD]|\[a(?:-[a-z])?\]",
    nothing=r"(?:\A|(?<=\|))(?:\^|\\A)|(?:\$|\\[zZ])(?=\||\Z)|(?=[|)]|\Z)",
    union=r"\|",
    opening=r"\((?:\?:|\?<[a-zA-Z][a-zA-Z0-9]*>|(?!\?))",
    closing=r"\)",
    repeat=rf"(?:[*+?]|{_BOUNDS})(?!\+)\??",
)
"""A lazy repeat matches the same words as a greedy one. A possessive one does not."""
_SIGNS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


class Reader:
    """Reads from left to right. The text of a guard is its spelling without LaTeX."""

    def __init__(self, text: str, spelling: Spelling) -> None:
        self.text = text
        self.spelling = spelling
        self.at = 0

    def sees(self, pattern: str) -> re.Match[str] | None:
        return re.compile(f"(?>{self.spelling.space})({pattern})").match(self.text, self.at)

    def take(self, pattern: str) -> str | None:
        if found := self.sees(pattern):
            self.at = found.end()
        return found[1] if found else None

    def need(self, pattern: str, what: str) -> str:
        if (found := self.take(pattern)) is None:
            raise self.expected(what)
        return found

    def expected(self, what: str, hint: str = "") -> Unreadable:
        self.take("")
        found = self.sees(r"\\[a-zA-Z]+|(?s:.)")
        instead = f"not '{found[1]}'" if found else "but nothing follows"
        return Unreadable(f"expected {what}, {instead}", self.at, hint)

    def expression(self, depth: int = 0) -> Guard:
        limits.check("nesting", depth)
        choices = [self._sequence(depth)]
        while self.take(self.spelling.union):
            choices.append(self._sequence(depth))
        counts = Counts(each for choice in choices for each in choice.counts.progressions())
        return Guard(counts, "|".join(choice.text for choice in choices))

    def _sequence(self, depth: int) -> Guard:
        spelling = self.spelling
        more = "|".join((spelling.letter, spelling.factor, spelling.opening, spelling.nothing))
        counts, text = self._repeated(depth)
        while (found := self.sees(more)) and found[1]:
            following = self._repeated(depth)
            counts, text = counts + following.counts, text + following.text
        return Guard(counts, text)

    def _repeated(self, depth: int) -> Guard:
        counts, text = self._atom(depth)
        is_power = text.startswith("a^")
        while repeat := self.take(self.spelling.repeat):
            if repeat.startswith("^"):
                repeat = re.sub(r"[{}\s]", "", repeat)
            repeat = re.sub(r"\\ast|\\star|∗", "*", repeat)
            if repeat == "?" and is_power and text[-1] in "*+?}":
                continue  # It makes the repeat before it lazy.
            counts = counts.repeated(*self._bounds(repeat))
            text, is_power = (f"({text})" if is_power else text) + repeat, True
        return Guard(counts, text)

    def _bounds(self, repeat: str) -> tuple[int, int | None]:
        numbers = [read_integer(number) for number in re.findall("[0-9]+", repeat)]
        if not numbers:
            return _SIGNS[repeat.lstrip("^")[0]]
        if numbers[0] > numbers[-1]:
            raise Unreadable(f"the bounds {repeat} are in the wrong order", self.at - len(repeat))
        return numbers[0], None if ",}" in repeat else numbers[-1]

    def _atom(self, depth: int) -> Guard:
        spelling = self.spelling
        if factor := self.take(spelling.factor):
            count = read_integer(factor)
            # `3a+` is `aaa+` to WebSnapse: the last letter alone is repeated.
            if count and self.sees(r"a\s*[*+]"):
                count -= 1
            else:
                self.take(spelling.letter)
            text = "a" * count if count < 2 else f"a^{digits(count)}"
            return Guard(Counts.of(count), text or "λ" * (factor != "1"))
        if self.take(spelling.letter):
            return Guard(Counts.of(1), "a")
        if opening := self.take(spelling.opening):
            counts, text = self.expression(depth + 1)
            is_brace = opening == "{"
            if bool(self.sees(r"\}")) != is_brace or not self.take(spelling.closing):
                raise self.expected("'}'" if is_brace else "')'")
            return Guard(counts, text if text == "a" and is_brace else f"({text})")
        if (nothing := self.take(spelling.nothing)) is not None:
            if nothing and depth and spelling is JAVA:
                raise Unreadable("pstep reads ^ and $ only outside brackets", self.at - 1)
            return Guard(Counts.of(0), "λ")
        raise self.expected("'a' or '('")
