"""From P-Lingua text to a tree, unless the text uses something that pstep does not run."""

import re
from contextlib import suppress

from pstep.core.errors import PstepError, Source
from pstep.core.parsing.comments import code_of, refuse_features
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
_KIND = r"@(?:model|variant)\s*<\s*(\w*?(?:{})\w*)"
_UNSUPPORTED = {
    "spiking systems": _KIND.format("[sS]piking|snp|SNP") + r"|@(?:marcs|minst|mast[fh])\b",
    "spiking systems, with their regular expressions": r"\brexp_t\b",
    "stochastic rates": _KIND.format("[sS]tochastic"),
    "kernel P systems": _KIND.format("[kK]ernel"),
    "numerical P systems": _KIND.format("enps|ENPS|[nN]umerical"),
    "energy models": _KIND.format("[eE]nergy"),
    "fuzzy P systems": _KIND.format("[fF]uzzy"),
    "regenerative P systems": _KIND.format("regenerative"),
    "guards, as in kernel and guarded P systems": _KIND.format("guarded") + r"|@guard\b",
}
_VERSION_5 = re.compile(
    r"@include\b|@model\s*\(|\b(?:int|long|double)_t\b|\bsystem\s*::"
    r"|[;{}]\s*(?:(?:if|while|for)\s*\(|return\b[^;\[]*;)"
)
_KEYWORD = re.compile(
    r'"[^"\n]*"|(@(?:model|variant|mu|ms[12]?|d|debug|floor|ceil|round|log|max0|cos|sin|pi)\b'
    r"|\b(?:def|call|let)(?=\s+[\w$]))|(@msInfEnv)",
    re.IGNORECASE,
)
_SURELY_COMMENT = re.compile(r"(?m)(?:^|[;,{>\]])[ \t]*÷")
_OPERAND_BEFORE = re.compile(r"[\w)}][ \t]*$")
_OPERAND_AFTER = re.compile(
    r"//[ \t]*(?:\(|@(?:floor|ceil|round|log)\b|\w+(?:\.[0-9]+)?[ \t]*(?=[-+*/%^)};,<:{]))[^\n]*;"
)
_TIGHT = re.compile(r"(?<=[\w)}])//(?:\(|[0-9]|\w+[-+*/%^)},<:{])")
_GRAMMAR = Grammar(__file__, _WORDS)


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


def parse(source: Source, is_version_5: bool) -> tuple[Node, bool]:
    """The tree, and whether the model is now known to be version 5.

    In version 5 `//` starts a comment, and in version 4 it divides. Version 4 files with such
    comments exist too, and there each `//` is judged by what stands around it.
    """
    code = code_of(source, _looks_like_division)
    if is_version_5 or _VERSION_5.search(code):
        code = code_of(source) if "÷" in code else code
        refuse_features(source, code, _UNSUPPORTED)
        return _GRAMMAR.parse(source, code), True
    code = _with_plain_keywords(code)
    refuse_features(source, code, _UNSUPPORTED)
    if "//" in source.text:
        with suppress(PstepError):
            all_divide = code_of(source, lambda text, at: True)
            if not _SURELY_COMMENT.search(all_divide):
                return _GRAMMAR.parse(source, _with_plain_keywords(all_divide)), False
    return _GRAMMAR.parse(source, code), False
