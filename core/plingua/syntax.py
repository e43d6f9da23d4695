"""From P-Lingua text to a tree, unless the text uses something that pstep does not run."""

import re

from pstep.core.errors import Source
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
_VERSION_5 = re.compile(r"@include\b|@model\s*\(|\b(?:int|long|double)_t\b|\bsystem\s*::")
_OPERAND_BEFORE = re.compile(r"[\w)}][ \t]*$")
_OPERAND_AFTER = re.compile(r"//[ \t]*(?:\(|\w+[ \t]*(?=[-+*/%)};,<:{]))[^\n]*;")


_GRAMMAR = Grammar(__file__, _WORDS)


def _is_integer_division(text: str, at: int) -> bool:
    """`//` starts a comment, but between two operands it is version 4's sign."""
    line = text[text.rfind("\n", max(0, at - 2000), at) + 1 : at][-2000:]
    statement = line.rpartition(";")[2]
    is_in_formula = re.search(r"[=(]|\{[^}]*$|::", statement) and "def " not in statement
    ends_block = statement.rstrip().endswith("}") and "{" not in statement
    return bool(
        is_in_formula
        and not ends_block
        and _OPERAND_BEFORE.search(statement)
        and _OPERAND_AFTER.match(text, at)
    )


def parse(source: Source) -> tuple[Node, bool]:
    """The tree, and whether the text shows itself to be version 5."""
    code = code_of(source, _is_integer_division)
    refuse_features(source, code, _UNSUPPORTED)
    return _GRAMMAR.parse(source, code), bool(_VERSION_5.search(code))
