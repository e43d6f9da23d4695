"""Running a module's sentences, which fills a `Draft` of the model."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import repeat
from operator import itemgetter
from typing import Any

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.languages.plingua.expressions import Expression, Expressions, Scope, Undefined
from pstep.core.languages.plingua.families import Column, Family
from pstep.core.languages.plingua.forms import Form, box_of, is_exchange, label_of
from pstep.core.languages.plingua.notation import Line, Written
from pstep.core.languages.plingua.structure import Structure
from pstep.core.languages.plingua.values import Key, Value
from pstep.core.parsing.c_comments import unsupported
from pstep.core.parsing.trees import Node, Token, errors_at

Action = Callable[[Scope], object]
_FACT = re.compile(r"(\w+)\{([^}]*)\}\s*=\s*([^\s;]+)")
_MEANINGFUL_FEATURES = {
    **dict.fromkeys(("delay", "d"), "delays"),
    **dict.fromkeys(("rexp", "regex", "regexp"), "regular expressions"),
    "rate": "stochastic rates",
    "energy": "energy models",
}


class _Return(Exception):
    pass


@dataclass(eq=False, repr=False)
class Draft:
    structure: Structure = field(default_factory=Structure)
    rules: list[Written] = field(default_factory=list)
    undefined: dict[Key, Undefined] = field(default_factory=dict)
    unsettled: set[str] = field(default_factory=set)
    """Variables that have no value only because another has none."""
    depth: int = 0


class Sentences:
    def __init__(self, expressions: Expressions, draft: Draft) -> None:
        self._expressions = expressions
        self._runtime = expressions.runtime
        self._draft = draft

    def module(self, node: Node) -> Callable[..., Value]:
        _, *parameters, block = node.children
        names = [self._expressions.key(each)({}) for each in parameters]
        body, draft = self.compile(block), self._draft
        self._runtime.bound.update(str(each.children[0]) for each in parameters)

        def call(*arguments: Value) -> Value:
            self._runtime.turns.spend()
            draft.depth += 1
            try:
                limits.check("call-depth", draft.depth)
                body(dict(zip(names, arguments, strict=True)))
            except _Return as result:
                return result.args[0]
            finally:
                draft.depth -= 1
            return 0

        return call

    def compile(self, node: Node | Token) -> Action:
        if isinstance(node, Token):
            return self._facts(node)
        with errors_at(self._expressions.source, node):
            if node.data in ("rule", "call", "system_call", "stepped_first"):
                action = (self._rule if node.data == "rule" else self._expressions.compile)(node)
            else:
                action = getattr(self, f"_{node.data}")(*node.children)

        def run(scope: Scope) -> None:
            try:
                action(scope)
            except PstepError as error:
                self._skip_or_raise(node, error)

        return run

    def _skip_or_raise(self, node: Node, error: PstepError) -> None:
        """A sentence that lacks a variable is skipped, so that all such can be named at once."""
        if not isinstance(error, Undefined):
            raise error.at(self._expressions.position(node)) from None
        self._draft.undefined.setdefault(error.key, error)
        for assignment in node.find("assignment"):
            self._draft.unsettled.add(str(assignment.children[1].children[0]))
        if len(self._draft.undefined) > 1000:
            raise error

    def top_level(self, node: Node | Token) -> None:
        try:
            self.compile(node)(self._runtime.globals)
        except _Return:
            raise PstepError(
                "return is outside any module", self._expressions.position(node)
            ) from None

    def _facts(self, token: Token) -> Action:
        facts: list[tuple[tuple[Value, ...], Value]] = [
            ((name, *map(int, indices.split(","))), float(number) if "." in number else int(number))
            for name, indices, number in _FACT.findall(token)
        ]
        self._runtime.bound.update([key[0] for key, _ in facts])
        return lambda scope: [self._runtime.store(scope, key, value) for key, value in facts]

    def _assignment(
        self, let: Token | None, name: Node, sign: Token, node: Node | None = None
    ) -> Action:
        """In version 5, `let` changes nothing: a global of that name is still the one meant."""
        is_local = let is not None and not self._runtime.is_version_5
        return self._expressions.assignment(name, sign, node, is_local)

    def _block(self, *nodes: Node | Token) -> Action:
        actions = [self.compile(node) for node in nodes]
        return lambda scope: [action(scope) for action in actions]

    def _nothing(self, *_: Token) -> Action:
        return lambda scope: None

    def _ranged(self, node: Node, ranges: Node) -> Action:
        if node.data == "rule":
            return self._rule(node, ranges)
        action, turns = self.compile(node), self._expressions.ranges(ranges)

        def run(scope: Scope) -> None:
            for inner in turns(scope):
                action(inner)

        return run

    def _if_(self, node: Node, then: Node | Token, otherwise: Node | Token | None) -> Action:
        test = self._expressions.compile(node)
        branches = self.compile(otherwise) if otherwise else self._nothing(), self.compile(then)
        return lambda scope: branches[bool(test(scope))](scope)

    def _while_(self, node: Node, *body: Node | Token) -> Action:
        test, action = self._expressions.compile(node), self._block(*body)

        def run(scope: Scope) -> None:
            lacking = len(self._draft.undefined)
            while test(scope) and lacking == len(self._draft.undefined):
                self._runtime.turns.spend()
                action(scope)

        return run

    def _do_while(self, body: Node | Token, node: Node) -> Action:
        return self._block(body, Node("while_", [node, body]))

    def _for_(self, start: Node, node: Node, step: Node, body: Node | Token) -> Action:
        return self._block(start, Node("while_", [node, body, step]))

    def _return_(self, node: Node | None) -> Action:
        value: Expression = self._expressions.compile(node) if node else lambda scope: 0

        def run(scope: Scope) -> None:
            raise _Return(value(scope))

        return run

    def _bare_call(self, node: Node | Token) -> Action:
        return self._expressions.compile(Node("call", [node]) if isinstance(node, Token) else node)

    def _structure(self, _: Token, labels: Node | None, sign: Token, side: Node) -> Action:
        build = box_of(self._expressions, side)
        label = labels and label_of(self._expressions, labels)
        require_sign(sign, "=", "+=", "*=")
        plant = self._draft.structure.plant
        return lambda scope: plant(label(scope) if label else None, build(scope), sign == "=")

    def _contents(self, labels: Node, sign: Token, side: Node) -> Action:
        build, label = box_of(self._expressions, side), label_of(self._expressions, labels)
        position, structure = self._expressions.position(labels), self._draft.structure
        require_sign(sign, "=", "+=")
        return lambda scope: structure.fill(label(scope), build(scope), sign == "=", position)

    def _alphabet(self, word: Token, sign: Token, side: Node) -> Action:
        build, structure = box_of(self._expressions, side), self._draft.structure
        require_sign(sign, "=", "+=")
        position = self._expressions.position(word)
        return lambda scope: structure.declare(str(word), build(scope), sign == "=", position)

    def _property(self, word: Token, name: Token, *_: Node | Token) -> Action:
        note = f"the property {name} has no effect on the run"
        self._runtime.notes.add(self._expressions.position(word), note)
        return self._nothing()

    def _rule(self, node: Node, ranges: Node | None = None) -> Action:
        priority_node, left_node, becomes, _, probability_node, features_node = node.children
        compile, position = self._expressions.compile, self._expressions.position(node)
        arrows = [*node.find("becomes")]
        if len(arrows) != 1:
            hint = "Is a ; missing?" if arrows else "For example: [a --> b]'1;"
            raise PstepError("a rule has exactly one arrow", position, hint)
        if wildcard := next((token for token in node.tokens() if token.type == "ANY"), None):
            raise PstepError("? belongs in a pattern", self._expressions.position(wildcard))
        form = Form(self._expressions, family := Family(node, ranges))
        left, right = form.side(left_node), becomes and form.side(becomes.children[1])
        line = Line(position, left, right, is_exchange(arrows[0]), form.labels_picker())
        priority, probability = (
            family.column(_numeric(compile(each)), each) if each else lambda scope: repeat(None)
            for each in (priority_node and priority_node.children[0], probability_node)
        )
        features = self._features(features_node)
        turns = self._expressions.ranges(ranges) if ranges else lambda scope: iter([scope])
        rules = self._draft.rules

        def run(scope: Scope) -> None:
            heads: Iterator[Any] = zip(
                turns(scope), probability(scope), priority(scope), strict=False
            )
            if probability_node:
                heads = filter(itemgetter(1), heads)  # A rule with no chance is left out.
            members = zip(heads, form.entries(scope), features(scope), strict=False)
            while True:
                try:
                    for (_, chance, rank), entries, marks in members:
                        rules.append(Written(line, entries, rank, chance, marks))
                        limits.check("rules", len(rules))
                    return
                except PstepError as error:
                    self._skip_or_raise(node, error)  # After a skip, the loop goes on where it was.

        return run

    def _features(self, node: Node | None) -> Column:
        if node is None:
            return lambda scope: repeat(())
        features = [self._feature(each) for each in node.children]
        return Family().column(lambda scope: tuple((n, value(scope)) for n, value in features))

    def _feature(self, node: Node) -> tuple[str, Expression]:
        name, value = str(node.children[0].children[0]), node.children[-1]
        if name in _MEANINGFUL_FEATURES:
            raise unsupported(_MEANINGFUL_FEATURES[name]).at(self._expressions.position(node))
        is_set = len(node.children) == 3 and value is not None
        return name, self._expressions.compile(value) if is_set else lambda scope: 1


def _numeric(expression: Expression) -> Expression:
    def number(scope: Scope) -> Value:
        if isinstance(value := expression(scope), str):
            raise PstepError("a priority or a probability must be a number")
        return value

    return number


def require_sign(sign: Token, *allowed: str) -> None:
    if sign not in allowed:
        raise PstepError(f"{sign} cannot be used here", hint=f"Use {' or '.join(allowed)}")
