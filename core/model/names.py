"""Names of objects, labels and rules.

A name is its printed form, a plain string. Its parts are recovered when they are needed, the same
way for the spelling of every language: `y_{3,0}`, `y{3,0}` and `y[3][0]` all split alike.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pstep.core.model.numbers import digits, read_integer

Index = int | str


class Unknown(NamedTuple):
    """A value that is found at run time: a variable, or a formula over such variables."""

    text: str
    is_variable: bool = False

    def __str__(self) -> str:
        return self.text

    @staticmethod
    def formula(left: object, sign: str, right: object) -> "Unknown":
        def operand(value: object) -> str:
            compound = isinstance(value, Unknown) and not value.is_variable
            return f"({value})" if compound else str(value)

        return Unknown(f"{operand(left)}{sign}{operand(right)}")


class Template(str):
    """A name with unknown indices. It prints as written, and stands for many names."""

    base: str
    indices: tuple[Index | Unknown, ...]
    spelling: "Spelling"

    def with_wildcards(self) -> str:
        """The name as a user would type it, with `*` for each unknown."""
        indices = ["*" if isinstance(index, Unknown) else index for index in self.indices]
        return join(self.base, indices, self.spelling)

    def stands_for(self, name: str) -> bool:
        return self.admits(*split(name))

    def admits(self, base: str, indices: Sequence[Index | Unknown]) -> bool:
        """Whether some value of the unknowns gives a name with these parts."""
        if base != self.base or len(indices) != len(self.indices):
            return False
        for mine, theirs in zip(self.indices, indices, strict=True):
            if mine != theirs and type(mine) is not Unknown and type(theirs) is not Unknown:
                return False
        return True


Spelling = Callable[[str, Sequence[str]], str]


def paper_spelling(base: str, indices: Sequence[str]) -> str:
    """`rem`, `k_1`, `y_{3,0}`, or with no base `<EXIT,1,3>`."""
    if not base:
        return f"<{','.join(indices)}>"
    if len(indices) == 1 and indices[0].replace("_", "").replace("'", "").isalnum():
        return f"{base}_{indices[0]}"
    return f"{base}_{{{','.join(indices)}}}" if indices else base


def join(base: str, indices: Sequence[Index | Unknown], spelling: Spelling = paper_spelling) -> str:
    name = spelling(base, [digits(i) if isinstance(i, int) else str(i) for i in indices])
    if Unknown not in map(type, indices):
        return name
    template = Template(name)
    template.base, template.indices, template.spelling = base, tuple(indices), spelling
    return template


_INDEXED = re.compile(r"(.*?)_?(?:\{(.*)\}|<(.*)>|\[(.*)\])")
_BRACKET = re.compile(r"[{}<>\[\]]")
_INTEGER = re.compile(r"-?[0-9]+")


@lru_cache(maxsize=1 << 16)
def split(name: str) -> tuple[str, tuple[Index, ...]]:
    """The base and the indices of a name."""
    if match := _INDEXED.fullmatch(name):
        base, braced, angled, squared = match.groups()
        parts = split_outside_brackets(braced or angled or (squared or "").replace("][", ","), ",")
    else:
        base, _, index = name.partition("_")
        if not (base and index):
            return name, ()
        parts = [index]
    return base, tuple(read_integer(p) if _INTEGER.fullmatch(p) else p for p in parts)


def with_wildcards(name: str) -> str:
    return name.with_wildcards() if isinstance(name, Template) else name


def parts(name: str) -> tuple[str, tuple[Index | Unknown, ...]]:
    """Like `split`, for a name that may be a template."""
    return (name.base, name.indices) if isinstance(name, Template) else split(name)


def family(name: str) -> tuple[str, int]:
    """What the names that differ only in the values of their indices have in common."""
    base, indices = parts(name)
    return base, len(indices)


def split_outside_brackets(text: str, separator: str) -> list[str]:
    if not _BRACKET.search(text):
        return list(map(str.strip, text.split(separator)))
    pieces, depth, start = [], 0, 0
    for at, character in enumerate(text):
        depth += (character in "{<[") - (character in "}>]")
        if character == separator and depth == 0:
            pieces.append(text[start:at].strip())
            start = at + 1
    return [*pieces, text[start:].strip()]


def listed(names: Iterable[str], most: int = 4, separator: str = ", ") -> str:
    """The first few of the distinct names, and how many are left out."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return separator.join(distinct[:most]) + more


_RUNS = re.compile(r"([0-9]+)|([^\W0-9_]+)")
_AFTER_NUMBERS = 0x10FFFF


@lru_cache(maxsize=1 << 16)
def natural_key(name: str) -> str:
    """Sorts `p_2` before `p_10`, and tuples after plain names.

    Texts are the quickest to compare, so a number's length stands before it as one character.
    """
    runs = [
        chr(min(len(number), _AFTER_NUMBERS - 1)) + number
        if number
        else f"{_AFTER_NUMBERS:c}{word.lower()}\0"
        for number, word in _RUNS.findall(name)
    ]
    return f"{name.startswith('<'):d}{''.join(runs)}\0{name}"
