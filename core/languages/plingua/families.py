"""Calculating each part of `rule : ranges` once for all the members in which it is the same."""

from collections.abc import Callable, Iterator
from itertools import repeat
from operator import itemgetter

from pstep.core.languages.plingua.expressions import Expression, Scope, variable_of
from pstep.core.languages.plingua.values import Value
from pstep.core.parsing.trees import Node

Column = Callable[[Scope], Iterator[Value]]
"""Ranges turn in the scope itself, and each `next` gives the value for the turn that is on."""
_WITH_EFFECTS = "call", "system_call", "assigned", "stepped", "stepped_first", "repeated"
"""These can set a variable, draw a number, or count against a limit."""


class Family:
    """While a rule's ranges turn, only their variables change, unless something has an effect."""

    def __init__(self, rule: Node | None = None, ranges: Node | None = None) -> None:
        self._variables: set[str] = set()
        if rule and ranges and not (rule.find(*_WITH_EFFECTS) or ranges.find(*_WITH_EFFECTS)):
            self._variables = set(map(variable_of, ranges.children)) - {""}

    def column(self, expression: Expression, *nodes: Node) -> Column:
        """The expression of these nodes, remembered by those of the variables that they read."""
        words = {str(name.children[0]) for node in nodes for name in node.find("name")}
        if self._variables <= words:
            return lambda scope: map(expression, repeat(scope))
        read = self._variables & words
        key_of = itemgetter(*read) if read else lambda scope: ()
        return lambda scope: map(_Known(expression, scope).__getitem__, map(key_of, repeat(scope)))


class _Known(dict[object, Value]):
    __slots__ = ("_expression", "_scope")

    def __init__(self, expression: Expression, scope: Scope) -> None:
        self._expression = expression
        self._scope = scope

    def __missing__(self, key: object) -> Value:
        value = self[key] = self._expression(self._scope)
        return value
