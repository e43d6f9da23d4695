"""A whole configuration on one line, as papers write it: `x [a^2 [b]_2^+]_1^0`."""

from pstep.core.errors import Source
from pstep.core.files.text import plain
from pstep.core.languages.psys.notation import suffix
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.multiset import Multiset, add, in_order
from pstep.core.model.names import join, split
from pstep.core.model.numbers import digits, read_integer
from pstep.core.model.rules import Seed
from pstep.core.model.vocabulary import NamePattern, Vocabulary
from pstep.core.parsing.grammar import Grammar, bounded_recursion
from pstep.core.parsing.trees import Node, Token, errors_at

_WORDS = {
    "UNDERSCORE": "'_' and the membrane's label",
    "NAME": "an object",
    "LABEL": "a label",
    "COUNT": "a count",
    "CHARGE": "0, + or -",
}
_GRAMMAR = Grammar(__file__, _WORDS)


def _typable(name: str) -> str:
    """Square brackets are membranes here, so UPLanguage's `e[1][2]` is written `e_{1,2}`."""
    return join(*split(name)) if name.endswith("]") else name


def write_configuration(configuration: Configuration) -> str:
    def inside(membrane: Membrane) -> str:
        counts = in_order(membrane.objects).items()
        objects = [_typable(name) + (f"^{digits(n)}" if n > 1 else "") for name, n in counts]
        return " ".join([*objects, *map(box, membrane.children)])

    def box(membrane: Membrane) -> str:
        charge = None if membrane.is_neuron else membrane.charge
        return f"[{inside(membrane) or ' '}]{suffix(_typable(membrane.label), charge)}"

    return inside(configuration.root)


def read_configuration(text: str, vocabulary: Vocabulary) -> Configuration:
    """A charge that is left out is 0."""
    source = Source("answer", text)

    def name(token: Token) -> str:
        with errors_at(source, token):
            return vocabulary.spelled(token.strip('"'))

    def label_of(token: Token) -> str:
        pattern = NamePattern(token[1:-1] if token[0] == "{" else str(token), vocabulary.labels)
        with errors_at(source, token):
            pattern.require(vocabulary.labels, "no membrane has the label")
        return pattern.spelled(vocabulary.labels)

    def seed(label: str, charge: str, items: list[Node]) -> Seed:
        objects: Multiset = {}
        children = []
        for item in items:
            if item.data == "object":
                word, count = item.children
                # P-Lingua writes # for the empty multiset.
                if word != "#" or "#" in vocabulary.objects:
                    add(objects, [(name(word), read_integer(count.strip("{}")) if count else 1)])
                continue
            scripts = {part.type: part for part in item.children if isinstance(part, Token)}
            inner = [part for part in item.children if isinstance(part, Node)]
            written = scripts.get("CHARGE", "0").strip("{}")
            children.append(seed(label_of(scripts["LABEL"]), written, inner))
        return Seed(label, "", charge, tuple(objects.items()), tuple(children))

    with bounded_recursion(source):
        return Configuration.initial(
            seed("environment", "0", _GRAMMAR.parse(source, plain(text)).children)
        )
