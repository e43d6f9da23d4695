"""Giving each node a column and a row: where its file has it, or in layers from the inputs."""

from itertools import combinations
from math import dist
from statistics import fmean, median

from pstep.core.graphs.graph import Graph, is_port, membrane_of

Grid = dict[int, tuple[int, int]]
"""Each node's column and row. No column or row is empty."""
_SWEEPS = 4
_MOST_MEASURED = 60
_IN_LINE = 0.55
"""Nodes are in one line if they differ by less than this share of the usual distance."""


def placed(graph: Graph) -> Grid:
    return from_positions(graph) or layered(graph)


def transposed(grid: Grid) -> Grid:
    return {node: (row, column) for node, (column, row) in grid.items()}


def around(star: Graph, centre: int) -> Grid:
    """Its targets on its right, and the other neighbours on its left."""
    right = star.after(centre)
    left = [node for node in star.before(centre) if node not in right]
    if not left:
        left = [node for node in right if centre in star.targets[node]][: len(right) // 2]
        right = [node for node in right if node not in left]
    height = max(len(left), len(right), 1)
    return _closed_up(
        {
            node: (column, row)
            for column, nodes in enumerate((left, [centre], right))
            for row, node in enumerate(nodes, (height - len(nodes)) // 2)
        }
    )


def from_positions(graph: Graph) -> Grid | None:
    """None unless the file places every neuron, and not all on one spot."""
    neurons = [node for node in graph.targets if not is_port(node)]
    spots = list({graph.positions[node]: 0 for node in neurons if node in graph.positions})
    if len(spots) < 2 or any(node not in graph.positions for node in neurons):
        return None
    some = spots[:_MOST_MEASURED]
    usual = median(min(dist(a, b) for b in some if b != a) for a in some)
    columns, rows = (_lines([spot[axis] for spot in spots], usual * _IN_LINE) for axis in (0, 1))
    taken: dict[tuple[int, int], int] = {}
    for node in sorted(graph.targets, key=is_port):
        x, y = graph.positions[membrane_of(node)]
        column, row = columns[x], rows[y]
        if is_port(node):
            column += 1 if node in graph.outputs else -1
        while (column, row) in taken:
            row += 1
        taken[column, row] = node
    return _closed_up({node: cell for cell, node in taken.items()})


def _lines(values: list[float], tolerance: float) -> dict[float, int]:
    found, line, start = {}, 0, min(values)
    for value in sorted(values):
        if value - start > tolerance:
            line, start = line + 1, value
        found[value] = line
    return found


def _closed_up(grid: Grid) -> Grid:
    columns, rows = (
        {line: at for at, line in enumerate(sorted({cell[axis] for cell in grid.values()}))}
        for axis in (0, 1)
    )
    return {node: (columns[column], rows[row]) for node, (column, row) in grid.items()}


def layered(graph: Graph) -> Grid:
    """In its column, each node goes as near as it can to the mean row of its neighbours."""
    layer = _layers(graph)
    columns: list[list[int]] = [[] for _ in range(max(layer.values(), default=0) + 1)]
    for node in graph.targets:
        columns[layer[node]].append(node)
    neighbours: dict[int, list[int]] = {node: [] for node in graph.targets}
    for source, target in graph.links():
        neighbours[source].append(target)
        neighbours[target].append(source)
    height = max(map(len, columns))
    row = {node: at for column in columns for at, node in enumerate(column)}
    for sweep in range(2 * _SWEEPS + 1):
        way = -1 if sweep % 2 else 1
        for column in columns[::way]:
            wish = {}
            for node in column:
                behind = [n for n in neighbours[node] if (layer[node] - layer[n]) * way > 0]
                wish[node] = fmean(row[each] for each in behind or [node])
            column.sort(key=wish.__getitem__)
            free = 0
            for at, node in enumerate(column):
                row[node] = min(max(int(wish[node]), free), height - len(column) + at)
                free = row[node] + 1
    return _closed_up({node: (layer[node], row[node]) for node in graph.targets})


def _layers(graph: Graph) -> dict[int, int]:
    """A node comes after its sources. A circle is broken at the nodes nearest to an input."""
    depth, outputs = graph.depths(), set(graph.outputs)
    waiting = dict.fromkeys(graph.targets, 0)
    for _, target in graph.links():
        waiting[target] += 1
    earliest, layer = dict.fromkeys(graph.targets, 0), dict[int, int]()
    ready = [node for node, count in waiting.items() if not count]
    while waiting:
        if not ready:
            nearest = min((node in outputs, depth[node]) for node in waiting)
            ready = [node for node in waiting if (node in outputs, depth[node]) == nearest]
        batch, ready = ready, []
        for node in batch:
            layer[node] = earliest[node]
            del waiting[node]
        for node in batch:
            for target in waiting.keys() & graph.targets[node]:
                earliest[target] = max(earliest[target], layer[node] + 1)
                waiting[target] -= 1
                ready += [target] * (not waiting[target])
    return layer | dict.fromkeys(outputs, max(layer.values(), default=0))


def packed(graph: Graph, columns: int) -> Grid:
    """For a small graph in a narrow room: the layers folded, then swapped to shorten the links."""
    layers, rows = layered(graph), -(-len(graph.targets) // columns)
    cells = [(column, row) for column in range(columns) for row in range(rows)]
    holes = range(max(graph.targets) + 1, max(graph.targets) + 1 + len(cells) - len(layers))
    grid = dict(zip([*sorted(layers, key=layers.__getitem__), *holes], cells, strict=True))
    links = list(graph.wires())

    def cost() -> int:
        spans = ((grid[s][0] - grid[t][0], grid[s][1] - grid[t][1]) for s, t in links)
        ends = sum(grid[n][0] for n in graph.inputs) - sum(grid[n][0] for n in graph.outputs)
        return sum((abs(across) + abs(down)) ** 2 for across, down in spans) + 2 * ends

    least = cost()
    for _ in range(_SWEEPS):
        for one, other in combinations(grid, 2):
            grid[one], grid[other] = grid[other], grid[one]
            if (now := cost()) < least:
                least = now
            else:
                grid[one], grid[other] = grid[other], grid[one]
    return _closed_up({node: grid[node] for node in graph.targets})
