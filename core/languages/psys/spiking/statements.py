"""The statements `neuron`, `synapses`, `input` and `output`, and the rules in a neuron."""

from collections.abc import Callable, Mapping
from functools import partial

from pstep.core.errors import Position, PstepError
from pstep.core.languages.psys import values
from pstep.core.languages.psys.expressions import Expression, Expressions
from pstep.core.languages.psys.spiking.circuit import Circuit
from pstep.core.languages.psys.spiking.patterns import Pattern, natural
from pstep.core.languages.psys.spiking.syntax import in_neuron, written_label
from pstep.core.languages.psys.values import Scope, Value
from pstep.core.model.names import Index
from pstep.core.model.network import Train
from pstep.core.model.numbers import digits, read_integer
from pstep.core.parsing.trees import Node, Token, position_of

Bindings = Mapping[str, Index]
Action = Callable[[Scope, Bindings], None]
_NEURON = "(neuron)"
"""In a scope, the label of the enclosing neuron."""
_GUARD_HINT = "A regular expression stands before a slash, as in a^+/a -> a."


def unfolded(node: Node) -> Node | None:
    """A statement with `for` and `if` clauses, as the blocks that they stand for."""
    parts, statement = node.children, Node("spiking", [node])
    family = next(part for part in parts if isinstance(part, Node) and part.data == "family")
    clauses, family.children = family.children, []
    for clause in reversed(clauses):
        block = Node("block", [statement])
        if clause.data == "each":
            statement = Node("for_block", [*clause.children, block])
        else:
            statement = Node("if_block", [*clause.children, block, None])
    return statement if clauses else None


class SpikingStatements:
    """Turns them into actions. `circuit` gives the model's one circuit, for a statement's place."""

    def __init__(
        self,
        expressions: Expressions,
        block: Callable[[Node], Action],
        circuit: Callable[[Position], Circuit],
    ) -> None:
        self._expressions = expressions
        self._block = block
        self._circuit = circuit

    def action(self, node: Node) -> Action:
        action: Action = getattr(self, f"_{node.data}")(self._place(node), *node.children)
        return action

    def _place(self, node: Node | Token) -> Position:
        return position_of(self._expressions.source, node)

    def _label(self, cell: Node) -> Expression:
        return self._expressions.label(cell.children[0])

    def _neuron(self, at: Position, cell: Node, _: Node, *rest: Node | None) -> Action:
        label = self._label(cell)
        content, block = (*rest, None, None)[:2]
        spikes = Pattern(self._expressions, content) if content else None
        try:
            rules = self._block(block or Node("block", []))
        except PstepError as error:
            raise in_neuron(error, written_label(at)) from None

        def run(scope: Scope, bindings: Bindings) -> None:
            name = label(scope)
            self._circuit(at).builder.neuron(name, at, spikes.spikes(scope)[0] if spikes else 0)
            try:
                rules({**scope, _NEURON: name}, bindings)
            except PstepError as error:
                raise in_neuron(error, name) from None

        return run

    def _firing(self, at: Position, *parts: Value) -> Action:
        title, first, slash, second, right, after, _ = parts
        if slash not in (None, "/"):
            raise PstepError(f"unexpected '{slash}'", self._place(slash), _GUARD_HINT)
        expressions = self._expressions
        name = expressions.literal_name(title) if title else lambda scope: None
        condition = Pattern(expressions, first) if second else None
        taken = Pattern(expressions, second or first)
        emitted = Pattern(expressions, right) if right else None
        wait = expressions.checked(after, natural) if after else None

        def run(scope: Scope, bindings: Bindings) -> None:
            guard = condition.guard(scope) if condition else None
            takes, left = taken.spikes(scope, _GUARD_HINT)
            if not takes:
                raise PstepError("a rule must take at least one spike", taken.position)
            emits, product = emitted.spikes(scope) if emitted else (0, "λ")
            delay = wait(scope) if wait else 0
            text = f"{guard.text}/{left} -> {product}" if guard else f"{left} -> {product}"
            text += f"; {digits(delay)}" if wait else ""
            circuit, label, called = self._circuit(at), scope[_NEURON], name(scope)
            if (
                instance := (label, run, called, guard, takes, emits, delay)
            ) not in circuit.instances:
                circuit.instances.add(instance)
                add = partial(circuit.builder.rule, label, at, text, name=called, bindings=bindings)
                add(guard=guard, takes=takes, emits=emits, delay=delay)

        return run

    def _synapses(self, at: Position, *parts: Node) -> Action:
        synapses = [self._synapse(*part.children) for part in parts[:-1]]

        def run(scope: Scope, bindings: Bindings) -> None:
            circuit = self._circuit(at)
            for arguments in synapses:
                circuit.wiring.append(partial(circuit.synapse, *arguments(scope)))

        return run

    def _synapse(self, first: Node, second: Node, third: Node | None) -> Expression:
        source, target, at = self._label(first), self._label(second), self._place(first)
        weight = self._expressions.checked(third, values.integer) if third else lambda scope: 1
        return lambda scope: (source(scope), target(scope), at, weight(scope))

    def _input(
        self, at: Position, terminal: Token | None, cell: Node, written: Node | None, _: Node
    ) -> Action:
        label, train = self._label(cell), self._train(written or Node("train", []))

        def run(scope: Scope, bindings: Bindings) -> None:
            circuit, name = self._circuit(at), label(scope)
            if terminal:
                circuit.terminal(name, at, "input")
            connect = partial(circuit.builder.input, name, train(scope), at, bool(terminal))
            circuit.wiring.append(connect)

        return run

    def _train(self, node: Node) -> Expression:
        if node.data not in ("train", "counts"):
            return self._expressions.checked(node, self._listed_train)
        runs: list[tuple[int, Expression]] = []
        for token, *script in (run.children for run in node.children):
            *firsts, last = map(read_integer, token if node.data == "train" else [str(token)])
            runs += [(count, _once) for count in firsts]
            runs.append((last, self._expressions.checked(script[0], natural) if script else _once))

        def train(scope: Scope) -> Train:
            self._expressions.turns.spend(len(runs))
            return Train((count, steps(scope)) for count, steps in runs)

        return train

    def _listed_train(self, counts: Value) -> Train:
        self._expressions.turns.spend(len(values.sequence(counts)))
        return Train((natural(count), 1) for count in counts)

    def _output(self, at: Position, terminal: Token | None, *parts: Node) -> Action:
        cells = [(self._label(cell), self._place(cell)) for cell in parts[:-1]]

        def run(scope: Scope, bindings: Bindings) -> None:
            circuit = self._circuit(at)
            for label, place in cells:
                if terminal:
                    circuit.terminal(label(scope), place, "output")
                connect = partial(circuit.builder.output, label(scope), place, bool(terminal))
                circuit.wiring.append(connect)

        return run


def _once(scope: Scope) -> int:
    return 1
