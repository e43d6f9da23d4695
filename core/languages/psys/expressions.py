"""Expressions and names. Each tree is turned into a function of the scope once, and run often."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from pstep.core import limits
from pstep.core.errors import PstepError, Source, suggest
from pstep.core.languages.psys import values
from pstep.core.languages.psys.values import Scope, Value
from pstep.core.model.names import Unknown, join
from pstep.core.model.numbers import COMPARISONS, calculate, digits, read_integer, read_number
from pstep.core.parsing.trees import Node, Token, errors_at, position_of

Expression = Callable[[Scope], Value]
Check = Callable[[Value], Value]
Loops = Callable[[Scope], Iterable[Scope]]
ARGUMENTS = "(arguments)"
"""In a scope, the names of the enclosing module's arguments."""
_SELF_PLACED = ("number", "word", "subscript")
_ITEMS_PER_TURN = 4
_KEPT_NAMES = 5000
_SYMBOL = re.compile(r"[^\W\d_][\w']*|#")


class Expressions:
    def __init__(self, source: Source, turns: limits.Allowance) -> None:
        self.source = source
        self.turns = turns

    def compile(self, node: Node) -> Expression:
        expression = self._unplaced(node)
        return expression if node.data in _SELF_PLACED else self._placed(node, expression)

    def checked(self, node: Node, check: Check) -> Expression:
        return self._placed(node, self._unplaced(node), check)

    def _unplaced(self, node: Node) -> Expression:
        try:
            expression: Expression = getattr(self, f"_{node.data}")(*node.children)
        except PstepError as error:
            raise error.at(position_of(self.source, node)) from None
        return expression

    def _placed(self, node: Node, expression: Expression, check: Check | None = None) -> Expression:
        """The expression, with its errors pointing at `node`."""

        def evaluate(scope: Scope) -> Value:
            try:
                return check(expression(scope)) if check else expression(scope)
            except PstepError as error:
                raise error.at(position_of(self.source, node)) from None

        return evaluate

    def literal_name(self, node: Node) -> Expression:
        """The name of an object or a rule: a word is itself, unless it is a module's argument."""
        if node.data != "word":
            return self.compile(node)
        word = str(node.children[0])
        spelled = self._spelled(word)

        def name(scope: Scope) -> Value:
            if word not in scope or word not in scope.get(ARGUMENTS, ()):
                return spelled(scope)
            if not isinstance(scope[word], str):
                given = values.described(scope[word])
                message = f"{word} stands for an object here, but is {given}"
                raise PstepError(message, position_of(self.source, node))
            return scope[word]

        return name

    def label(self, node: Node) -> Expression:
        def as_label(value: Value) -> str:
            if isinstance(value, str):
                return value
            if isinstance(value, Unknown):
                raise PstepError("a label needs a name before a run-time index, as in m_{?i}")
            return digits(values.integer(value))

        return self.checked(node, as_label)

    def loops(self, clauses: Iterable[Node]) -> Loops:
        """`for x in …` and `if …` clauses, as the scopes that they run through. Keep none."""
        steps = [
            (str(c.children[0]), self.checked(c.children[1], values.sequence))
            if c.data == "each"
            else ("", self.checked(c.children[0], values.number))
            for c in clauses
        ]

        def run(scope: Scope, at: int = 0) -> Iterator[Scope]:
            if at == len(steps):
                yield scope
                return
            variable, expression = steps[at]
            result = expression(scope)
            if variable:
                self.turns.spend(len(result))
                inner, is_last = dict(scope), at + 1 == len(steps)
                for inner[variable] in result:
                    if is_last:
                        yield inner
                    else:
                        yield from run(inner, at + 1)
            elif result:
                yield from run(scope, at + 1)

        return run

    def _spelled(self, word: str) -> Expression:
        """`neg_i` is the base `neg` with the index `i`."""
        base, _, index = word.partition("_")
        if not index or index.isdigit():
            name = join(base, [read_integer(index)]) if index.isascii() and index else word
            return lambda scope: name
        indexed = lru_cache(maxsize=_KEPT_NAMES)(lambda value: join(base, [value]))
        return lambda scope: indexed(values.index(scope[index])) if index in scope else word

    def _word(self, token: Token) -> Expression:
        word = str(token)
        spelled = self._spelled(word)
        return lambda scope: scope[word] if word in scope else spelled(scope)

    def _quoted(self, token: Token) -> Expression:
        symbol = str(token[1:-1])
        if not _SYMBOL.fullmatch(symbol):
            raise PstepError(f"{token} is not a name: it needs a letter, then letters or digits")
        return lambda scope: symbol

    def _indexed(self, base: str, *rest: Node) -> Expression:
        base, indices = str(base), [self.compile(node) for node in rest[-1].children]
        known: dict[tuple[Value, ...], str] = {}

        def name(scope: Scope) -> str:
            found = tuple([index(scope) for index in indices])
            try:
                return known[found]
            except (KeyError, TypeError):
                spelled = join(base, list(map(values.index, found)))
            limits.check("name-length", len(spelled))
            if len(known) > _KEPT_NAMES:
                known.clear()
            return known.setdefault(found, spelled)

        return name

    def _tuple(self, _: Token, indices: Node) -> Expression:
        return self._indexed("", indices)

    def _queried(self, base: Token, query: Token, word: Token) -> Expression:
        variable = self._variable(query, word)
        return lambda scope: join(str(base), [variable(scope)])

    def _variable(self, _: Token, word: Token) -> Expression:
        def value(scope: Scope) -> Value:
            if word not in scope:
                raise PstepError(f"?{word} can only be used in a rule")
            return scope[word]

        return value

    def _number(self, token: Token) -> Expression:
        value = read_number(str(token))
        return lambda scope: value

    def _sum(self, *parts: Value) -> Expression:
        first = self.compile(parts[0])
        rest = [(str(s), self.compile(n)) for s, n in zip(parts[1::2], parts[2::2], strict=True)]

        def evaluate(scope: Scope) -> Value:
            result = first(scope)
            for sign, operand in rest:
                other = operand(scope)
                if isinstance(result, Unknown) or isinstance(other, Unknown):
                    result = Unknown.formula(result, sign, other)
                else:
                    result = calculate(sign, values.number(result), values.number(other))
            return result

        return evaluate

    _product = _power = _sum

    def _signed(self, sign: Token, node: Node) -> Expression:
        return self._sum(Node("number", [Token("0")]), sign, node)

    def _comparison(self, left: Node, sign: Token, right: Node) -> Expression:
        def compare(first: Value, second: Value) -> bool:
            if isinstance(first, list):
                raise PstepError("a list cannot be compared")
            if sign == "in":
                self.turns.spend(len(values.sequence(second)) // _ITEMS_PER_TURN)
                return first in second
            if sign not in ("==", "!="):
                first, second = values.number(first), values.number(second)
            return COMPARISONS[str(sign)](first, second)

        return self._applied(compare, left, right)

    def _either(self, *nodes: Node) -> Expression:
        operands = [self.checked(node, values.number) for node in nodes]
        return lambda scope: int(any(operand(scope) for operand in operands))

    def _both(self, *nodes: Node) -> Expression:
        operands = [self.checked(node, values.number) for node in nodes]
        return lambda scope: int(all(operand(scope) for operand in operands))

    def _negated(self, _: Token, node: Node) -> Expression:
        return self._applied(lambda value: not values.number(value), node)

    def _range(self, first: Node, last: Node) -> Expression:
        return self._applied(values.span, first, last)

    def _subscript(self, sequence: Node, at: Node) -> Expression:
        items_of, index_of = self.compile(sequence), self.compile(at)

        def element(scope: Scope) -> Value:
            items, index = items_of(scope), index_of(scope)
            if type(items) is list and type(index) is int and 0 < index <= len(items):
                return items[index - 1]
            if isinstance(items, Unknown) or isinstance(index, Unknown):
                return Unknown("…")
            with errors_at(self.source, sequence):
                return values.element(items, index)

        return element

    def _list(self, _: Token, *nodes: Node) -> Expression:
        items = [self.compile(node) for node in nodes]
        return lambda scope: [item(scope) for item in items]

    def _integers(self, token: Token) -> Expression:
        numbers = list(map(int, token[1:-1].split(",")))
        return lambda scope: numbers

    def _list_comprehension(self, _: Token, node: Node, *clauses: Node) -> Expression:
        item, loops = self.compile(node), self.loops(clauses)
        return lambda scope: [item(inner) for inner in loops(scope)]

    def _call(self, word: Token, *nodes: Node) -> Expression:
        def call(function: Value, *arguments: Value) -> Value:
            if not callable(function):
                if word not in values.FUNCTIONS:
                    raise PstepError(
                        f"there is no function {word}", hint=suggest(word, values.FUNCTIONS)
                    )
                function = values.FUNCTIONS[word]
                if word != "len":
                    sizes = [len(each) for each in arguments if isinstance(each, list | range)]
                    self.turns.spend(sum(sizes) // _ITEMS_PER_TURN)
            try:
                return function(*arguments)
            except (TypeError, ValueError):
                raise PstepError(f"{word} cannot be called with these arguments") from None

        return self._applied(call, Node("word", [word]), *nodes)

    def _applied(self, function: Callable[..., Value], *nodes: Node) -> Expression:
        """Anything computed from a run-time value is itself only known at run time."""
        operands = [self.compile(node) for node in nodes]

        def evaluate(scope: Scope) -> Value:
            arguments = [operand(scope) for operand in operands]
            return Unknown("…") if Unknown in map(type, arguments) else function(*arguments)

        return evaluate
