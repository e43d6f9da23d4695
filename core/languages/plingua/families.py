"""Calculating each part of `rule : ranges` once for all the members in which it is the same."""

from operator import itemgetter

from pstep.core.languages.plingua.expressions import Expression, Scope, variable_of
from pstep.core.languages.plingua.values import Value
from pstep.core.parsing.trees import Node

_WITH_EFFECTS = "call", "system_call", "assigned", "stepped", "stepped_first", "repeated"
"""These can set a variable, draw a number, or count against a limit."""


class Family:
    """While a rule's ranges turn, only their variables change, unless something has an effect."""

    def __init__(self, rule: Node | None = None, ranges: Node | None = None) -> None:
        self._variables: set[str] = set()
        self._tables: list[dict[object, Value]] = []
        if rule and ranges and not (rule.find(*_WITH_EFFECTS) or ranges.find(*_WITH_EFFECTS)):
            self._variables = set(map(variable_of, ranges.children)) - {""}

    def shared(self, expression: Expression, *nodes: Node) -> Expression:
        """The expression of these nodes, remembered by the variables that they read."""
        words = {str(name.children[0]) for node in nodes for name in node.find("name")}
        if self._variables <= words:
            return expression
        read = self._variables & words
        key_of = itemgetter(*read) if read else lambda scope: ()
        known: dict[object, Value] = {}
        self._tables.append(known)

        def recall(scope: Scope) -> Value:
            if (value := known.get(key := key_of(scope))) is None:
                value = known[key] = expression(scope)
            return value

        return recall

    def forget(self) -> None:
        """Before the ranges start again, since any variable may have changed."""
        for known in self._tables:
            known.clear()
