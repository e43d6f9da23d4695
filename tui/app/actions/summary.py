"""Telling what the run is, and its stages."""

from functools import partial

from rich.text import Text

from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.summary import headline, stage_counts
from pstep.tui.app.actions import move
from pstep.tui.app.actions.trail import Trail
from pstep.tui.app.dialogs.outline import Answer, Node, section


def opening(view: View) -> str:
    """For the message line, so that the first key of a replay means what it always does."""
    stages = ", ".join(view.store.header.stages)
    return headline(view.store, view.branch) + f"\nIts stages: {stages}" * bool(stages)


def _numbered(number: int, told: str) -> Text:
    """The timeline knows a stage by its number alone."""
    return Text(told if told[:1].isdigit() else f"{number}: {told}")


async def summary(trail: Trail) -> None:
    view, go = trail.driver.view, partial(move.go, trail.driver)

    def answer() -> Answer:
        stages = [
            Node(
                _numbered(number, str(stage)),
                "",
                None if stage.first is None else partial(go, stage.first),
            )
            for number, stage in enumerate(stage_counts(view.store, view.branch), 1)
        ]
        what = Node(Text(headline(view.store, view.branch)))
        keys = "Enter goes to a stage" * bool(stages)
        return Answer("This run", [what, *section("Stages", stages)], keys)

    await trail.inquire(answer, trail.show)
