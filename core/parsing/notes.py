"""What a compiler accepted, but the author should know."""

from collections.abc import Hashable

from pstep.core.errors import Position


class Notes:
    """One written rule can stand for thousands, so only the first note on a topic is kept."""

    def __init__(self) -> None:
        self._by_topic: dict[Hashable, tuple[Position, str]] = {}

    def add(self, position: Position, text: str, topic: Hashable = None) -> None:
        self._by_topic.setdefault(topic or (position, text), (position, text))

    def listed(self) -> list[tuple[Position, str]]:
        return list(self._by_topic.values())
