"""When a rule's needs miss each other: which rule was late with one, and which early."""

from collections.abc import Iterator

from pstep.core.analyses.never.telling import Telling
from pstep.core.analyses.never.timing import Lack, Mismatch, Wait
from pstep.core.engine.instances import Instance
from pstep.core.model.configuration import Membrane
from pstep.snapshots.inquiries.causes import Causes
from pstep.snapshots.inquiries.following import Moment
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.cursor import Cursor


def mistimed(cursor: Cursor, waiter: str, mismatch: Mismatch) -> Iterator[tuple[str, Moment]]:
    """At most one deed that was `late` for the rule called `waiter`, and one that was `early`."""
    first, then, came, went = mismatch
    telling = Telling(cursor.store.model)
    late = [(lack, came[lack], True) for lack in first.lacks]
    early = [(lack, came[lack], True) for lack in then.lacks if lack in came]
    early += [(lack, went[lack], False) for lack in then.lacks]
    is_spread = len({lack.membrane for lack in first.lacks + then.lacks}) > 1

    def told(wait: Wait) -> str:
        cursor.seek(wait.step)
        places = (telling.membrane(cursor.membrane(lack.membrane)) for lack in wait.lacks)
        lacks = (
            f"{lack.words} in {place}" if is_spread else lack.words
            for lack, place in zip(wait.lacks, places, strict=True)
        )
        return f"only {' and '.join(lacks)} at step {wait.step}"

    story = f", which lacked {told(first)}, and {told(then)}"
    turns = [("late", late), ("early", early)]
    if not any(lack in came for lack in then.lacks):
        turns.reverse()  # No rule timed its coming, so the one that ended it is the likelier.
    for verdict, changes in turns:
        deeds = (_deed(cursor, telling, *change) for change in changes)
        if deed := next(filter(None, deeds), None):
            question = f"Was that too {verdict} for {waiter}{story}?"
            yield verdict, deed._replace(sentence=f"{deed.sentence}. {question}")
            story = ""


def _deed(
    cursor: Cursor, telling: Telling, lack: Lack, number: int, is_gift: bool
) -> Moment | None:
    """The rule that changed the charge in a step, or that gave the object, or else took it."""
    cursor.seek(number)
    hearing, place = hearing_of(cursor, number), cursor.configuration.by_id[lack.membrane]
    where = telling.membrane(place)
    if lack.object:
        causes = Causes(hearing.model, hearing.before, cursor.step, number)
        found = (causes.givers if is_gift else causes.takers)(lack.object, place.id)
        doer = next((cause.instance for cause in found if cause.instance), None)
        deed = f"put {lack.object} in {where}" if is_gift else f"took {lack.object} from {where}"
    else:
        doer = next((each for each in hearing.selection if _charges(each, place)), None)
        deed = f"gave {where} charge {place.charge}"
    if doer is None:
        return None
    sentence = f"{doer.rule.name} {deed} in step {number}"
    return Moment(number, doer.membranes[0].id, doer.rule, sentence)


def _charges(instance: Instance, place: Membrane) -> bool:
    return any(
        membrane.id == place.id and membrane.charge != place.charge == region.new_charge
        for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True)
    )
