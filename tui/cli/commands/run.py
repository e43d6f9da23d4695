"""`pstep run`: a run with no debugger."""

import sys

import click

from pstep.core.conditions.markers import condition_of, result_of
from pstep.core.errors import printable
from pstep.core.model.numbers import Number, digits, written_result
from pstep.snapshots.inquiries.trains import loss_warning, train_lines, trains
from pstep.snapshots.runs.recorder import Recorder, Stop, recording
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import configuration_lines, progress, say, say_json, warn, warn_of_notes
from pstep.tui.garbage_collection import keep_to_the_end


def _json(recorder: Recorder, stop: Stop, value: Number | None) -> dict[str, object]:
    from pstep.snapshots.exports.json_forms import configuration_json, firing_json, result_json
    from pstep.snapshots.format.encoding import RuleRecord

    model, firings = recorder.writer.store.model, recorder.step.firings()
    result = configuration_json(recorder.configuration, sorted(model.inexhaustible))
    result["fired"] = [firing_json(f, RuleRecord.of(model.rule(f.rule))) for f in firings]
    result["stopped"] = stop.reason
    if model.result:
        result["result"] = None if value is None else result_json(value)
    if stop.repeat:
        result["repeat"] = stop.repeat._asdict()
    return result


@command
@click.option("--steps", type=click.IntRange(0), help="Stop after this many steps.")
@click.option("-o", "--output", metavar="TRACE", help="Save the run as a trace.")
@click.option("--coverage", "lists_gaps", is_flag=True, help="List the rules that never fired.")
@click.option("--until-repeat", is_flag=True, help="Stop if the run will go round for ever.")
@click.option("--verify", "verifies", is_flag=True, help="Check each step, as pstep verify does.")
def run_command(
    model: str,
    params: dict[str, str],
    mode: str | None,
    seed: int,
    breaks: tuple[str, ...],
    steps: int | None,
    output: str | None,
    lists_gaps: bool,
    until_repeat: bool,
    verifies: bool,
    as_json: bool,
) -> int:
    """Run a model to its halt, a breakpoint or a step, and print the last configuration."""
    if until_repeat and verifies:
        raise click.UsageError("Give either --until-repeat or --verify.")
    system = load_model(model, params, mode)
    warn_of_notes(system)
    breakpoints = [condition_of(system, text) for text in breaks]
    with recording(system, output, seed) as recorder, progress("step", steps) as pulse:
        keep_to_the_end(recorder)
        if verifies:
            from pstep.snapshots.inquiries.verify import run_verified

            stop, verification = run_verified(recorder, steps, breakpoints, pulse)
        else:
            stop = recorder.run(steps, breakpoints, pulse, until_repeat=until_repeat)
            verification = None
        covered = None
        if lists_gaps:
            from pstep.snapshots.inquiries.coverage import coverage

            covered = coverage(recorder.writer.store)
        spikes = trains(recorder.writer.store, 0, stop.step)
        if loss := loss_warning(recorder.writer.store, 0, stop.step):
            warn(loss)
    computed = result_of(system) if recorder.step.halted else None
    value = computed.as_result(recorder.configuration, recorder.step) if computed else None
    if as_json:
        result = _json(recorder, stop, value) | ({} if spikes is None else {"trains": spikes})
        extras = {"coverage": covered, "verification": verification}
        say_json(result | {key: extra.json() for key, extra in extras.items() if extra})
    else:
        hit = "; ".join(breaks[n] for n in stop.causes) if stop.reason == "breakpoint" else ""
        why = {
            "breakpoint": f"hit {hit}",
            "limit": "stopped by --steps",
            "assertion": "an assertion failed",
            "repeat": f"the run {stop.repeat}",
            "illegal": "stopped by --verify",
        }
        say(f"step {stop.step}: {why.get(stop.reason, stop.reason)}")
        say(*configuration_lines(recorder.configuration), *train_lines(spikes))
        if value is not None:
            say(f"result: {written_result(value, digits)}")
        if covered:
            say(*covered.lines())
        if verification:
            say(str(verification))
    if stop.reason != "assertion":
        return int(stop.reason == "illegal")
    for assertion in (system.assertions[number] for number in stop.causes):
        message = f"{assertion.position}: assertion failed at step {stop.step}: {assertion.title}"
        print(printable(message), file=sys.stderr)
    return 1
