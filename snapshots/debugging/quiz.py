"""A student's view of a run: predicting its next step, and seeing a step slowly."""

from pstep.core.analyses.teaching.judge import Judgement, judge
from pstep.core.analyses.teaching.notation import read_configuration
from pstep.core.analyses.teaching.slow_motion import Phase, phases
from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.cursor import Cursor

_MOST_MEMBRANES, _MOST_OBJECTS = 30, 120


def require_predictable(cursor: Cursor) -> None:
    if cursor.step.halted:
        raise PstepError("the system has halted, so there is no next step to predict")
    membranes = cursor.configuration.by_id.values()
    kinds = sum(len(membrane.objects) for membrane in membranes)
    if len(membranes) - 1 > _MOST_MEMBRANES or kinds > _MOST_OBJECTS:
        raise PstepError(
            "this configuration is too large to type",
            hint=f"The most are {_MOST_MEMBRANES} membranes and {_MOST_OBJECTS} kinds of object.",
        )


def predict(session: DebugSession, typed: str) -> Judgement:
    """After a right answer, the session is at that configuration: in a branch, if need be."""
    cursor, store, live = session.cursor, session.store, session.live
    require_predictable(cursor)
    answer = read_configuration(typed, store.header.vocabulary)
    judgement = judge(store.model, cursor.configuration, answer)
    if step := judgement.step:
        number = live.reach(session.branch, cursor.number + 1).step
        after = cursor.configuration.copy()
        step.apply(after)
        branch = session.branch
        if after != Cursor(store, branch, number).configuration:
            was_unsaved = live.has_unsaved_branches
            branch = live.fork(branch, after, step, "a predicted step")
            live.has_unsaved_branches = was_unsaved
            news = f"pstep had drawn another, so yours goes on in branch {branch}."
            judgement = judgement._replace(sentence=f"{judgement.sentence} {news}")
        session.switch(branch, number)
    return judgement


def slow_motion(cursor: Cursor, number: int) -> list[Phase]:
    cursor = Cursor(cursor.store, cursor.branch, number)
    with cursor.reading():
        return phases(hearing_of(cursor, number), cursor.step)
