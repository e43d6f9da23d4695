from contextvars import copy_context

from pstep.core import pacing


def test_only_a_context_that_gives_way_is_paused_and_it_gets_every_item():
    seen = []

    def work():
        pacing.give_way()
        for item in pacing.paced(range(20)):
            seen.append(item)

    def work_and_give_way():
        pacing.pause.set(lambda: seen.append("pause"))
        work()

    copy_context().run(work_and_give_way)
    assert seen == ["pause", "pause", *range(16), "pause", *range(16, 20)]
    seen.clear()
    work()
    assert seen == list(range(20))
