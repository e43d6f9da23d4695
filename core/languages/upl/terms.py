"""UPLanguage's names, multisets and formulas, for given values of a rule's variables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from pstep.core.errors import PstepError, Source
from pstep.core.model.multiset import Bag, Multiset, add
from pstep.core.model.names import Index, Unknown, join, split
from pstep.core.model.numbers import COMPARISONS, calculate, read_integer
from pstep.core.model.rules import Properties
from pstep.core.parsing.trees import Node, position_of

_SIGNS = {"≠": "!=", "≤": "<=", "≥": ">="}


class Terms:
    def __init__(self, source: Source, values: Mapping[str, Index | Unknown] | None = None) -> None:
        self._source = source
        self._values = values or {}

    def name(self, node: Node) -> str:
        word, *nodes = node.children
        if not nodes:
            return str(word)

        def spelling(base: str, indices: Sequence[str]) -> str:
            return str(word) + "".join(f"[{index}]" for index in indices)

        return join(split(f"{word}[0]")[0], [self.value(each) for each in nodes], spelling)

    def bag(self, nodes: Iterable[Node]) -> Bag:
        found: Multiset = {}
        for name, count in (node.children for node in nodes if node.data == "object"):
            add(found, [(self.name(name), read_integer(count) if count else 1)])
        return tuple(found.items())

    def tests(self, nodes: Iterable[Node]) -> Properties:
        """The values that a rule asks for. It needs them all, even two of one property."""
        return tuple(sorted(set(_settings(nodes))))

    def properties(self, nodes: Iterable[Node]) -> Properties:
        """The values that are given. Of two for one property, the later counts."""
        return tuple(sorted(dict(_settings(nodes)).items()))

    def value(self, node: Node) -> int | Unknown:
        try:
            return self._value(node)
        except PstepError as error:
            raise error.at(position_of(self._source, node)) from None

    def _value(self, node: Node) -> int | Unknown:
        parts = node.children
        if node.data == "word":
            word = str(parts[0])
            value = read_integer(word) if word.isdecimal() else self._values.get(word)
            if not isinstance(value, int | Unknown):
                hint = f"Declare it after a rule's name, as in: Rule r[{word}] = …"
                raise PstepError(f"{word} is not a variable with a whole number in it", hint=hint)
            return value
        if node.data in ("either", "both"):
            return int((any if node.data == "either" else all)(map(self.value, parts)))
        if node.data == "signed":
            return _operate(0, str(parts[0]), self.value(parts[1]))
        result = self.value(parts[0])
        for sign, operand in zip(parts[1::2], parts[2::2], strict=True):
            result = _operate(result, str(sign), self.value(operand))
        return result


def _settings(nodes: Iterable[Node]) -> Iterator[tuple[str, str]]:
    """`<1>` is short for `<status=1>`. In a rule, but not where it is declared, that name can be
    written in any case."""
    for node in nodes:
        if node.data in ("property", "assigned"):
            key, value = node.children
            name = (key or "status").rstrip("= \t\n")
            is_status = node.data == "property" and name.lower() == "status"
            yield "status" if is_status else name, str(value)


def _operate(left: int | Unknown, sign: str, right: int | Unknown) -> int | Unknown:
    """Division rounds towards zero, as in Java."""
    if isinstance(left, Unknown) or isinstance(right, Unknown):
        return Unknown.formula(left, sign, right)
    if compare := COMPARISONS.get(_SIGNS.get(sign, sign)):
        return int(compare(left, right))
    if sign == "%":
        return left - right * int(calculate("/", left, right))
    return int(calculate(sign, left, right))
