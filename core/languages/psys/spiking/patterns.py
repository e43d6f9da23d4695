"""Regular expressions over `a`, such as `a(aa)^+` or `a^{2*i}`, whose exponents are expressions."""

import re
from collections.abc import Sequence
from functools import reduce
from operator import add, or_

from pstep.core.errors import Position, PstepError
from pstep.core.languages.psys import values
from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.spiking.syntax import unsupported
from pstep.core.languages.psys.values import Scope, Value
from pstep.core.model.counts import Counts
from pstep.core.model.multiset import power
from pstep.core.model.network import SPIKE
from pstep.core.model.rules import Guard
from pstep.core.parsing.trees import Node, Token, position_of

_ANTI_SPIKE = r"[āáàãâä]|a'|a_?bar|anti"


def natural(value: Value) -> int:
    if values.integer(value) < 0:
        raise PstepError(f"this cannot be negative, and is {values.described(value)}")
    return int(value)


class Pattern:
    def __init__(self, expressions: Expressions, node: Node) -> None:
        self._node = node
        self._source = expressions.source
        self.position = position_of(self._source, node)
        self._powers = node.find("repeated")
        self._exponents = [expressions.checked(n.children[1], natural) for n in self._powers]
        self._known: dict[tuple[int, ...], Guard] = {}
        for part in node.find("letters", "closure", "raised_closure"):
            self._check(part.data, part.children[-1])

    def _check(self, kind: str, token: Token) -> None:
        position = position_of(self._source, token)
        if token == "-" or re.search(_ANTI_SPIKE, token):
            raise unsupported("anti-spikes", position)
        if kind == "letters" and token.strip(SPIKE) and token != "λ":
            hint = "Write a, a^3 or λ, and in a regular expression also ( ) * + |."
            raise PstepError(f"a neuron holds only spikes, and {token} is none", position, hint)
        if kind == "closure" and token == "+" and self._follows_space(position):
            hint = "Write a^+ for one or more, and a | aa for a union."
            raise PstepError("a + after a space could mean two things", position, hint)

    def _follows_space(self, position: Position) -> bool:
        return self._source.text.split("\n")[position.line - 1][position.column - 2].isspace()

    def guard(self, scope: Scope) -> Guard:
        """The counts that match in this scope, and the text with its exponents filled in."""
        key = tuple([exponent(scope) for exponent in self._exponents])
        if key not in self._known:
            try:
                self._known[key] = _guard(self._node, dict(zip(self._powers, key, strict=True)))
            except PstepError as error:
                raise error.at(self.position) from None
        return self._known[key]

    def spikes(self, scope: Scope, hint: str = "") -> tuple[int, str]:
        """The one count that it stands for, and its text."""
        counts, text = self.guard(scope)
        (count, period), *others = counts.progressions()
        if period or others:
            message = f"one number of spikes is needed here, and {text} stands for several"
            raise PstepError(message, self.position, hint)
        return count, text


def _guard(node: Node, exponents: dict[Node, int]) -> Guard:
    first, *rest = node.children
    if node.data == "letters":
        return Guard(Counts.of(first.count(SPIKE)), str(first))
    if node.data == "group":
        counts, text = _guard(rest[0], exponents)
        return Guard(counts, f"({text})")
    if node.data == "factors":
        parts = [_guard(child, exponents) for child in node.children]
        return Guard(reduce(add, [part.counts for part in parts]), _in_a_row(parts))
    if node.data == "union":
        parts = [_guard(child, exponents) for child in node.children[::2]]
        signs = ["", *(" | " if sign == "|" else " ∪ " for sign in rest[::2])]
        text = "".join(sign + part.text for sign, part in zip(signs, parts, strict=True))
        return Guard(reduce(or_, [part.counts for part in parts]), text)
    counts, text = _guard(first, exponents)
    before = Counts.of(0)
    if first.data == "letters" and len(text) > 1:  # In `aa*`, the star has one letter.
        before, counts = Counts.of(len(text) - 1), Counts.of(1)
    if node.data == "repeated" and text == SPIKE:
        return Guard(Counts.of(exponents[node]), power(text, exponents[node]))
    if node.data == "repeated":
        times = exponents[node]
        return Guard(before + counts.repeated(times, times), power(text, times))
    fewest = int(rest[0] == "+")
    text += "^" * (node.data == "raised_closure") + "*+"[fewest]
    return Guard(before + counts.repeated(fewest, None), text)


def _in_a_row(parts: Sequence[Guard]) -> str:
    return re.sub(r"(?<=[0-9])(?=[aλ])", " ", "".join(part.text for part in parts))
