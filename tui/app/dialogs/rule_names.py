"""Short names for the rules that have none of their own."""

from pstep.snapshots.format.store import TraceStore


def by_line(text: str, store: TraceStore) -> str:
    """In a model of one file, a rule with no name needs only its line."""
    sources = store.header.recipe.sources
    return text.replace(f"{sources[0].name}:", "line ") if len(sources) == 1 else text
