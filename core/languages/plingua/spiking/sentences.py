"""Running the sentences of `spiking_psystems`, which fills a `NetworkDraft`."""

from collections.abc import Callable

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.expressions import Expressions, Scope
from pstep.core.languages.plingua.forms import label_of
from pstep.core.languages.plingua.sentences import Action, Sentences, require_sign
from pstep.core.languages.plingua.spiking.draft import Firing, NetworkDraft
from pstep.core.languages.plingua.spiking.syntax import read_guard
from pstep.core.languages.regular_expressions import Unreadable
from pstep.core.model.network import SPIKE
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Guard
from pstep.core.parsing.c_comments import unsupported
from pstep.core.parsing.trees import Node, Token


class NetworkSentences(Sentences):
    """As in pLinguaCore, `=` adds to a list just as `+=` does, so that it can have ranges."""

    def __init__(self, expressions: Expressions, draft: NetworkDraft) -> None:
        super().__init__(expressions, draft)
        self._network = draft
        self._position = expressions.position
        self._guards: dict[str, Guard] = {}

    def _label(self, node: Node) -> Callable[[Scope], str]:
        return label_of(self._expressions, Node("labels", [node]))

    def _count(self, node: Node, what: str, least: int = 0) -> Callable[[Scope], int]:
        expression = self._expressions.compile(node)

        def count(scope: Scope) -> int:
            if (value := values.whole(expression(scope))) < least:
                raise PstepError(f"{what} must be at least {least}, not {abbreviated(value)}")
            return value

        return self._expressions.checked(node, count)

    def _spikes(self, node: Node) -> Callable[[Scope], int]:
        counts = []
        for name, times in (each.children for each in node.find("object")):
            if name.children != [SPIKE]:
                if name.children == [f"_{SPIKE}"]:
                    raise unsupported("anti-spikes").at(self._position(name))
                raise PstepError("a neuron holds only spikes, written a", self._position(name))
            counts.append(self._count(times, "a number of spikes") if times else lambda scope: 1)
        return lambda scope: sum(count(scope) for count in counts)

    def _listing(self, sign: Token, labels: Node | None, add: Callable[..., object]) -> Action:
        require_sign(sign, "=", "+=")
        nodes = labels.children if labels else []
        named = [(self._label(node), self._position(node)) for node in nodes]
        return lambda scope: [add((label(scope), position)) for label, position in named]

    def _structure(self, _: Token, sign: Token, labels: Node) -> Action:  # type: ignore[override]
        return self._listing(sign, labels, self._network.neurons.append)

    def _outputs(self, _: Token, sign: Token, labels: Node | None) -> Action:
        return self._listing(sign, labels, self._network.outputs.append)

    def _contents(self, labels: Node, sign: Token, side: Node) -> Action:
        require_sign(sign, "=", "+=")
        label, count, position = self._label(labels), self._spikes(side), self._position(labels)
        spikes = self._network.spikes

        def fill(scope: Scope) -> None:
            neuron = label(scope)
            held = spikes[neuron][0] if sign == "+=" and neuron in spikes else 0
            spikes[neuron] = held + count(scope), position

        return fill

    def _synapses(self, _: Token, sign: Token, *ends: Node) -> Action:
        require_sign(sign, "=", "+=")
        pairs, add = zip(ends[::2], ends[1::2], strict=True), self._network.synapses.extend
        arcs = [(self._label(a), self._label(b), self._position(a)) for a, b in pairs]
        return lambda scope: add([(a(scope), b(scope), position) for a, b, position in arcs])

    def _input(self, word: Token, _: Token, node: Node) -> Action:
        label, position, network = self._label(node), self._position(word), self._network

        def choose(scope: Scope) -> None:
            if network.input or network.arrivals:
                note = "there is one input, so this @min undoes any @min and @minst before it"
                self._runtime.notes.add(position, note)
            network.input, network.arrivals = (label(scope), position), {}

        return choose

    def _train(self, word: Token, sign: Token, *numbers: Node) -> Action:
        require_sign(sign, "=", "+=")
        position, network = self._position(word), self._network
        arrivals = [
            (self._count(step, "a step", least=1), self._count(spikes, "a number of spikes"))
            for step, spikes in zip(numbers[::2], numbers[1::2], strict=True)
        ]
        return lambda scope: network.arrivals.update(
            (step(scope), (spikes(scope), position)) for step, spikes in arrivals
        )

    def _mode(self, token: Token, _: Token, node: Node) -> Action:
        word, value_in, modes = token.lower(), self._expressions.compile(node), self._network.modes

        def choose(scope: Scope) -> None:
            if (value := value_in(scope)) not in (0, 1):
                message = f"pstep does not run {word} = {values.written(value)}"
                raise PstepError(message, hint="It runs the values 0 and 1.")
            modes.pop(word, None)
            if value:
                modes[word] = self._position(token)

        return choose

    def _report(self, *_: Token) -> Action:
        """It chooses what pLinguaCore prints, and changes no run."""
        return self._nothing()

    def _ranged(self, node: Node, ranges: Node) -> Action:
        return super()._ranged(Node("block", [node]), ranges)

    def _rule(self, node: Node, ranges: Node | None = None) -> Action:
        _, left, rest, text, _, delay_node = node.children
        if rest.data == "inner":
            (_, right, home), other = rest.children, None
        else:
            home, earlier_text, _, _, right, other = rest.children
            if text and earlier_text:
                raise PstepError("a rule has one regular expression", self._position(text))
            text = text or earlier_text
        if "<" in (arrow := next(token for token in rest.tokens() if token.type == "ARROW")):
            raise PstepError("a neuron's rule has the arrow -->", self._position(arrow))
        label, other_label = self._label(home), self._label(other or home)
        takes, emits, position = self._spikes(left), self._spikes(right), self._position(node)
        delay = self._count(delay_node, "a delay") if delay_node else lambda scope: 0
        firings = self._network.firings

        def add(scope: Scope) -> None:
            neuron = label(scope)
            if other and other_label(scope) != neuron:
                raise PstepError(f"a rule of the neuron {neuron} cannot change its label")
            guard = self._guard(text, neuron) if text and text != '""' else None
            firings.append(
                Firing(neuron, position, guard, takes(scope), emits(scope), delay(scope))
            )
            limits.check("rules", len(firings))

        return add

    def _guard(self, token: Token, neuron: str) -> Guard:
        if token not in self._guards:
            try:
                self._guards[token] = read_guard(token[1:-1])
            except PstepError as error:
                at = error.offset + 1 if isinstance(error, Unreadable) else 1
                number = sum(firing.label == neuron for firing in self._network.firings) + 1
                place = f"rule {number} of the neuron {neuron}, at character {at} of its expression"
                position = self._position(token)._replace(column=token.column + at)
                raise PstepError(f"{place}: {error.message}", position, error.hint) from None
        return self._guards[token]
