"""The graph of a search in Graphviz's DOT language."""

from collections.abc import Iterator

from pstep.core.analyses.explore.exploration import Exploration, written_rules
from pstep.core.analyses.explore.space import Stepper
from pstep.core.errors import printable
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.multiset import written


def dot_lines(model: Model, found: Exploration) -> Iterator[str]:
    """The search keeps only numbers, so this takes its steps again."""
    stepper, graph = Stepper(model), found.graph
    yield f"digraph {_quoted(model.recipe.name)} {{"
    yield "  node [shape=box];"
    # The search may have stopped among the steps from the last one that it came to.
    is_cut = not found.complete and found.steps_searched is None
    pending = {0: stepper.start()}
    for number in range(found.configurations):
        now = pending.pop(number)
        enabled = stepper.allowed(now)
        is_open = number >= len(graph.starts) - is_cut
        look = ", peripheries=2" if stepper.halts(now, enabled) else ", style=dashed" * is_open
        yield f"  {number} [label={_quoted(*_contents(now))}{look}{', penwidth=2' * (not number)}];"
        targets, labels = set(graph.following(number)), dict[int, dict[str, None]]()
        for after, step in stepper.steps(now, enabled) if targets else ():
            if (target := found.number_of(after)) is not None and target in targets:
                labels.setdefault(target, {})[written_rules(model, step)] = None
                if target > number:
                    pending.setdefault(target, after)
                if is_open and len(labels) == len(targets):
                    break
        for target, ways in labels.items():
            yield f"  {number} -> {target} [label={_quoted(*ways)}];"
    yield "}"


def _contents(configuration: Configuration) -> Iterator[str]:
    for membrane in configuration.root.walk():
        if membrane.parent or membrane.objects or membrane.properties:
            state = [membrane.charge] * (membrane.charge != "0")
            state += map("=".join, membrane.properties)
            title = f"{membrane.path} ({', '.join(state)})" if state else membrane.path
            yield f"{title}: {written(membrane.objects) or 'λ'}"


def _quoted(*lines: str) -> str:
    escaped = (printable(line).replace("\\", "\\\\").replace('"', '\\"') for line in lines)
    return '"' + "\\n".join(escaped) + '"'
