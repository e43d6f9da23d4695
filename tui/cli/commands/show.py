"""`pstep show`: one configuration of a trace."""

import click

from pstep.core.analyses.changes import Change, changes
from pstep.core.model.numbers import abbreviated
from pstep.snapshots.exports.json_forms import step_json
from pstep.snapshots.inquiries.trains import train_lines, trains
from pstep.tui.cli.inputs import cursor_at, opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import configuration_lines, say, say_json


def _change_json(change: Change) -> dict[str, object]:
    membrane = change.membrane
    return {
        "id": membrane.id,
        "path": membrane.path,
        "events": change.events,
        "counts": change.counts,
    }


@command
@click.option("--since", type=int, metavar="STEP", help="Print only what changed since this step.")
def show_command(
    trace: str, step: int | None, since: int | None, branch: int, as_json: bool
) -> None:
    """Print one configuration of a trace."""
    with opened(trace) as store:
        cursor = cursor_at(store, branch, step)
        if since is not None:
            found = changes(cursor_at(store, branch, since).configuration, cursor.configuration)
            if as_json:
                listed = list(map(_change_json, found))
                say_json({"since": since, "step": cursor.number, "changes": listed})
            else:
                say(f"from step {since} to step {cursor.number}{': nothing differs' * (not found)}")
                say(*map(str, found))
            return
        note = store.note(branch, cursor.number)
        spikes = trains(store, branch, cursor.number)
        if as_json:
            extras = {"note": note or None, "trains": spikes}
            say_json(step_json(cursor) | {key: x for key, x in extras.items() if x is not None})
            return
        say(f"step {cursor.number} of {store.last(branch)}{': halted' * cursor.step.halted}")
        say(*(f"note: {line}" for line in note.splitlines()))
        say(*configuration_lines(cursor.configuration), *train_lines(spikes))
        for firing in cursor.firings():
            rule, where = cursor.rule(firing.rule), cursor.membrane(firing.membrane).path
            say(f"fired {rule.name} ×{abbreviated(firing.times)} in {where}: {rule.text}")
        for number, other in enumerate(store.contents.branches[1:], 1):
            say(f"--branch {number} leaves at step {other.fork}: {other.title}")
