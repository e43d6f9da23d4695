"""The configurations found, numbered breadth first from 0, and the steps between them."""

from array import array
from collections.abc import Sequence

_UNSEEN, _ON_PATH, _DONE = range(3)


class Graph:
    """Four bytes for each step, and twelve for each configuration."""

    def __init__(self) -> None:
        self.parents = array("I")
        """From where each was first reached, which is on a shortest run to it."""
        self.targets = array("I")
        """Where the steps lead: those from configuration 0, then those from 1, and so on."""
        self.starts = array("Q")
        """Where each one's steps begin in `targets`, once the search has come to them."""

    def following(self, number: int) -> Sequence[int]:
        start, end, *_ = *self.starts[number : number + 2], *[len(self.targets)] * 2
        return self.targets[start:end]

    def path_to(self, number: int) -> list[int]:
        """A shortest one, without configuration 0."""
        path = []
        while number:
            path.append(number)
            number = self.parents[number]
        return path[::-1]

    def on_a_cycle(self) -> int | None:
        """A configuration that a run can come back to, if the steps found so far show one."""
        marks = bytearray(len(self.parents))
        marks[0], path = _ON_PATH, [(0, iter(self.following(0)))]
        while path:
            number, rest = path[-1]
            for target in rest:
                if marks[target] == _ON_PATH:
                    return target
                if marks[target] == _UNSEEN:
                    marks[target] = _ON_PATH
                    path.append((target, iter(self.following(target))))
                    break
            else:
                marks[number] = _DONE
                path.pop()
        return None

    def path_to_a_repeat(self, looping: int) -> list[int]:
        """Towards a configuration on a cycle and round it, as far as the first that comes again."""
        sources, pending = dict[int, int](), [looping]
        for number in pending:
            fresh = dict.fromkeys((n for n in self.following(number) if n not in sources), number)
            sources |= fresh
            pending += fresh
            if looping in sources:
                break
        cycle = [looping]
        while (source := sources[cycle[-1]]) != looping:
            cycle.append(source)
        path = self.path_to(looping)
        seen = {0, *path}
        end = next(at for at, number in enumerate(reversed(cycle)) if number in seen)
        return path + cycle[::-1][: end + 1]
