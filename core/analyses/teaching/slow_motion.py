"""A step in slow motion: what is allowed, what is taken, what arrives, and what else changes."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from pstep.core.analyses.verdicts import Hearing, may_idle
from pstep.core.engine.instances import Instance, related, suits
from pstep.core.model.configuration import Configuration
from pstep.core.model.modes import Mode
from pstep.core.model.multiset import Multiset, add, power, remove, written
from pstep.core.model.network import SPIKE, Timers
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Rule
from pstep.core.model.step import Step

_MOST_TOLD = 5


@dataclass(eq=False)
class Phase:
    title: str
    sentence: str
    configuration: Configuration
    marked: dict[int, set[str]] = field(default_factory=dict)
    """The objects to draw attention to, by membrane."""
    notes: dict[int, list[str]] = field(default_factory=dict)
    """What to write beside them."""
    charges: dict[int, tuple[str, str]] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    """Those that the phase is about, each once."""
    moving: Step | None = None
    """The step, in the phase in which its objects move."""


def _told(parts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(parts))
    more = f"; and {len(distinct) - _MOST_TOLD:,} more" if distinct[_MOST_TOLD:] else ""
    return "; ".join(distinct[:_MOST_TOLD]) + more


def phases(hearing: Hearing, step: Step) -> list[Phase]:
    before = hearing.before
    after = before.copy()
    step.apply(after)
    taking = _taking(hearing)
    if hearing.model.network:
        rest = [_travelling(after, step), _waiting(after, step)]
    else:
        arriving = _arriving(hearing, taking.configuration)
        rest = [arriving, _charging(arriving.configuration, step)]
    rest[0].moving = step
    found = [_allowed(hearing), taking, *rest]
    if not hearing.model.network and (step.shapes or step.edited):
        found.append(Phase("Membranes change", _restructured(before, step), after))
    fired = list(dict.fromkeys(instance.rule for instance in hearing.selection))
    for phase in found[1:]:
        phase.rules = fired
    return found


def _allowed(hearing: Hearing) -> Phase:
    enabled = sorted(hearing.rule_index.allowed(hearing.before), key=Instance.order)
    blocks = [(instance, instance.rule.block or (instance.rule,)) for instance in enabled]
    allowed = _told(
        f"{rule.name} in {instance.membranes[0].label}"
        for instance, block in blocks
        for rule in block
    )
    sentence = f"These rules have their objects and their charges: {allowed}."
    if hearing.model.network:
        sentence = f"These rules match the spikes of an open neuron: {allowed}."
        sentence = sentence if enabled else "No rule is allowed, but a delay or an input goes on."
    phase = Phase("Rules are allowed", sentence, hearing.before)
    phase.rules = list(dict.fromkeys(rule for _, block in blocks for rule in block))
    for instance, block in blocks:
        names = dict.fromkeys(rule.name for rule in block)
        phase.notes.setdefault(instance.membranes[0].id, []).extend(f"{name}?" for name in names)
        for id, name in instance.demands:
            phase.marked.setdefault(id, set()).add(name)
    return phase


def _taking(hearing: Hearing) -> Phase:
    phase, told = Phase("Rules take objects", "", hearing.before.copy()), []
    for instance, times in hearing.selection.items():
        taken: dict[int, Multiset] = {}
        for (id, name), count in instance.demands.items():
            taken.setdefault(id, {})[name] = count * times
        for id, objects in taken.items():
            remove(phase.configuration.by_id[id].objects, objects)
            phase.notes.setdefault(id, []).append(f"{instance.rule.name}←({written(objects)})")
        what = " and ".join(map(written, taken.values())) or "no object"
        who = f"{instance.rule.name} in {instance.membranes[0].label}"
        told.append(f"{who} fires ×{abbreviated(times)} and takes {what}")
    enabled = hearing.rule_index.allowed(hearing.before)
    verdicts = map(hearing.verdict, enabled)
    told += [f"{v.rule.name} {v.sentence}" for v in verdicts if v.verdict in ("priority", "lost")]
    by_chance = ", or was left by chance" * any(may_idle(instance.rule) for instance in enabled)
    ending, mode = f"What is left suits no rule that may fire{by_chance}", hearing.model.mode
    if hearing.model.network and not mode.can_end_early:
        ending = "Each neuron that can applies one rule, once"
    elif mode is not Mode.MAXIMALLY_PARALLEL:
        ending = f"In the {mode.words} mode, a step {mode.ending}"
    phase.sentence = f"{_told(told) or 'No rule fires'}. {ending}."
    return phase


def _arriving(hearing: Hearing, start: Configuration) -> Phase:
    phase = Phase("Products arrive", "", start.copy())
    arrived: dict[int, Multiset] = {}
    for instance, times in hearing.selection.items():
        for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True):
            targets = related(hearing.model, region, membrane) if region.every else [membrane]
            for target in (each for each in targets if suits(region, each) and region.gives):
                gives = [item for item in region.gives if not instance.never_lacks(target, item[0])]
                add(arrived.setdefault(target.id, {}), gives, times)
    for id, objects in arrived.items():
        add(phase.configuration.by_id[id].objects, objects.items())
        phase.marked[id] = set(objects)
    told = _told(f"{written(new)} in {start.by_id[id].label}" for id, new in arrived.items() if new)
    phase.sentence = (
        f"All at once: {told}. No rule can use them before the next step."
        if told
        else "No product arrives."
    )
    return phase


def _travelling(after: Configuration, step: Step) -> Phase:
    phase = Phase("Spikes travel", travels(after, step), after)
    for id, spikes in step.sent.items():
        phase.notes.setdefault(id, []).append(f"emits {power(SPIKE, spikes)}")
    for id, spikes in step.lost.items():
        phase.notes.setdefault(id, []).append(f"loses {power(SPIKE, spikes)}")
    phase.marked = {id: set(objects) for id, objects in step.given.items()}
    return phase


def travels(now: Configuration, step: Step) -> str:
    """Where the spikes of a step go, in sentences."""

    def label(id: int) -> str:
        return now.by_id[id].label

    sent = _told(f"{label(id)} emits {power(SPIKE, n)}" for id, n in sorted(step.sent.items()))
    came = _told(f"{written(new)} in {label(id)}" for id, new in sorted(step.given.items()))
    lost = _told(f"{power(SPIKE, n)} at {label(id)}" for id, n in sorted(step.lost.items()))
    told = [
        f"Now {sent}." if sent else "No neuron emits.",
        f"These arrive, for the next step: {came}." if came else "No spike arrives.",
        f"These are lost at a closed neuron: {lost}." * bool(lost),
    ]
    return " ".join(filter(None, told))


def _waiting(after: Configuration, step: Step) -> Phase:
    told = []
    for id, (old, new) in sorted(step.shapes.items()):
        if old and new and (delay := Timers.of(new.properties).delay):
            told.append(
                f"{new.label} is closed, and opens in step {abbreviated(after.step + delay)}"
            )
        elif old and Timers.of(old.properties).delay:
            told.append(f"{after.by_id[id].label} has opened, and can fire in the next step")
    sentence = f"At the end: {_told(told)}." if told else "No neuron is closed."
    return Phase("Delays run down", sentence + " A count is changed by hand." * step.edited, after)


def _charging(start: Configuration, step: Step) -> Phase:
    told = _told(
        f"membrane {start.by_id[id].label} goes from {old} to {new}"
        for id, (old, new) in step.charges.items()
    )
    sentence = (
        f"Only now, at the end: {told}. The next step will see that."
        if told
        else "No charge changes in this step."
    )
    return Phase("Charges change", sentence, start, charges=step.charges)


def _restructured(before: Configuration, step: Step) -> str:
    told = []
    originals = {before.by_id[id] for id in step.originals.values() if id in before.by_id}
    divided = {membrane.id for membrane in originals if membrane.parent not in originals}
    copies = Counter(step.originals.values())
    for id in sorted(divided):
        told.append(
            f"{before.by_id[id].label} becomes {copies[id] + 1 if copies[id] > 1 else 'two'}"
        )
    for id, (old, new) in step.shapes.items():
        if id in divided:
            continue
        if old and not new:
            told.append(f"{old.label} {'dissolves' if id in step.heirs else 'is removed'}")
        elif new and not old and id not in step.originals:
            told.append(f"{new.label} is made")
        elif old and new and old.label != new.label:
            told.append(f"{old.label} changes its label")
        elif old and new and old.properties != new.properties:
            told.append(f"{old.label} changes its properties")
        elif old and new and (new.parent, old.parent) in step.originals.items():
            told.append(f"{old.label} goes to the copy")
    by_hand = ["a count or a charge is changed by hand"] * step.edited
    return f"Last of all: {_told([*by_hand, *(f'membrane {each}' for each in told)])}."
