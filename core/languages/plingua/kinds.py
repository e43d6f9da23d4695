"""The kinds of model: those known by name, and those that a file defines by patterns."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import NamedTuple

from pstep.core.errors import PstepError, Source, suggest
from pstep.core.languages.brackets import Box
from pstep.core.languages.plingua.expressions import Expressions, Runtime
from pstep.core.languages.plingua.forms import box_of, is_exchange, labelled
from pstep.core.languages.plingua.notation import Written
from pstep.core.languages.plingua.unsupported import family_of_kind
from pstep.core.parsing.c_comments import unsupported
from pstep.core.parsing.notes import Notes
from pstep.core.parsing.trees import Node, Token, position_of

Caps = tuple[tuple[str, int], ...]
"""The groups that a rule is in, each with the applications that it allows a membrane in a step."""


class Pattern(NamedTuple):
    """A single letter from a to t stands for one object, and one from u to z for a multiset."""

    left: Box
    right: Box
    is_exchange: bool
    has_priority: bool
    has_probability: bool
    group: str

    @classmethod
    def of(cls, node: Node, source: Source, group: str) -> "Pattern":
        priority, left_node, becomes, _, probability, _ = node.children
        expressions = Expressions(source, Runtime({}))
        left = box_of(expressions, left_node)({})
        right = box_of(expressions, becomes.children[1])({}) if becomes else left.after()
        exchanges = bool(becomes and is_exchange(becomes))
        return cls(left, labelled(left, right), exchanges, bool(priority), bool(probability), group)

    def has_marks_of(self, rule: Written) -> bool:
        marks = rule.priority is not None, rule.probability is not None
        return marks == (self.has_priority, self.has_probability)

    def has_shape_of(self, rule: Written, left: Box, right: Box) -> bool:
        return rule.line.is_exchange == self.is_exchange and any(
            any(True for _ in _fit(self.right, right, labels))
            for labels in _fit(self.left, left, {})
        )


def _fit(pattern: Box, box: Box, labels: Mapping[str, str]) -> Iterator[Mapping[str, str]]:
    """Each way to give the pattern's labels values so that it describes the box."""
    singles = sum(count for name, count in pattern.objects.items() if name[0].lower() < "u")
    takes_more = any(name[0].lower() >= "u" for name in pattern.objects)
    size = sum(box.objects.values())
    if (
        size < singles
        or (size > singles and not takes_more)
        or pattern.dissolves != box.dissolves
        or pattern.charge not in ("?", box.charge)
        or len(pattern.boxes) != len(box.boxes)
    ):
        return
    if pattern.label is not None:
        own = (box.label or "").partition("|")[0]
        variable = pattern.label.partition("|")[0]
        if labels.get(variable, variable if variable.isdecimal() else own) != own:
            return
        labels = {**labels, variable: own}
    for order in permutations(box.boxes) if len(box.boxes) < 6 else [tuple(box.boxes)]:
        ways = [labels]
        for inner, candidate in zip(pattern.boxes, order, strict=True):
            ways = [more for way in ways for more in _fit(inner, candidate, way)][:100]
        yield from ways


class ModelKind(NamedTuple):
    name: str
    is_active: bool = False
    """One application a step crosses, divides or dissolves each membrane."""
    is_tissue: bool = False
    has_outermost_environment: bool = False
    separates: bool = False
    may_separate: bool = False
    """Only a rule that gives its two cells nothing is a separation."""
    creates: bool = False
    is_probabilistic: bool = False
    patterns: tuple[tuple[Pattern, Caps], ...] = ()

    def group_named_by(self, rule: Written) -> Caps | None:
        """The caps of the pattern that the rule's feature `pattern` names, if it names one."""
        name = dict(rule.features).get("pattern")
        return next((caps for pattern, caps in self.patterns if pattern.group == name), None)

    def caps(self, rule: Written, left: Box, right: Box) -> Caps:
        """Version 5 fits a rule by its shape alone. A pattern with its marks is preferred."""
        if rule.features and (named := self.group_named_by(rule)) is not None:
            return named
        for has_marks in True, False:
            for pattern, caps in self.patterns:
                is_in_turn = pattern.has_marks_of(rule) is has_marks
                if is_in_turn and pattern.has_shape_of(rule, left, right):
                    return caps
        if self.patterns:
            raise PstepError(f"this rule fits no pattern of the model {self.name}")
        return ()


_TISSUE = ModelKind("", is_tissue=True, has_outermost_environment=True)
_STANDARD = {
    "transition": ModelKind(""),
    "evolution_communication": ModelKind(""),
    "symport_antiport": ModelKind(""),
    "ev_symport_antiport": ModelKind(""),
    "infEnv_symport_antiport": _TISSUE._replace(may_separate=True),
    "membrane_division": ModelKind("", is_active=True),
    "membrane_creation": ModelKind("", is_active=True, creates=True),
    "probabilistic": ModelKind("", is_probabilistic=True),
    "tissue_psystems": _TISSUE,
    "tissue_division": _TISSUE,
    "tissue_separation": _TISSUE._replace(separates=True),
    "TSCS": _TISSUE._replace(separates=True),
}
_CAPPED = {"membrane_division", "membrane_creation", "tissue_division", "tissue_separation"}
"""The standard files that have an `@1{…}`."""
STANDARD_FILES = {f"{name}_model.pli" for name in (*_STANDARD, "pdp", "tissue")}


class Kinds:
    """Collects what a model's files say about its kind."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._named: tuple[Source, Token] | None = None
        self._definitions: dict[str, tuple[Source, Node]] = {}
        self._patterns: dict[str, list[Pattern]] = {}

    def read(self, node: Node, source: Source, is_standard_file: bool) -> None:
        word, *rest = node.children
        if node.data == "pattern":
            self._patterns[str(word)] = [Pattern.of(rule, source, str(word)) for rule in rest]
            for rule in rest:
                self._note_quantity(source, rule.children[4])
        elif node.data == "kind_definition":
            if not (is_standard_file and word in _STANDARD):
                self._definitions[str(word)] = source, rest[0]
            elif {str(group.children[0]) for group in rest[0].find("group")} != (
                {"1"} if word in _CAPPED else set()
            ):
                note = (
                    f"pstep knows the kind {word} by name, and ignores the caps written here; "
                    "to use them, give this file another name"
                )
                self._notes.add(position_of(source, word), note)
        elif self._named and _name(self._named[1]) != _name(word):
            raise PstepError(
                "a model has one kind, and this is its second", position_of(source, word)
            )
        else:
            self._named = source, word

    def _note_quantity(self, source: Source, node: Node | None) -> None:
        """A pattern says what follows `::`, as in `:: probability(double_t)`."""
        if node and node.data == "call" and not node.children[0].lower().startswith("prob"):
            note = f"the {node.children[0]} after :: is read as a probability"
            self._notes.add(position_of(source, node), note)

    def defines(self, name: str) -> bool:
        return name in self._definitions

    @property
    def has_patterns(self) -> bool:
        return bool(self._patterns or self._definitions)

    def chosen(self) -> ModelKind:
        if self._named is None and len(self._definitions) != 1:
            raise PstepError(
                "this file does not say its kind", hint="Start it like this: @model<transition>"
            )
        name = _name(self._named[1]) if self._named else next(iter(self._definitions))
        if name in self._definitions:
            patterns = tuple(self._grouped(*self._definitions[name], ()))
            is_tissue = any(pattern.is_exchange for pattern, _ in patterns)
            is_probabilistic = any(pattern.has_probability for pattern, _ in patterns)
            if is_probabilistic and (family := family_of_kind(name)):
                raise unsupported(family).at(position_of(*(self._named or self._definitions[name])))
            return ModelKind(
                name,
                has_outermost_environment=is_tissue,
                creates=not is_probabilistic,
                is_probabilistic=is_probabilistic,
                patterns=patterns,
            )
        for known, kind in _STANDARD.items():
            if known.lower() == name.lower():
                return kind._replace(name=known)
        assert self._named is not None
        if family := family_of_kind(name):
            raise unsupported(family).at(position_of(*self._named))
        nearest = suggest(name, [*_STANDARD, *self._definitions])
        hint = f"{nearest} Or define it: @model({name}) = …;"
        raise PstepError(f"there is no kind of model {name}", position_of(*self._named), hint)

    def _grouped(self, source: Source, groups: Node, caps: Caps) -> Iterator[tuple[Pattern, Caps]]:
        for element in groups.children:
            at = position_of(source, element)
            if not isinstance(element, Token):
                cap, inner = element.children
                if cap and not (cap.isdecimal() and len(cap) < 5):
                    raise PstepError("a cap is a whole number below 10,000", at)
                own = ((f"group {at.line}:{at.column}", int(cap)),) if cap else ()
                yield from self._grouped(source, inner, caps + own)
            elif element in self._patterns:
                yield from ((pattern, caps) for pattern in self._patterns[element])
            else:
                raise PstepError(
                    f"there is no pattern {element}", at, suggest(element, self._patterns)
                )


def _name(angled: Token) -> str:
    return angled.strip("<> \t\n")
