"""From the text of a condition to a `Condition`."""

from collections.abc import Collection, Mapping
from typing import Any

from pstep.core.conditions.condition import Condition, Finder, RuleNames, Term
from pstep.core.errors import PstepError, Source
from pstep.core.files.text import plain
from pstep.core.model.configuration import Configuration
from pstep.core.model.names import listed
from pstep.core.model.numbers import COMPARISONS, Number, calculate, read_number
from pstep.core.model.places import ENVIRONMENT, Place
from pstep.core.model.step import Step
from pstep.core.model.vocabulary import NamePattern, Vocabulary, as_known
from pstep.core.parsing.grammar import Grammar, bounded_recursion
from pstep.core.parsing.trees import Node, Token, errors_at, position_of

_WORDS = {
    "NAME": "an object",
    "PLACE": "a membrane",
    "RULE": "a rule",
    "NUMBER": "a number",
    "GAP": "gap(",
    "CHARGE": "0, + or -",
    "COMPARISON": "a comparison such as == or >=",
}
_ARITHMETIC = ("number", "count", "polarity", "step", "gap", "sum", "product", "signed", "power")
_GRAMMAR = Grammar(__file__, _WORDS)


def compile_condition(
    text: str,
    vocabulary: Vocabulary,
    rule_names: RuleNames,
    constants: Mapping[str, int] | None = None,
    *,
    in_indices: bool = False,
    as_watch: bool = False,
) -> Condition:
    """`constants` can be used in arithmetic, and with `in_indices` also in names.

    A watch may be a number, and there an object alone stands for its count.
    """
    source = Source("condition", " ".join(text.splitlines()))
    compiler = _Compiler(source, vocabulary, rule_names, constants or {}, in_indices)
    with bounded_recursion(source):
        tree = _GRAMMAR.parse(source, plain(source.text), keep=in_indices)
        if as_watch and tree.data == "named":
            tree = Node("count", tree.children)
        condition = compiler.condition
        condition.is_test = tree.data not in _ARITHMETIC
        condition.needs_mention = _needs_mention(tree)
        condition.value = compiler.term(tree) if as_watch else compiler.test(tree)
    return condition


def _needs_mention(node: Node) -> bool:
    if node.data in ("both", "either"):
        return (any if node.data == "both" else all)(map(_needs_mention, node.children))
    return node.data in ("named", "changed", "fired")


class _Compiler:
    def __init__(
        self,
        source: Source,
        vocabulary: Vocabulary,
        rule_names: RuleNames,
        constants: Mapping[str, int],
        in_indices: bool,
    ) -> None:
        self.condition = Condition(source.text.strip())
        self._source = source
        self._vocabulary = vocabulary
        self._rule_names = rule_names
        self._constants = constants
        self._scope = constants if in_indices else {}

    def term(self, node: Node) -> Term:
        with errors_at(self._source, node):
            term: Term = getattr(self, f"_{node.data}")(*node.children)
        return term

    def test(self, node: Node) -> Term:
        if node.data in _ARITHMETIC:
            position = position_of(self._source, node)
            hint = "Compare it with something, as in: count(a) > 0, or charge(1) == +"
            raise PstepError("this is a number, where a condition is needed", position, hint)
        return self.term(node)

    def _amount(self, node: Node) -> Term:
        if node.data != "named":
            return self.term(node)
        name, place = node.children
        if place is None and name in self._constants:
            constant = self._constants[str(name)]
            return lambda now, step: constant
        inside = f"{name} in {place}" if place else name
        position = position_of(self._source, node)
        raise PstepError(f"{name} is not a number", position, f"Did you mean count({inside})?")

    def _objects(self, name: Token) -> NamePattern:
        pattern = self._vocabulary.object_pattern(name.strip('"'), self._scope)
        self.condition.objects.append(pattern)
        return pattern

    def _typed(self, token: Token, known: Collection[str]) -> str:
        """An id can hold what the parser is given in a plain form, such as LaTeX's lambda."""
        typed = self._source.text[token.offset : token.offset + len(token)]
        return typed if plain(typed) == token and as_known(typed, known) else str(token)

    def _place(self, token: Token) -> Place:
        labels = self._vocabulary.labels
        with errors_at(self._source, token):
            place = Place(self._typed(token, labels), labels, self._scope).checked()
        self.condition.places.append(place)
        if place.id not in (None, ENVIRONMENT):
            self.condition.highest_id = max(self.condition.highest_id, place.id or 0)
        return place

    def _event(self, finder: Finder, token: Token | None) -> Term:
        place = self._place(token) if token else None

        def find(now: Configuration, step: Step) -> list[int]:
            found = finder(now, step)
            if found and place:
                return [id for id in found if step.membrane(now, id).is_at(place)]
            return found

        self.condition.has_event = True
        self.condition.finders.append(find)
        return lambda now, step: bool(find(now, step))

    def _named(self, name: Token, place: Token | None) -> Term:
        pattern = self._objects(name)
        self.condition.reads.add("counts")

        def appeared(now: Configuration, step: Step) -> list[int]:
            if not (names := pattern.among(step.names)):
                return []
            return [
                id
                for id, given in step.given.items()
                if not names.isdisjoint(given)
                and any(
                    now.by_id[id].objects.get(name, 0) + step.taken.get(id, {}).get(name, 0)
                    == given[name]
                    for name in names.intersection(given)
                )
            ]

        return self._event(appeared, place)

    def _changed(self, name: Token, token: Token | None) -> Term:
        pattern = self._objects(name)
        place = self._place(token) if token else None

        def changed(now: Configuration, step: Step) -> list[int]:
            names = pattern.among(step.names)
            nets: dict[int, int] = {}
            for sign, table in ((1, step.given), (-1, step.taken)) if names else ():
                for id, counts in table.items():
                    if (shared := names.intersection(counts)) and (
                        step.membrane(now, id).is_at(place) if place else id != ENVIRONMENT
                    ):
                        nets[id] = nets.get(id, 0) + sign * sum(counts[name] for name in shared)
            return [id for id, net in nets.items() if net] if sum(nets.values()) else []

        return self._event(changed, None)

    def _fired(self, rule: Token, place: Token | None) -> Term:
        name = self._typed(rule, self._vocabulary.rules).strip()
        if not place and not as_known(name, self._vocabulary.rules) and " in " in name:
            name, _, where = name.rpartition(" in ")
            place = rule.reading(where)
        pattern = self._vocabulary.rule_pattern(name, self._scope)
        self.condition.rules.append(pattern)
        seen: set[str] = set()
        matching: set[str] = set()

        def fired(now: Configuration, step: Step) -> list[int]:
            if fresh := step.instances - seen:
                seen.update(fresh)
                matching.update(key for key in fresh if pattern.matches(self._rule_names(key)))
            if matching.isdisjoint(step.instances):
                return []
            return [id for id, keys in step.fired.items() if not matching.isdisjoint(keys)]

        return self._event(fired, place)

    def _count(self, name: Token, token: Token | None) -> Term:
        pattern = self._objects(name)
        place = self._place(token) if token else None
        self.condition.reads.add("counts")

        def count(now: Configuration, step: Step) -> int:
            membranes = now.select(place) if place else now.by_id.values()
            counted = [m.objects for m in membranes if m.objects and (place or m.parent)]
            return pattern.total(counted)

        return count

    def _charge(self, token: Token, sign: Token, charge: Token) -> Term:
        if sign not in ("==", "!="):
            raise PstepError("charges are compared with == or !=")
        place, wanted = self._place(token), sign == "=="
        self.condition.reads.add("charge")
        return lambda now, step: any(m.charge == charge for m in now.select(place)) == wanted

    def _polarity(self, token: Token) -> Term:
        place, values = self._place(token), {"+": 1, "0": 0, "-": -1}
        self.condition.reads.add("charge")
        return lambda now, step: sum(values[m.charge] for m in now.select(place))

    def _gap(self, _: Token, token: Token) -> Term:
        place, outputs = self._place(token), self._vocabulary.outputs
        if outputs is None:
            raise PstepError("only a spiking system has gaps")
        ids = [
            id
            for id, label in outputs.items()
            if id == place.id or (len(place.path) == 1 and place.path[0].matches(label))
        ]
        if len(ids) != 1:
            hint = f"The outputs are {listed(outputs.values())}." if outputs else "There is none."
            raise PstepError(f"{token} is {'more than one' if ids else 'no'} output", hint=hint)
        self.condition.gaps.update(ids)
        self.condition.reads.add("everything")

        def gap(now: Configuration, step: Step) -> int:
            steps = now.first_spikes.get(ids[0], (0,))
            return steps[-1] - steps[0]

        return gap

    def _step(self) -> Term:
        self.condition.reads.add("step")
        return lambda now, step: now.step

    def _halted(self) -> Term:
        self.condition.reads.add("halted")
        return lambda now, step: step.halted

    def _choice(self) -> Term:
        self.condition.reads.add("choice")
        self.condition.has_event = True
        return lambda now, step: step.choice

    def _number(self, token: Token) -> Term:
        value = read_number(str(token))
        return lambda now, step: value

    def _sum(self, *parts: Any) -> Term:
        first = self._amount(parts[0])
        rest = [(s, self._amount(n)) for s, n in zip(parts[1::2], parts[2::2], strict=True)]

        def total(now: Configuration, step: Step) -> Number:
            result = first(now, step)
            for sign, operand in rest:
                other = operand(now, step)
                # A ratio of counts must not end a search at the steps where both are still 0.
                divides_by_zero = other == 0 and sign in ("/", "//", "%")
                result = 0 if divides_by_zero else calculate(str(sign), result, other)
            return result

        return total

    _product = _power = _sum

    def _signed(self, sign: Token, node: Node) -> Term:
        return self._sum(Node("number", [Token("0")]), sign, node)

    def _comparison(self, left: Node, sign: Token, right: Node) -> Term:
        first, compare, second = self._amount(left), COMPARISONS[str(sign)], self._amount(right)
        return lambda now, step: compare(first(now, step), second(now, step))

    def _either(self, *nodes: Node) -> Term:
        tests = [self.test(node) for node in nodes]
        return lambda now, step: any(test(now, step) for test in tests)

    def _both(self, *nodes: Node) -> Term:
        tests = [self.test(node) for node in nodes]
        return lambda now, step: all(test(now, step) for test in tests)

    def _negated(self, node: Node) -> Term:
        test = self.test(node)
        return lambda now, step: not test(now, step)
