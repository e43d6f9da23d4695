"""From an UPLanguage source to a model.

Each class, rule set and membrane body is a home of rules, and a membrane's kind lists its homes.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source, suggest
from pstep.core.languages.local_priorities import local_priorities
from pstep.core.languages.sources import Sources
from pstep.core.languages.upl.rules import WrittenRule
from pstep.core.languages.upl.targets import note_missing_targets
from pstep.core.languages.upl.terms import Terms
from pstep.core.model.model import ENVIRONMENT_KIND, Kind, Model
from pstep.core.model.rules import Rule, Seed
from pstep.core.parsing.c_comments import code_of, refuse_features, watching_comments
from pstep.core.parsing.grammar import Grammar
from pstep.core.parsing.notes import Notes
from pstep.core.parsing.trees import Node, Token, position_of

_WORDS = {"NAME": "a name", "INTEGER": "a number", "VALUE": "a value", "_ARROW": "'->'"}
_UNSUPPORTED = {
    "regular expressions in UPLanguage": r"\bRule\b[^;=]*=(?:(?!->)[^;/→⟶])*(/)",
    "anti-spikes": r"(?:\bObject\b[^;]*?|\bRule\b[^;|]*?)(-)\s*[^\W\d]",
    "delays in UPLanguage": r"\bdelay\s*\([^;]*?,\s*[0-9]+\s*\)",
}
_SPIKING = (
    "It runs spiking systems from .psys, WebSnapse, Snapse and P-Lingua, with no anti-spikes."
)
_GRAMMAR = Grammar(__file__, _WORDS)
_Body = tuple[str, Node]
"""A body, with the name of its class. That of a single membrane has none."""


def compile_model(sources: Sources, params: Mapping[str, Any]) -> Model:
    source = sources.main
    for name in params:
        raise PstepError(f"{source.name} has no parameter {name}: UPLanguage has none")
    code, notes = code_of(source), Notes()
    with watching_comments(source, notes):
        tree = _parsed(source, code)
        builder = _Builder(source, code, tree)
        environment, rules = builder.build()
    for node, note in _doubtful(tree, Terms(source)):
        notes.add(position_of(source, node), note)
    note_missing_targets(rules, environment, builder.kinds, notes)
    below = local_priorities(rules, environment, builder.kinds, notes, sources.mode)
    return Model(
        sources.recipe(params), environment, rules, below, kinds=builder.kinds, notes=notes.listed()
    )


def _parsed(source: Source, code: str) -> Node:
    try:
        return _GRAMMAR.parse(source, code)
    except PstepError:
        outline = re.sub(r"\[[^\[\]]*\]|<[\w\s=+-]*>", lambda found: " " * len(found[0]), code)
        refuse_features(source, outline, _UNSUPPORTED, _SPIKING)
        raise


def _doubtful(tree: Node, terms: Terms) -> Iterator[tuple[Node, str]]:
    """The forms that may not mean what their author thinks."""
    for node in tree.find("power", "assigned", "right", "extras"):
        if node.data == "power":
            yield node, "^ in a formula is read as a power; UPSimulator takes it for xor"
        elif node.data == "assigned":
            if (name := node.children[0]).lower() == "status" != name:
                yield node, f"no rule can read {name}: in a rule, that name always means status"
        elif terms.tests(node.children) != terms.properties(node.children):
            yield node, "this gives one property two values, and the later one counts"


class _Builder:
    def __init__(self, source: Source, code: str, tree: Node) -> None:
        self._source = source
        self._code = code
        self._terms = Terms(source)
        self._defined: defaultdict[str, dict[str, Node]] = defaultdict(dict)
        for node in tree.children:
            if self._defined[node.data].setdefault(str(node.children[0]), node) is not node:
                raise PstepError(f"{node.children[0]} is defined twice", position_of(source, node))
        self.kinds: dict[str, Kind] = {}
        self._homes: dict[object, str] = {}
        self._pending: list[tuple[str, str, list[Node]]] = []
        """A home, the prefix of its rules' names, and the rules."""
        self._created: dict[str, Seed] = {}
        self._membranes = limits.Allowance("membranes")

    def build(self) -> tuple[Seed, list[Rule]]:
        if not self._defined["environment"]:
            raise PstepError("this model has no Environment { … }", Position(self._source, 1))
        body = self._defined["environment"]["Environment"].children[1]
        environment = self._seed("environment", [("", body)], (), ENVIRONMENT_KIND)
        rules = []
        for home, prefix, nodes in self._pending:
            for node in nodes:
                written = WrittenRule(self._source, self._code, node, self._instantiate)
                rules += written.rules(home, prefix)
                limits.check("rules", len(rules))
        return environment, rules

    def _instantiate(self, word: Token, label: str) -> Seed:
        if word not in self._created:
            self._created[str(word)] = self._seed(word, self._bodies(word, ()), ())
        return self._created[word]._replace(label=label)

    def _definition(self, table: str, word: Token) -> Node:
        if word not in self._defined[table]:
            what = "membrane class" if table == "class_" else "rule set"
            hint = suggest(word, self._defined[table])
            raise PstepError(f"there is no {what} {word}", position_of(self._source, word), hint)
        return self._defined[table][word]

    def _bodies(self, word: Token, within: tuple[str, ...]) -> list[_Body]:
        """A class's body, then those that it inherits, each once. The earlier has the say."""
        if word in within:
            cycle = " in ".join((word, *filter(None, within[::-1])))
            raise PstepError(
                f"a class cannot contain or extend itself: {cycle}", position_of(self._source, word)
            )
        _, parents, body = self._definition("class_", word).children
        self._membranes.spend(len(parents.children))
        lineage = *within, word
        inherited = (b for parent in parents.children for b in self._bodies(parent, lineage))
        return list(dict([(str(word), body), *inherited]).items())

    def _home(self, key: object, rules: list[Node], prefix: str = "") -> list[str]:
        if rules and key not in self._homes:
            self._homes[key] = f"rules {len(self._homes)}"
            self._pending.append((self._homes[key], prefix, rules))
        return [self._homes[key]] if rules else []

    def _seed(
        self, label: str, bodies: list[_Body], within: tuple[str, ...], kind: str = ""
    ) -> Seed:
        """`within` names the classes of the bodies in which the membrane is written."""
        self._membranes.spend()
        limits.check("nesting", len(within))
        terms, homes, children = self._terms, [], []
        parts: dict[str, list[Node]] = {"objects": [], "properties": [], "tunnels": []}
        for owner, body in reversed(bodies):
            homes += self._home(id(body), [node for node in body.children if node.data == "rule"])
            for node in body.children:
                if node.data == "use":
                    word, prefix = node.children
                    rules = self._definition("rule_set", word).children[1:]
                    homes += self._home((word, prefix), rules, prefix or "")
                elif node.data == "membrane":
                    children.append(self._child(node, (*within, owner)))
                elif node.data != "rule":
                    parts[node.data] += node.children
        abilities = Kind(tuple(dict.fromkeys(homes)), tuple(map(terms.name, parts["tunnels"])))
        # Membranes with the same rules and tunnels are of one kind, and so count as equal.
        kind = kind or f"{', '.join(abilities.homes)}; {', '.join(abilities.tunnels)}"
        self.kinds[kind] = abilities
        objects, properties = terms.bag(parts["objects"]), terms.properties(parts["properties"])
        return Seed(label, kind, "0", objects, tuple(children), properties)

    def _child(self, node: Node, within: tuple[str, ...]) -> Seed:
        word, name, *own = node.children
        bodies = [*(("", body) for body in own), *(self._bodies(word, within) if word else ())]
        return self._seed(self._terms.name(name), bodies, within)
