"""One written UPLanguage rule, and the rules that it stands for."""

import re
from collections.abc import Callable, Mapping
from itertools import product
from math import prod
from typing import Any

from pstep.core import limits
from pstep.core.errors import PstepError, Source
from pstep.core.languages.upl.terms import Terms
from pstep.core.model import rules
from pstep.core.model.multiset import Bag, add
from pstep.core.model.names import Index, Template, Unknown
from pstep.core.model.rules import Claim, Dissolve, Divide, Properties, Region, Relation, Rule
from pstep.core.parsing.trees import Node, Token, position_of

Instantiate = Callable[[Any, str], rules.Seed]
"""Makes a membrane of the class that a token names, with a label."""
_Key = tuple[Relation, str | None, bool]
_HERE: _Key = Relation.ANCHOR, None, False
_OUT: _Key = Relation.OUTSIDE, None, False
_RELATIONS = {"in": Relation.CHILD, "go": Relation.TUNNEL}


class WrittenRule:
    def __init__(self, source: Source, code: str, node: Node, instantiate: Instantiate) -> None:
        self._source = source
        self._instantiate = instantiate
        keyword, name, self._left, self._right, conditions, priority = node.children
        self._position = position_of(source, node)
        self._name, *declared = name.children
        if any(each.data != "word" or each.children[0].isdecimal() for each in declared):
            raise PstepError("a rule's name is followed by variables, as in r[i]", self._position)
        self._conditions: dict[str, list[Any]] = {}
        for condition in conditions.children:
            self._conditions.setdefault(condition.data, []).append(condition.children[0])
        parts = node.children[2:5] if declared else ()
        used = {str(word.children[0]) for part in parts for word in part.find("word")}
        names = (str(each.children[0]) for each in declared)
        self._variables = tuple(dict.fromkeys(name for name in names if name in used))
        self._unknowns = {name: Unknown(name, is_variable=True) for name in self._variables}
        self.priority = int(priority or 0)
        start = code.index("=", keyword.offset) + 1
        self._text = code[start : code.index(";", start)]

    def rules(self, home: str, prefix: str = "") -> list[Rule]:
        """One for each way to pick among targets that are joined by `|`."""
        choices = [node.children for node in self._right.find("one_target")]
        try:
            limits.check("rules", prod(map(len, choices)))
            if "probability" in self._conditions and (choices or "random" in self._right.tokens()):
                raise PstepError(
                    "pstep does not run a probability together with a choice of targets"
                )
            return [self._template(prefix + self._name, home, picks) for picks in product(*choices)]
        except PstepError as error:
            raise error.at(self._position) from None

    def _template(self, name: str, home: str, picks: tuple[Node, ...]) -> Rule:
        unknowns = self._unknowns
        rule = self._rule(name, home, picks, unknowns)
        known = [t for _, t in rule.templates]
        known += [r.label for r in rule.regions if isinstance(r.label, Template)]
        for variable, unknown in unknowns.items():
            if all(unknown not in template.indices for template in known):
                hint = "It must be a whole dimension of an object on the left, or of a promoter."
                raise PstepError(f"nothing gives {variable} a value", hint=hint)

        def bind(values: Mapping[str, Index]) -> Rule | None:
            if all(isinstance(value, int) for value in values.values()):
                terms = Terms(self._source, values)
                if all(map(terms.value, self._conditions.get("guard", ()))):
                    bound = self._rule(name, home, picks, values)
                    bound.rank = rule.rank
                    return bound
            return None

        for guard in self._conditions.get("guard", ()):
            Terms(self._source, unknowns).value(guard)
        if unknowns or "guard" in self._conditions:
            rule.schema = rules.Schema(self._variables, bind)
        return rule

    def _rule(
        self, name: str, home: str, picks: tuple[Node, ...], values: Mapping[str, Index | Unknown]
    ) -> Rule:
        terms, chances = Terms(self._source, values), self._conditions.get("probability", ())
        regions = _Regions(terms, Terms(self._source, self._unknowns), self._instantiate, picks)
        regions.read(self._left.children, self._right.children, self._conditions)
        if any(float(chance) > 1 for chance in chances):
            raise PstepError("a probability lies between 0 and 1")
        bindings = {name: value for name, value in values.items() if not isinstance(value, Unknown)}

        def filled(dimension: re.Match[str]) -> str:
            return re.sub(r"\w+", lambda word: str(bindings.get(word[0], word[0])), dimension[0])

        return Rule(
            name,
            home,
            regions.finished(),
            self._position,
            lambda: " ".join(re.sub(r"\[[^\]]*\]", filled, self._text).split()),
            bindings=bindings,
            rank=str(float(self.priority)),
            probability=prod(map(float, chances)) if chances else None,
        )


class _Regions:
    """All that a rule says about one membrane goes into one region.

    Targets are told apart by their `unbound` names, so the regions are the same for all values.
    """

    def __init__(
        self, terms: Terms, unbound: Terms, instantiate: Instantiate, picks: tuple[Node, ...]
    ) -> None:
        self._terms = terms
        self._unbound = unbound
        self._instantiate = instantiate
        self._picks = picks
        self._regions = {_HERE: Region()}

    def finished(self) -> tuple[Region, ...]:
        if not any(region.takes for region in self._regions.values()):
            raise PstepError("this rule has an empty left side, so it could be applied without end")
        return tuple(self._regions.values())

    def _target(self, where: str, name: Node) -> _Key:
        key = _RELATIONS[where], self._unbound.name(name), False
        label = self._terms.name(name)
        self._regions.setdefault(key, Region(key[0], label=label, may_coincide=True))
        return key

    def _add(self, key: _Key, takes: Bag = (), gives: Bag = (), needs: Properties = ()) -> None:
        region = self._regions.get(key) or Region(key[0], every=key[2], may_coincide=True)
        self._regions[key] = region._replace(
            takes=_sum(region.takes, takes),
            gives=_sum(region.gives, gives),
            needs=region.needs + needs,
        )

    def read(
        self, left: list[Node], right: list[Node], conditions: Mapping[str, list[Any]]
    ) -> None:
        terms = self._terms
        sets = terms.properties(right)
        self._regions[_HERE] = Region(
            takes=terms.bag(left),
            gives=terms.bag(right),
            promoters=terms.bag(conditions.get("promoter", ())),
            inhibitors=terms.bag(conditions.get("inhibitor", ())),
            needs=terms.tests(left),
            sets=sets,
            claims=tuple(Claim(f"property {name}", value) for name, value in sets),
        )
        for node in *left, *right:
            if node.data not in ("object", "property"):
                getattr(self, f"_{node.data}")(*node.children)

    def _fetched(self, where: str, *nodes: Node) -> None:
        key = _OUT if where == "out" else self._target(where[:2], nodes[0])
        self._add(key, takes=self._terms.bag(nodes))

    def _sent(self, objects: Node, where: str, whom: Any = None) -> None:
        gives = self._terms.bag(objects.children)
        if whom is None:
            self._add(_OUT if where == "out" else _HERE, gives=gives)
        elif isinstance(whom, str):
            self._add((_RELATIONS[where], None, whom == "all"), gives=gives)
        else:
            for target in whom.children:
                if whom.data == "every_target" or any(target is pick for pick in self._picks):
                    key = self._target(where, target.children[0])
                    self._add(key, gives=gives, needs=self._terms.tests(target.children))

    def _effect(self, effect: Divide | Dissolve, claim: Claim) -> None:
        here = self._regions[_HERE]
        if here.effect is not None:
            raise PstepError("a rule can dissolve or divide its membrane only once")
        self._regions[_HERE] = here._replace(effect=effect, claims=(*here.claims, claim))

    def _dissolve(self, word: str) -> None:
        claim = Claim("structure", "dissolve" if word == "dissolve" else "remove")
        self._effect(Dissolve(with_contents=word != "dissolve"), claim)

    def _divide(self, word: Token, *extras: Node) -> None:
        terms = self._terms
        extra = (node.children for node in extras)
        daughters = (rules.Daughter(gives=terms.bag(e), sets=terms.properties(e)) for e in extra)
        effect = Divide(tuple(daughters))
        # All the applications of one rule share its division.
        self._effect(effect, Claim("structure", f"{word.offset} {effect}"))

    def _create(self, word: str, name: Node, extras: Node | None) -> None:
        seed = self._instantiate(word, self._terms.name(name))
        nodes = extras.children if extras else []
        seed = seed._replace(
            objects=_sum(seed.objects, self._terms.bag(nodes)),
            properties=tuple(sorted(dict(seed.properties + self._terms.properties(nodes)).items())),
        )
        here = self._regions[_HERE]
        self._regions[_HERE] = here._replace(creates=(*here.creates, seed))


def _sum(first: Bag, second: Bag) -> Bag:
    total = dict(first)
    add(total, second)
    return tuple(total.items())
