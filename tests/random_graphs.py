"""Seeded graphs, for the layouts."""

from random import Random

from pstep.core.graphs.graph import Graph


def random_graph(seed):
    random = Random(seed)
    count, is_spiking = random.randint(2, 9), random.random() < 0.7
    targets = {node: {} for node in range(count)}
    for _ in range(random.randint(1, 2 * count)):
        source, target = random.sample(range(count), 2)
        targets[source][target] = random.choice([1, 1, 1, 7]) if is_spiking else 1
    spots = {node: (random.randrange(4), random.randrange(3)) for node in targets}
    return Graph(targets, positions=spots if seed % 3 == 0 else {}, is_spiking=is_spiking)
