"""Compiling a condition for a trace, from the names that its header has."""

from pstep.core.conditions.condition import Condition
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.cursor import Cursor


def condition_for(store: TraceStore, text: str, as_watch: bool = False) -> Condition:
    from pstep.core.conditions.compiler import compile_condition

    def rule_name(key: str) -> str:
        return store.rule(key).name

    header = store.header
    condition = compile_condition(
        text, header.vocabulary, rule_name, header.constants, as_watch=as_watch
    )
    id = condition.highest_id
    if id >= 0 and id not in Cursor(store, 0, 0).configuration.by_id:
        store.model.require_id(id)
    return condition
