"""Expressions, variables and ranges. Each tree is turned into a function of the scope once."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter
from random import Random
from typing import Any

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source, suggest
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.values import Key, Value, ceil, floor, key_text
from pstep.core.parsing.notes import Notes
from pstep.core.parsing.trees import Node, Token, position_of

Scope = dict[Key, Value]
Expression = Callable[[Scope], Value]
Turns = Generator[Scope, None, None]
Ranges = Callable[[Scope], Turns]
_ASCENDING = {"<": 1, "<=": 0, "=<": 0, "≤": 0}


class Undefined(PstepError):
    def __init__(self, key: Key) -> None:
        super().__init__(f"the variable {key_text(key)} has no value")
        self.key = key


@dataclass(eq=False, repr=False)
class Runtime:
    """What all the files of a model share while it is being compiled."""

    params: Scope
    is_version_5: bool = False
    globals: Scope = field(default_factory=dict)
    used_params: set[Key] = field(default_factory=set)
    modules: dict[str, dict[int, Callable[..., Value]]] = field(default_factory=dict)
    """By name, and then by the number of parameters."""
    reads: dict[str, Position] = field(default_factory=dict)
    """Where each variable is first read, as the text is written."""
    bound: set[str] = field(default_factory=set)
    """The names that the text gives a value somewhere."""
    names: dict[str, dict[tuple[Value, ...], str]] = field(default_factory=dict)
    """The objects spelled so far, by name and indices, so that all rules share their strings."""
    notes: Notes = field(default_factory=Notes)
    turns: limits.Allowance = field(default_factory=lambda: limits.Allowance("expansion"))
    random: Random = field(default_factory=lambda: Random(0))
    """Not the run's seed: a model must compile to the same rules every time."""

    def module_name(self, called: str) -> str:
        """Version 4 finds a module in any case."""
        if called in self.modules or self.is_version_5:
            return called
        return next((name for name in self.modules if name.lower() == called.lower()), called)

    def lookup(self, key: Key) -> Value:
        if key in self.params:
            self.used_params.add(key)
            return self.params[key]
        if key in self.globals:
            return self.globals[key]
        if key in ("true", "false"):
            return int(key == "true")
        raise Undefined(key)

    def store(self, scope: Scope, key: Key, value: Value, is_local: bool = False) -> Value:
        """A value from -p takes the place of a global that the file sets."""
        if not is_local and key not in scope and key in self.globals:
            scope = self.globals
        if scope is self.globals and key in self.params:
            self.used_params.add(key)
        else:
            scope[key] = value
        return value


class Expressions:
    def __init__(self, source: Source, runtime: Runtime) -> None:
        self.source = source
        self.runtime = runtime

    def position(self, node: Node | Token) -> Position:
        return position_of(self.source, node)

    def compile(self, node: Node) -> Expression:
        if node.data in ("name", "number", "text", "constant"):
            simple: Expression = getattr(self, f"_{node.data}")(node)
            return simple
        compile = getattr(self, f"_{node.data}", self._chain)
        return _with_short_cut(node, self.checked(node, compile(*node.children)))

    def checked(self, node: Node, expression: Expression) -> Expression:
        """The expression, with whatever goes wrong in it as an error that points at `node`."""

        def evaluate(scope: Scope) -> Value:
            try:
                return expression(scope)
            except PstepError as error:
                raise error.at(self.position(node)) from None
            except ZeroDivisionError:
                raise PstepError("division by zero", self.position(node)) from None
            except (TypeError, ValueError, OverflowError):
                message = "this cannot be calculated with these values"
                raise PstepError(message, self.position(node)) from None

        return evaluate

    def key(self, node: Node) -> Callable[[Scope], Key]:
        word, *nodes = node.children
        name, indices_in = str(word), self._indices(nodes)
        return (lambda scope: (name, *indices_in(scope))) if nodes else lambda scope: name

    def _indices(self, nodes: list[Node]) -> Callable[[Scope], tuple[Value, ...]]:
        """A large model needs a million of these, and in Python 3.11 a comprehension is slow."""
        indices = [self.compile(node) for node in nodes]
        if nodes[2:] and all(node.data == "name" and not node.children[1:] for node in nodes):
            pick = itemgetter(*(str(node.children[0]) for node in nodes))

            def variables(scope: Scope) -> tuple[Value, ...]:
                try:
                    return tuple(pick(scope))
                except KeyError:
                    return tuple([index(scope) for index in indices])

            return variables
        match indices:
            case [i]:
                return lambda scope: (i(scope),)
            case [i, j]:
                return lambda scope: (i(scope), j(scope))
            case [i, j, k]:
                return lambda scope: (i(scope), j(scope), k(scope))
            case [i, j, k, m]:
                return lambda scope: (i(scope), j(scope), k(scope), m(scope))
        return lambda scope: tuple([index(scope) for index in indices])

    def spelled(self, node: Node) -> Expression:
        """The name of an object or a label. It is literal, unless it starts with `$`."""
        word, *indices = node.children
        name = str(word)
        base = self._name(Node("name", [word])) if name[0] == "$" else None
        if name == "δ":
            note = "δ is read as an object; P-Lingua dissolves a membrane with @d"
            self.runtime.notes.add(self.position(node), note)
        if not (indices or base):
            return lambda scope: name

        indices_in = self._indices(indices)
        known = self.runtime.names.setdefault(name, {})

        def spell(scope: Scope) -> str:
            key = indices_in(scope)
            if (spelled := known.get(key)) is None or base:
                start = values.written(base(scope)) if base else name
                spelled = f"{start}{{{','.join(map(_index, key))}}}" if indices else start
                limits.check("name-length", len(spelled))
                known[key] = spelled
            return spelled

        return spell

    def _name(self, node: Node) -> Expression:
        key_of, lookup, name = self.key(node), self.runtime.lookup, str(node.children[0])
        self.runtime.reads.setdefault(name, self.position(node))

        def value(scope: Scope) -> Value:
            key = key_of(scope)
            if key in scope:
                return scope[key]
            try:
                return lookup(key)
            except Undefined as error:
                raise error.at(self.position(node)) from None

        if len(node.children) == 1:
            return lambda scope: scope[name] if name in scope else value(scope)
        return value

    def _number(self, node: Node) -> Expression:
        value = self.checked(node, lambda scope: values.read(str(node.children[0])))({})
        return lambda scope: value

    def _text(self, node: Node) -> Expression:
        return lambda scope: str(node.children[0][1:-1])

    def _constant(self, node: Node) -> Expression:
        if (name := str(node.children[0])) not in values.CONSTANTS:
            raise PstepError(f"there is no constant {name}", self.position(node))
        return lambda scope: values.CONSTANTS[name]

    def operator(self, sign: Token) -> Callable[[Value, Value], Value]:
        operate, runtime = values.OPERATORS[str(sign)], self.runtime
        if sign == "^" and runtime.is_version_5:
            note = "^ is read as a power, as in P-Lingua 4, not as xor"
            runtime.notes.add(self.position(sign), note)
        if sign != "/" or not runtime.is_version_5:
            return operate

        def divide(left: Value, right: Value) -> Value:
            if not (type(left) is type(right) is int and left % right):
                return operate(left, right)
            note = "in P-Lingua 5, dividing integers drops the remainder: write 1.0/2 for a half"
            runtime.notes.add(self.position(sign), note)
            return values.quotient(left, right)

        return divide

    def _chain(self, *parts: Any) -> Expression:
        first = self.compile(parts[0])
        pairs = zip(parts[1::2], parts[2::2], strict=True)
        rest = [(self.operator(sign), self.compile(node)) for sign, node in pairs]

        def evaluate(scope: Scope) -> Value:
            result = first(scope)
            for operate, operand in rest:
                result = operate(result, operand(scope))
            return int(result) if isinstance(result, bool) else result

        return evaluate

    def _either(self, *nodes: Node) -> Expression:
        operands = [self.compile(node) for node in nodes]
        return lambda scope: int(any(operand(scope) for operand in operands))

    def _both(self, *nodes: Node) -> Expression:
        operands = [self.compile(node) for node in nodes]
        return lambda scope: int(all(operand(scope) for operand in operands))

    def _signed(self, sign: Token, node: Node) -> Expression:
        operate, operand = values.PREFIXES[sign.strip("() \t\n")], self.compile(node)
        return lambda scope: operate(operand(scope))

    def assignment(self, name: Node, sign: Token, node: Node | None, is_local: bool) -> Expression:
        """`x = 1`, `x += 1` or `x++`, whose value is the new one."""
        key, store = self.key(name), self.runtime.store
        if sign == "=" and node is not None:
            self.runtime.bound.add(str(name.children[0]))
            value = self.compile(node)
        else:
            operand = node or Node("number", [sign.reading("1")])
            value = self.compile(Node("sum", [name, sign.reading(sign[:-1]), operand]))
        return lambda scope: store(scope, key(scope), value(scope), is_local)

    def _assigned(self, name: Node, sign: Token, node: Node) -> Expression:
        return self.assignment(name, sign, node, is_local=False)

    def _stepped_first(self, sign: Token, name: Node) -> Expression:
        return self.assignment(name, sign, None, is_local=False)

    def _stepped(self, name: Node, sign: Token) -> Expression:
        before, step = self.compile(name), self.assignment(name, sign, None, is_local=False)
        return lambda scope: (before(scope), step(scope))[0]

    def _function(self, word: Token, node: Node) -> Expression:
        operate, operand = values.AT_FUNCTIONS[word[1:]], self.compile(node)
        return lambda scope: operate(operand(scope))

    def _system_call(self, word: Token, *nodes: Node) -> Expression:
        return self._call(word, *nodes, is_system=True)

    def _call(self, word: Token, *nodes: Node, is_system: bool = False) -> Expression:
        name, arguments, runtime = str(word), [self.compile(n) for n in nodes], self.runtime

        def draw(bound: int | None = None) -> int:
            note = "random() draws the same numbers at every load, whatever the seed"
            runtime.notes.add(self.position(word), note, "random()")
            return runtime.random.randrange(values.whole(2**31 if bound is None else bound))

        built_in = draw if name == "random" else values.FUNCTIONS.get(name)

        def call(scope: Scope) -> Value:
            modules = {} if is_system and built_in else runtime.modules
            overloads = modules.get(runtime.module_name(name), {})
            function = overloads.get(len(arguments)) or built_in
            if function is None and overloads:
                counts = " or ".join(map(str, sorted(overloads)))
                raise PstepError(f"{name} takes {counts} arguments, not {len(arguments)}")
            if function is None:
                known = [*runtime.modules, *values.FUNCTIONS]
                raise PstepError(f"there is no module {name}", hint=suggest(name, known))
            return function(*[argument(scope) for argument in arguments])

        return call

    def ranges(self, node: Node) -> Ranges:
        """Sets the variables in the scope itself, and puts back what they hid afterwards."""
        steps = [self._range(each) for each in self._in_order(node.children)]
        spend = self.runtime.turns.spend

        def within(outer: Turns, scope: Scope, variable: str, values_of: Expression) -> Turns:
            hidden = {variable: scope[variable]} if variable in scope else {}
            try:
                for _ in outer:
                    found = values_of(scope)
                    spend(max(found.stop - found.start, 0) if variable else 1)
                    if variable:
                        for scope[variable] in found:
                            yield scope
                    elif found:
                        yield scope
            finally:
                outer.close()
                scope.pop(variable, None)
                scope.update(hidden.items())

        def run(scope: Scope) -> Turns:
            turns: Turns = (once for once in [scope])
            for step in steps:
                turns = within(turns, scope, *step)
            return turns

        return run

    def _in_order(self, nodes: list[Node]) -> Iterator[Node]:
        """From right to left, as P-Lingua goes, but no range before one whose variable it uses."""
        pending = nodes[::-1]
        while pending:
            for node in pending:
                others = {variable_of(other) for other in pending if other is not node}
                used = {str(name.children[0]) for name in node.find("name")}
                if not (used - {variable_of(node)}) & others:
                    break
            else:
                raise PstepError("these ranges depend on each other", self.position(pending[-1]))
            pending = [other for other in pending if other is not node]
            yield node

    def _range(self, node: Node) -> tuple[str, Expression]:
        """A variable and its values, or no variable and a test."""
        if variable := variable_of(node):
            self.runtime.bound.add(variable)
            first, low_sign, _, high_sign, last = node.children
            low, high = self.compile(first), self.compile(last)

            def span(scope: Scope) -> range:
                start = floor(low(scope)) + 1 if _ASCENDING[low_sign] else ceil(low(scope))
                end = ceil(high(scope)) if _ASCENDING[high_sign] else floor(high(scope)) + 1
                return range(start, end)

            return variable, self.checked(node, span)
        parts = node.children
        tests = [self._chain(*parts[at : at + 3]) for at in range(0, len(parts) - 1, 2)]
        return "", self.checked(node, lambda scope: all(test(scope) for test in tests))


def _with_short_cut(node: Node, expression: Expression) -> Expression:
    """Most indices that are calculated at all are like `i+1` or `i-1`."""
    match node.data, node.children:
        case "sum", [Node(data="name", children=[word]), sign, Node(data="number", children=[n])]:
            if sign in ("+", "-") and n.isdecimal():
                name, step = str(word), values.read(n) * int(f"{sign}1")
                return lambda scope: (
                    value + step if type(value := scope.get(name)) is int else expression(scope)
                )
    return expression


@lru_cache(maxsize=4096)
def _index(value: Value) -> str:
    return values.written(value if isinstance(value, (int, str)) else values.whole(value))


def variable_of(node: Node) -> str:
    parts = node.children
    is_span = len(parts) == 5 and parts[1] in _ASCENDING and parts[3] in _ASCENDING
    is_plain = is_span and parts[2].data == "name" and len(parts[2].children) == 1
    return str(parts[2].children[0]) if is_plain else ""
