"""`pstep note`: the notes on the steps of a trace."""

import click

from pstep.core.errors import PstepError
from pstep.core.files.output import is_stream
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
@click.argument("text", required=False)
@click.option("--step", type=int, help="The step that the note is on.")
@click.option("-o", "--output", metavar="TRACE", help="Write here, and leave TRACE as it is.")
def note_command(
    trace: str, text: str | None, step: int | None, output: str | None, branch: int, as_json: bool
) -> None:
    """Put a note on a step, or with an empty TEXT remove it. With no TEXT, list the notes."""
    if text is not None and step is None:
        raise click.UsageError("Say which step the note is for, with --step.")
    if text is None and output:
        raise click.UsageError("-o goes with the text of a note.")
    with opened(trace) as store:
        if step is not None:
            store.entry(branch, step)
        if text is not None and step is not None:
            if not output and (store.warning or is_stream(trace)):
                hint = "Write a copy with the note: -o FILE"
                raise PstepError(f"{trace} is not a whole file, so it is left alone", hint=hint)
            refuse_to_replace_other_files(output or trace)
            store.set_note(branch, step, text)
            store.save(output or trace)
        notes = {at: note for at, note in store.notes(branch).items() if step in (None, at)}
    if as_json:
        say_json({"notes": [{"step": at, "text": note} for at, note in notes.items()]})
    elif notes:
        for at, note in notes.items():
            say(*f"step {at}: {note}".splitlines())
    else:
        say("no notes" if step is None else f"step {step} has no note")
