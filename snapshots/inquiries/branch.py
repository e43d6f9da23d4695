"""Starting a branch: by another choice, by an edit, or along a run that a search has found."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pstep.core.analyses.alternatives import Alternatives
from pstep.core.errors import PstepError
from pstep.core.files.text import plain
from pstep.core.model.configuration import Configuration
from pstep.core.model.multiset import add
from pstep.core.model.names import listed
from pstep.core.model.numbers import read_integer
from pstep.core.model.step import Step
from pstep.snapshots.exports.json_forms import Json, public_id, rule_json
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.snapshots.runs.pulse import Pulse

_MOST_DRAWS = 1000
EDIT_FORMS = "a = 5, a in 2 = 0, charge = + or charge(2) = -"
SPIKE_FORMS = "a = 5, or a in 2 = 0"
_CHARGE = re.compile(r"charge\s*(?:\((?P<place>.+)\))?\s*==?\s*(?P<value>[0+-])")
_COUNT = re.compile(r"(?P<name>.+?)(?:\s+in\s+(?P<place>.+?))?\s*==?\s*(?P<value>[0-9]+)")


def conflicts_json(alternatives: Alternatives) -> list[Json]:
    return [
        {
            "over": dilemma.subject,
            "complete": dilemma.is_complete,
            "odds": [
                {"rule": rule.name, "text": rule.text, "probability": rule.probability, "times": n}
                for rule, n in dilemma.odds()
            ],
            "options": [
                [
                    rule_json(RuleRecord.of(i.rule), public_id(i.membranes[0].id), times)
                    for i, times in option.items()
                ]
                for option in dilemma.options
            ],
        }
        for dilemma in alternatives.dilemmas
    ]


def option_named(text: str, alternatives: Alternatives) -> tuple[int, int]:
    dilemmas = alternatives.dilemmas
    known = {
        f"{d + 1}.{o + 1}": (d, o) for d, it in enumerate(dilemmas) for o in range(len(it.options))
    }
    if text not in known:
        ranges = listed((f"{d}.1 to {d}.{len(it.options)}" for d, it in enumerate(dilemmas, 1)), 9)
        none = "This step had no choice." if alternatives.is_complete else "No other was found."
        hint = f"The options are {ranges}." if ranges else none
        raise PstepError(f"there is no option {text}", hint=hint)
    return known[text]


def pick(
    live: LiveTrace, cursor: Cursor, alternatives: Alternatives, picks: Mapping[int, int]
) -> int:
    """A branch in which the cursor's step takes other options. Returns its number."""
    title = "; ".join(alternatives.dilemmas[d].described(o) for d, o in picks.items())
    return _instead(live, cursor, alternatives.step(picks), title)


def conflicts_named(text: str, alternatives: Alternatives) -> list[int]:
    numbers = range(len(alternatives.dilemmas))
    if found := [number for number in numbers if text in ("all", str(number + 1))]:
        return found
    hint = f"Give 1 to {len(numbers)}, or all." if numbers else "This step had no choice."
    raise PstepError(f"there is no conflict {text} to draw again", hint=hint)


def draw(
    live: LiveTrace,
    cursor: Cursor,
    alternatives: Alternatives,
    conflicts: Sequence[int],
    pulse: Pulse | None = None,
) -> int:
    """A branch in which these conflicts are drawn anew, until the step comes out otherwise."""
    branches = len(live.store.contents.branches)
    for attempt in range(_MOST_DRAWS):
        seed = f"{live.store.header.seed}:{cursor.number}:{branches}:{attempt}"
        if step := alternatives.drawn_again(conflicts, seed):
            over = listed((alternatives.dilemmas[c].subject for c in conflicts), 2, "; ")
            return _instead(live, cursor, step, f"a new draw for {over}")
        if pulse and pulse(cursor.number):
            raise PstepError("the draw was interrupted")
    raise PstepError(f"{_MOST_DRAWS:,} draws all came out the same", hint="Pick an option instead.")


def _instead(live: LiveTrace, cursor: Cursor, step: Step, title: str) -> int:
    configuration = cursor.before()
    step.apply(configuration)
    return live.fork(cursor.branch, configuration, step, title)


def edit(live: LiveTrace, cursor: Cursor, edits: Sequence[str], default_place: str = "") -> int:
    """A branch in which the cursor's step also changes some counts or charges."""
    now, old = cursor.configuration.copy(), cursor.step
    step = replace(
        old, taken={**old.taken}, given={**old.given}, charges={**old.charges}, edited=True
    )
    step.shapes = {**old.shapes}
    titles = []
    for typed in edits:
        text = re.sub(r"^count\s*\((.*)\)", r"\1", plain(typed).strip())
        match = _CHARGE.fullmatch(text) or _COUNT.fullmatch(text)
        if match is None:
            raise PstepError(f"{typed} is not an edit", hint=f"Write one like {EDIT_FORMS}")
        if not (place := match["place"] or default_place):
            raise PstepError(f"{typed} names no membrane", hint="Write a in 2 = 0 or charge(2) = +")
        membrane = now[place]
        if match.re is _CHARGE:
            _set_charge(now, step, membrane.id, match["value"])
            titles.append(f"charge({membrane.path}) = {match['value']}")
            continue
        name = cursor.store.header.vocabulary.spelled(match["name"].strip('"'))
        if membrane.parent is None and name in cursor.store.header.inexhaustible:
            raise PstepError(f"the environment never runs out of {name}, so it has no count there")
        _set_count(now, step, membrane.id, name, read_integer(match["value"]))
        titles.append(f"{name} in {membrane.path} = {match['value']}")
    return live.fork(cursor.branch, now, step, f"set {', '.join(titles)}")


def _set_charge(now: Configuration, step: Step, id: int, charge: str) -> None:
    membrane = now.by_id[id]
    if membrane.parent is None:
        raise PstepError("the environment has no charge")
    if membrane.is_neuron:
        raise PstepError("a neuron has no charge", hint=f"Set its spikes: {SPIKE_FORMS}")
    earlier, membrane.charge = step.charges.pop(id, [membrane.charge])[0], charge
    old, new = step.shapes.get(id, (True, None))
    if new is not None:
        step.shapes[id] = step.shapes[id][0], new._replace(charge=charge)
    if old and now.step and earlier != charge:
        step.charges[id] = earlier, charge


def _set_count(now: Configuration, step: Step, id: int, name: str, count: int) -> None:
    objects = now.by_id[id].objects
    change = count - objects.get(name, 0)
    add(objects, [(name, change)])
    # Fewer copies first cancel those that have just arrived, so that the step can be undone.
    given = max(change, -step.given.get(id, {}).get(name, 0))
    for table, amount in (step.given, given), (step.taken, given - change):
        counts = dict(table.pop(id, {}))
        add(counts, [(name, amount)])
        if counts:
            table[id] = counts


def graft(live: LiveTrace, steps: Sequence[Step], title: str) -> int:
    """A branch that takes these steps from the initial configuration."""
    configuration = Cursor(live.store).configuration
    steps[0].apply(configuration)
    return live.fork(0, configuration, steps[0], title, steps[1:])
