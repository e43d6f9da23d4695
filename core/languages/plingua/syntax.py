"""From P-Lingua text to a tree, unless the text uses something that pstep does not run."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from pstep.core.errors import Position, PstepError, Source, position_at
from pstep.core.languages.plingua.unsupported import EXPLAINING, NEVER_RUN, family_of_kind
from pstep.core.parsing.c_comments import code_of, refuse_features, unsupported
from pstep.core.parsing.grammar import Grammar
from pstep.core.parsing.trees import Node

_WORDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "ARROW": "'-->'",
    "ANGLED": "a kind such as <transition>",
    "ORDER": "'<='",
    "EMPTY": "'#'",
    "UPDATE": "'+='",
}
_KIND = re.compile(r"@(?:model|variant)\s*<\s*(\w+)", re.IGNORECASE)
_TEXTBOOK = {
    r"\([^()\[\];]*,\s*(?:out|here|in[\w{}' ]*)\s*\)": (
        "P-Lingua has no pairs of an object and a target. It sends out with [a]'2 --> p []'2, "
        "and in with [a []'2 --> [p]'2]'1. What stays needs no target."
    ),
    r"(?<=[\w}])\^": "P-Lingua writes three copies of a as a*3, and a power of them as a*(2^n).",
}
_VERSION_5 = re.compile(
    r"@include\b|@model\s*\(|\b(?:int|long|double)_t\b|\bsystem\s*::"
    r"|[;{}]\s*(?:(?:if|while|for)\s*\(|return\b[^;\[]*;)"
)
_KEYWORD = re.compile(
    r'"[^"\n]*"|(@(?:model|variant|mu|ms[12]?|d|debug|floor|ceil|round|log|max0|cos|sin|pi|property)\b'
    r"|\b(?:def|call|let)(?=\s+[\w$]))|(@msInfEnv)",
    re.IGNORECASE,
)
_SURELY_COMMENT = re.compile(r"(?m)(?:^|[;,{>\]])[ \t]*÷")
_OPERAND_BEFORE = re.compile(r"[\w)}][ \t]*$")
_OPERAND_AFTER = re.compile(
    r"//[ \t]*(?:\(|@(?:floor|ceil|round|log)\b|\w+(?:\.[0-9]+)?[ \t]*(?=[-+*/%^)};,<:{]))[^\n]*;"
)
_TIGHT = re.compile(r"(?<=[\w)}])//(?:\(|[0-9]|\w+[-+*/%^)},<:{])")


class Dialect(NamedTuple):
    grammar: Grammar
    never_run: Mapping[str, str]


PLAIN = Dialect(Grammar(__file__, _WORDS), NEVER_RUN)


def is_spiking(source: Source) -> bool:
    if "spiking_psystems" not in source.text.lower():
        return False
    found = _KIND.search(code := _without_strings(code_of(source)))
    is_defined = re.search(r"@model\s*\(", code)
    return bool(found and found[1].lower() == "spiking_psystems" and not is_defined)


def _looks_like_division(text: str, at: int) -> bool:
    line = text[text.rfind("\n", max(0, at - 2000), at) + 1 : at][-2000:]
    statement = line.rpartition(";")[2]
    is_in_formula = re.search(r"[=(<]|\{[^}]*$|::", statement) and "def " not in statement
    ends_block = statement.rstrip().endswith("}") and "{" not in statement
    return bool(
        is_in_formula
        and not ends_block
        and _OPERAND_BEFORE.search(statement)
        and (_OPERAND_AFTER.match(text, at) or _TIGHT.match(text, at))
    )


def _with_plain_keywords(code: str) -> str:
    """Version 4 takes its keywords in any case."""
    return _KEYWORD.sub(lambda m: m[1].lower() if m[1] else "@msInfEnv" if m[2] else m[0], code)


def parse(
    source: Source, is_version_5: bool, is_included: bool, dialect: Dialect = PLAIN
) -> tuple[Node, bool]:
    """The tree, and whether the model is now known to be version 5.

    In version 5 `//` starts a comment, and in version 4 it divides. Version 4 files with such
    comments exist too, and there each `//` is judged by what stands around it.
    """
    code = code_of(source, _looks_like_division)
    is_version_5 = is_version_5 or bool(_VERSION_5.search(code))
    if is_version_5:
        code = code_of(source) if "÷" in code else code
    else:
        code = _with_plain_keywords(code)
    refuse_features(source, _without_strings(code), dialect.never_run)
    if not is_version_5 and "//" in source.text:
        with suppress(PstepError):
            all_divide = code_of(source, lambda text, at: True)
            if not _SURELY_COMMENT.search(all_divide):
                return dialect.grammar.parse(source, _with_plain_keywords(all_divide)), False
    try:
        return dialect.grammar.parse(source, code, keep=is_included), is_version_5
    except PstepError as error:
        if error.position and (hint := _textbook_hint(code, error.position)):
            error.hint = hint
        raise


def refuse_by_family(source: Source, is_defined: Callable[[str], bool]) -> None:
    """For a file that could not be compiled: refuse it by its family, if its kind or its forms
    show one. A kind that the model defines can have any name."""
    try:
        code = _without_strings(code_of(source))
    except PstepError:
        return
    if found := _KIND.search(code):
        is_own = is_defined(found[1]) or re.search(rf"@model\s*\(\s*{found[1]}\s*\)", code)
        if not is_own and (family := family_of_kind(found[1])):
            raise unsupported(family).at(position_at(source, found.start(1)))
    refuse_features(source, code, EXPLAINING)


def _without_strings(code: str) -> str:
    return re.sub(r'"[^"\n]*"', lambda found: f'"{" " * (len(found[0]) - 2)}"', code)


def _textbook_hint(code: str, position: Position) -> str | None:
    """How P-Lingua writes what the text has at this place in the notation of papers."""
    line = code.split("\n")[position.line - 1]
    for form, hint in _TEXTBOOK.items():
        if any(m.start() < position.column <= m.end() for m in re.finditer(form, line)):
            return hint
    return None
