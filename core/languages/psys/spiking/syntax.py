"""Parsing a file with spiking statements, and saying what is wrong with one that cannot be read."""

import re
from functools import cache

from pstep.core.errors import Position, PstepError, Source
from pstep.core.languages.psys.keywords import NEURON
from pstep.core.parsing.grammar import Grammar
from pstep.core.parsing.trees import Node, position_of

_WORDS = {
    "_NEURON": "'neuron'",
    "_SYNAPSES": "'synapses'",
    "_INPUT": "'input'",
    "_OUTPUT": "'output'",
    "ANY": "'*'",
    "DIVISION": "'/'",
    "UNION": "'|'",
    "COUNTS": "a spike train",
}
_FEATURES = {
    "anti-spikes": r"\\bar|\\overline|[¬~¯‾!-]a\b|a[\u0304\u0305¯‾]",
    "astrocytes": r"(?i)^[\t ]*ast(?:ro(?:cytes?)?)?(?:\b|_)",
    "neuron division or budding": r"\[[^][]*\][^][]*(?:\|\||[∥‖/])\s*\[",
}
_OUTSIDE = "The rules of a neuron are indented under a line like: neuron 1: a^2"


def unsupported(feature: str, position: Position | None) -> PstepError:
    return PstepError(f"pstep does not run spiking systems with {feature}", position)


@cache
def _grammar(base: Grammar) -> Grammar:
    words = {**base.words, **_WORDS}
    return Grammar(__file__, words, has_indented_blocks=True, continues=base)


def parse(base: Grammar, source: Source, text: str) -> Node:
    """`text` has the keywords marked."""
    try:
        tree = _grammar(base).parse(source, text)
    except PstepError as error:
        raise _explained(error, text.split("\n")) from None
    for node in tree.children if NEURON in text else ():
        if node.data == "unnamed_rule":  # With no colon, the line reads as a row of objects.
            at = position_of(source, node)
            if re.search(_FEATURES["astrocytes"], text.split("\n")[at.line - 1]):
                raise unsupported("astrocytes", at)
            break
    return tree


def _explained(error: PstepError, lines: list[str]) -> PstepError:
    if not error.position:
        return error
    *above, line = [each.partition("#")[0] for each in lines[: error.position.line]]
    header = _enclosing_neuron(above, line)
    neuron = written_label(error.position._replace(line=header)) if header else ""
    for feature, sign in _FEATURES.items():
        if re.search(sign, line):
            return in_neuron(unsupported(feature, error.position), neuron)
    if neuron and line[error.position.column - 1 :].startswith("["):
        error.message = "brackets are for membranes, and pstep does not run neuron division"
        error.hint = "Write a rule like a^2/a -> a; 1, and group with ( ) in a regular expression."
    elif neuron:
        error.hint += "\nRules look like a(aa)*/a^2 -> a; 1 or a^2 -> λ."
    elif NEURON in line:
        error.hint += f"\n{_OUTSIDE}"
    elif re.search("->|→|⟶", line) and not re.search("[\ue000-\ue004]", line):
        error.hint = _OUTSIDE
    error.hint = error.hint.strip()
    return in_neuron(error, neuron)


def _enclosing_neuron(above: list[str], line: str) -> int | None:
    """The number of its first line."""
    depth = _indentation(line)
    for number, other in reversed(list(enumerate(above, 1))):
        if other.strip() and _indentation(other) < depth:
            if NEURON in other:
                return number
            depth = _indentation(other)
    return None


def written_label(header: Position) -> str:
    line = header.source.text.split("\n")[header.line - 1].partition("neuron")[2]
    return re.split(r"[:#]|\s(?:for|if)\s", line)[0].strip()


def _indentation(line: str) -> int:
    return len(line[: len(line) - len(line.lstrip())].replace("\t", "    "))


def in_neuron(error: PstepError, label: str) -> PstepError:
    if label:
        error.message = f"in a rule of the neuron {label}: {error.message}"
        error.args = (error.message,)
    return error
