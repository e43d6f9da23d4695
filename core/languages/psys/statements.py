"""Running a `.psys` file's statements, which fills a `Plan` of the model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import TYPE_CHECKING, NamedTuple

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source, suggest
from pstep.core.languages.psys import values
from pstep.core.languages.psys.classic import CHARGE, HOME, Written, family_of, rules_of
from pstep.core.languages.psys.expressions import ARGUMENTS, Expression, Expressions
from pstep.core.languages.psys.paper_habits import Note, swallowed_hashes
from pstep.core.languages.psys.priorities import Declared
from pstep.core.languages.psys.sides import Sides
from pstep.core.languages.psys.syntax import parse
from pstep.core.languages.psys.values import Scope, Value
from pstep.core.languages.sources import Sources
from pstep.core.model.model import ENVIRONMENT_KIND, Marker
from pstep.core.model.modes import Mode
from pstep.core.model.names import Index
from pstep.core.model.rules import Rule, Seed
from pstep.core.parsing.trees import Node, Token, position_of

if TYPE_CHECKING:
    from pstep.core.languages.psys.spiking.circuit import Circuit

OPTIONS = ("strong_priority", "active_membranes", "tissue", *map(str, Mode))
Bindings = Mapping[str, Index]
Action = Callable[[Scope, Bindings], None]
_SHARED = ("param", "let", "function", "module", "import_")
"""What an imported file contributes. Its own system is left out."""


class _Module(NamedTuple):
    arguments: dict[str, Expression | None]
    body: Action
    scope: Scope


@dataclass(eq=False, repr=False)
class Plan:
    """What the statements of a model have declared so far."""

    sources: Sources
    overrides: Mapping[str, Value]
    params: Scope = field(default_factory=dict)
    options: set[str] = field(default_factory=set)
    mode: Mode | None = None
    initial: Seed | None = None
    inexhaustible: set[str] = field(default_factory=set)
    instances: list[Written] = field(default_factory=list)
    """Rules are only listed at first, so that too many are refused before any is built."""
    priorities: Declared = field(default_factory=dict)
    stages: list[Marker] = field(default_factory=list)
    assertions: list[Marker] = field(default_factory=list)
    results: list[Marker] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    modules: dict[str, _Module] = field(default_factory=dict)
    turns: limits.Allowance = field(default_factory=lambda: limits.Allowance("expansion"))
    depth: int = 0
    circuit: "Circuit | None" = None
    """Only a spiking system has one."""

    def rules(self, environment: Seed) -> list[Rule]:
        found: dict[object, Rule] = {}
        rules = rules_of(self.instances, environment)
        for (family, _, bindings), rule in zip(self.instances, rules, strict=True):
            if rule:
                origin = family.is_repeatable or (rule.position, *bindings.items())
                found.setdefault((rule.name, rule.regions, origin), rule)
        return list(found.values())


class Statements:
    """Turns the statements of one file into actions, and runs them."""

    def __init__(self, plan: Plan, source: Source, is_main: bool) -> None:
        self._plan = plan
        self._source = source
        self._is_main = is_main
        self._has_home = False
        """What is being compiled lies in an `in` block."""
        self._expressions = Expressions(source, plan.turns)

    def run(self) -> None:
        nodes = [n for n in parse(self._source).children if self._is_main or n.data in _SHARED]
        self._plan.notes += swallowed_hashes(self._source, Node("start", nodes))
        nodes.sort(key=lambda node: node.data != "option")
        self._sequence(nodes)({}, {})

    def _sequence(self, nodes: list[Node]) -> Action:
        actions: list[tuple[Node, Action]] = []
        for node in nodes:
            is_rule = node.data in ("rule", "unnamed_rule")
            action = self._rule(node) if is_rule else getattr(self, f"_{node.data}")(*node.children)
            actions.append((node, action))

        def run(scope: Scope, bindings: Bindings) -> None:
            for node, action in actions:
                try:
                    action(scope, bindings)
                except PstepError as error:
                    raise error.at(position_of(self._source, node)) from None

        return run

    def _block(self, block: Node) -> Action:
        for node in block.children:
            if node.data in ("param", "option", "import_", "module"):
                message = f"{node.data.strip('_')} cannot be inside a block"
                raise PstepError(message, position_of(self._source, node))
        return self._sequence(block.children)

    def _rule(self, node: Node) -> Action:
        plan = self._plan
        family = family_of(self._expressions, node, plan.options, self._has_home)
        words = [*family.words, ARGUMENTS]
        seen: set[object] = set()

        def run(scope: Scope, bindings: Bindings) -> None:
            read = {word: scope[word] for word in words if word in scope}
            if family.is_repeatable and ARGUMENTS in read:
                # A module that is used a thousand times gives some of its rules a thousand times.
                key = tuple(read.values())[:-1]
                if {int, str}.issuperset(map(type, key)):
                    if key in seen:
                        plan.turns.spend()
                        return
                    seen.add(key)
            plan.instances.append((family, read, bindings))
            limits.check("rules", len(plan.instances))

        return run

    def _spiking(self, node: Node) -> Action:
        from pstep.core.languages.psys.spiking.circuit import Circuit
        from pstep.core.languages.psys.spiking.statements import SpikingStatements, unfolded

        def circuit(position: Position) -> Circuit:
            self._plan.circuit = self._plan.circuit or Circuit(position)
            return self._plan.circuit

        if self._has_home:
            raise PstepError("an in block holds only rules", position_of(self._source, node))
        if blocks := unfolded(node):
            return self._sequence([blocks])
        return SpikingStatements(self._expressions, self._block, circuit).action(node)

    def _param(self, word: Token, node: Node) -> Action:
        name, default, plan = str(word), self._expressions.compile(node), self._plan

        def run(scope: Scope, bindings: Bindings) -> None:
            if not self._is_main:
                scope[name] = default(scope)
            elif name in plan.params:
                raise PstepError(f"the parameter {name} is declared twice")
            else:
                value = plan.overrides[name] if name in plan.overrides else default(scope)
                scope[name] = plan.params[name] = value

        return run

    def _let(self, word: Token, node: Node) -> Action:
        value = self._expressions.compile(node)
        return lambda scope, bindings: scope.update({str(word): value(scope)})

    def _function(self, word: Token, *rest: Value) -> Action:
        names, body = [str(name) for name in rest[:-1]], self._expressions.compile(rest[-1])

        def run(scope: Scope, bindings: Bindings) -> None:
            known = dict(scope)

            def function(*arguments: Value) -> Value:
                self._plan.turns.spend(10 + len(known) // 4)
                return body({**known, **dict(zip(names, arguments, strict=True))})

            scope[str(word)] = function

        return run

    def _init(self, _: Token, items: Node) -> Action:
        side = Sides(self._expressions, limits.Allowance("membranes")).compile(items)

        def run(scope: Scope, bindings: Bindings) -> None:
            if self._plan.initial is not None:
                raise PstepError("a model has one init line, and this is its second")
            box = side(scope)
            if any(inner.becomes or inner.dissolves or inner.is_new for inner in box.walk()):
                raise PstepError("init holds objects and membranes only")
            box.label = "environment"
            self._plan.initial = box.seed()._replace(kind=ENVIRONMENT_KIND)

        return run

    def _supply(self, _: Token, items: Node) -> Action:
        side = Sides(self._expressions).compile(items)

        def run(scope: Scope, bindings: Bindings) -> None:
            box = side(scope)
            if box.boxes:
                raise PstepError("only objects can be inexhaustible")
            self._plan.inexhaustible.update(box.objects)

        return run

    def _option(self, word: Token) -> Action:
        position = position_of(self._source, word)
        if word not in OPTIONS:
            raise PstepError(f"there is no option {word}", position, suggest(word, OPTIONS))
        return lambda scope, bindings: self._choose(str(word), position)

    def _choose(self, option: str, position: Position) -> None:
        plan = self._plan
        if option not in list(Mode):
            plan.options.add(option)
        elif plan.mode in (None, option):
            plan.mode = Mode(option)
        else:
            message = f"a model has one mode, and this one is {plan.mode} already"
            raise PstepError(message, position, "Remove one. For one run, --mode overrides it.")

    def _priority(self, *nodes: Node) -> Action:
        name, source = self._expressions.literal_name, self._source
        levels = [[(name(n), position_of(source, n)) for n in node.children] for node in nodes]

        def run(scope: Scope, bindings: Bindings) -> None:
            for higher, lower in pairwise(levels):
                for (first, at), (second, other) in product(higher, lower):
                    self._plan.priorities.setdefault((first(scope), second(scope)), (at, other))

        return run

    def _stage(self, title: Token, condition: Token) -> Action:
        return self._marker(self._plan.stages, title[1:-1], condition)

    def _assertion(self, condition: Token) -> Action:
        return self._marker(self._plan.assertions, condition.strip(), condition)

    def _result(self, expression: Token) -> Action:
        return self._marker(self._plan.results, expression.strip(), expression)

    def _marker(self, markers: list[Marker], title: str, condition: Token) -> Action:
        position = position_of(self._source, condition)

        def run(scope: Scope, bindings: Bindings) -> None:
            known = {name: value for name, value in scope.items() if type(value) is int}
            markers.append(Marker(title, condition.strip(), known, position))

        return run

    def _for_block(self, word: Token, node: Node, block: Node) -> Action:
        name, body = str(word), self._block(block)
        sequence = self._expressions.checked(node, values.sequence)

        def run(scope: Scope, bindings: Bindings) -> None:
            self._plan.turns.spend(len(listed := sequence(scope)))
            for value in listed:
                shown = {**bindings, name: value} if isinstance(value, int | str) else bindings
                body({**scope, name: value}, shown)

        return run

    def _in_block(self, node: Node | Token, script: Node | None, block: Node) -> Action:
        if self._has_home:
            position, hint = position_of(self._source, node), "Only init says how membranes nest."
            raise PstepError("an in block cannot be inside another", position, hint)
        label = self._expressions.label(node) if isinstance(node, Node) else lambda scope: None
        charge = Sides(self._expressions).charge(script.children[0]) if script else None
        self._has_home = True
        body = self._block(block)
        self._has_home = False
        return lambda scope, bindings: body({**scope, HOME: label(scope), CHARGE: charge}, bindings)

    def _if_block(self, node: Node, then: Node, otherwise: Node | None) -> Action:
        test = self._expressions.checked(node, values.number)
        branches = self._block(otherwise) if otherwise else self._sequence([]), self._block(then)
        return lambda scope, bindings: branches[bool(test(scope))](scope, bindings)

    def _import_(self, token: Token) -> Action:
        name = token[1:-1] if token.type == "STRING" else f"{token}.psys"

        def run(scope: Scope, bindings: Bindings) -> None:
            with self._plan.sources.included(name, self._source) as source:
                if source is not None:
                    Statements(self._plan, source, is_main=False).run()

        return run

    def _module(self, word: Token, header: Node, block: Node) -> Action:
        arguments: dict[str, Expression | None] = {}
        for name, node in (argument.children for argument in header.children):
            if name is None and node.data != "word":
                raise PstepError("an argument needs a plain name", position_of(self._source, node))
            default = self._expressions.compile(node) if name else None
            arguments[str(name or node.children[0])] = default
        body = self._block(block)

        def run(scope: Scope, bindings: Bindings) -> None:
            if word in self._plan.modules:
                raise PstepError(f"there is already a module {word}")
            self._plan.modules[str(word)] = _Module(arguments, body, dict(scope))

        return run

    def _use(self, word: Token, call: Node) -> Action:
        plan, compile = self._plan, self._expressions.compile
        passed = [(str(a.children[0] or ""), compile(a.children[1])) for a in call.children]

        def run(scope: Scope, bindings: Bindings) -> None:
            if word not in plan.modules:
                raise PstepError(f"there is no module {word}", hint=suggest(word, plan.modules))
            module = plan.modules[word]
            given = _arguments(word, module, [(name, value(scope)) for name, value in passed])
            plan.turns.spend()
            plan.depth += 1
            limits.check("call-depth", plan.depth)
            module.body({**module.scope, **given, ARGUMENTS: given}, {})
            plan.depth -= 1

        return run


def _arguments(title: str, module: _Module, passed: list[tuple[str, Value]]) -> Scope:
    names = list(module.arguments)
    if len(passed) > len(names):
        raise PstepError(f"{title} takes {len(names)} arguments: {', '.join(names)}")
    given: Scope = {}
    for in_order, (keyword, value) in zip(names, passed, strict=False):
        name = keyword or in_order
        if name not in names:
            raise PstepError(f"{title} has no argument {name}", hint=suggest(name, names))
        if name in given:
            raise PstepError(f"the argument {name} is given twice")
        given[name] = value
    for name, default in module.arguments.items():
        if name not in given:
            if default is None:
                raise PstepError(f"{title} needs the argument {name}")
            given[name] = default(module.scope)
    return given
