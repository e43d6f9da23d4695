from contextlib import closing

from pstep.core.loading.loader import load_text
from pstep.snapshots.inquiries.causes import Copies
from pstep.snapshots.inquiries.origin import Genealogy
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from tests.random_systems import psys_text, random_system


def test_the_causes_of_a_step_account_for_every_copy_that_came_or_went(monkeypatch):
    monkeypatch.setattr("pstep.snapshots.format.writer.CHUNK_BYTES", 600)
    kinds = set()
    for seed in range(300):
        text = psys_text(random_system(seed, rich=True))
        with closing(LiveTrace.of(load_text(text), seed)) as live:
            last = live.reach(0, 3).step
            back, forth = (Genealogy(live.store, 0, way) for way in (False, True))
            for cursor in Cursor(live.store).through(last):
                number, step = cursor.number, cursor.step
                for id, given in step.given.items():
                    for name, count in given.items():
                        causes = list(back.causes(Copies(name, id, "", number, count)))
                        made = sum(cause.amount for cause in causes if cause.step == number)
                        assert made == count or (step.shapes and made > count), text
                        kinds.update(cause.kind for cause in causes)
                for id, taken in step.taken.items():
                    for name, count in taken.items():
                        causes = forth.causes(Copies(name, id, "", number - 1, count))
                        assert sum(c.amount for c in causes if c.step == number) >= count, text
    assert kinds == {"rule", "initial", "division", "dissolution"}
