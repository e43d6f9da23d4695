"""Why a rule fired in a recorded step or did not, and what could consume an object."""

from dataclasses import dataclass, field

from pstep.core.analyses import why
from pstep.core.analyses.verdicts import Hearing, Verdict
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.names import listed, natural_key
from pstep.core.model.places import Place
from pstep.core.model.step import Step
from pstep.core.model.vocabulary import NamePattern
from pstep.snapshots.exports.json_forms import Json, public_id
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.cursor import Cursor


@dataclass
class Explanation:
    step: int
    title: str
    verdicts: list[Verdict]
    unwanted: list[tuple[Membrane, list[str]]] = field(default_factory=list)
    """Objects that no rule could consume where they are."""

    def json(self) -> Json:
        unwanted = [
            {"membrane": public_id(membrane.id), "path": membrane.path, "objects": names}
            for membrane, names in self.unwanted
        ]
        instances = list(map(_verdict_json, self.verdicts))
        return {"step": self.step, "instances": instances, "unwanted": unwanted}

    def unwanted_lines(self) -> list[str]:
        return [
            f"no rule consumes {listed(sorted(names, key=natural_key), 8, ' ')} in {membrane.path}"
            for membrane, names in self.unwanted
        ]


def _verdict_json(verdict: Verdict) -> Json:
    rivals = [
        {"rule": rival.rule.name, "membrane": public_id(rival.membranes[0].id), "times": times}
        for rival, times in verdict.rivals.items()
    ]
    return {
        "membrane": public_id(verdict.membrane.id),
        "path": verdict.membrane.path,
        "verdict": verdict.verdict,
        "sentence": verdict.sentence,
        "rule": verdict.rule.name,
        "text": verdict.rule.text,
        "bindings": dict(verdict.rule.bindings),
        **verdict.facts,
        **({"by": rivals} if rivals else {}),
    }


def hearing_of(cursor: Cursor, number: int) -> Hearing:
    """Step `number` of the cursor's run. The one after a halt is a step where nothing fires."""
    store, branch = cursor.store, cursor.branch
    last = store.last(branch) + store.has_halted(branch)
    if not 1 <= number <= last:
        hint = f"Rules fire in steps 1 to {store.last(branch)}." if store.last(branch) else ""
        raise PstepError(f"there is no step {number} to explain in {store.name}", hint=hint)
    rule_index, at = store.rule_index, min(number, store.last(branch))
    cursor = cursor if cursor.number == at else Cursor(store, branch, at)
    if at < number:
        return Hearing(rule_index, cursor.configuration.copy(), Step())
    with cursor.reading():
        return Hearing(rule_index, cursor.before(), cursor.step)


def explain(
    cursor: Cursor, number: int, subject: str = "", inside: str = "", is_object: bool = False
) -> Explanation:
    """About a rule, or failing that an object, or with no subject about everything present."""
    store, hearing = cursor.store, hearing_of(cursor, number)
    vocabulary, before = store.header.vocabulary, hearing.before
    is_halt = number > store.last(cursor.branch)
    when = f"after the halt at step {number - 1}" if is_halt else f"in step {number}"
    membranes = _membranes(store, before, inside)
    if not subject:
        title = f"Why nothing fires {when}" if is_halt else f"What could fire {when}"
        if inside:
            title += f", on the objects in {listed(membrane.path for membrane in membranes)}"
        verdicts = why.about_membranes(hearing, membranes)
        return Explanation(number, title, verdicts, why.unwanted(hearing, membranes))
    known = vocabulary.objects if is_object else [*vocabulary.rules, *vocabulary.objects]
    if not NamePattern(subject, known).among(known) and (unmade := _unmade(hearing, subject)):
        title, verdicts = unmade
        if inside:
            verdicts = _within(verdicts, set(membranes), f"no rule reads {subject} in {inside}")
        return Explanation(number, title, verdicts)
    if is_object or vocabulary.is_object_only(subject):
        pattern = vocabulary.object_pattern(subject)
        held = [(m, sorted(pattern.among(m.objects))) for m in membranes]
        if not any(names for _, names in held):
            raise PstepError(
                f"there is no {subject} in {inside or 'any membrane'} at step {number - 1}"
            )
        explanation = Explanation(number, f"What could consume {subject} {when}", [])
        for membrane, names in held:
            found = {name: why.about_object(hearing, membrane, name) for name in names}
            explanation.verdicts += [verdict for each in found.values() for verdict in each]
            if stuck := [name for name in names if not found[name]]:
                explanation.unwanted.append((membrane, stuck))
        explanation.verdicts = why.nearest_first(explanation.verdicts)
        return explanation
    pattern = vocabulary.rule_pattern(subject)
    names_found = pattern.among(vocabulary.rules)
    rules = [rule for rule in hearing.model.rules if rule.name in names_found]
    verdicts = why.about_rules(hearing, rules)
    if inside:
        verdicts = _within(verdicts, set(membranes), f"{subject} has no instance in {inside}")
    return Explanation(number, f"{subject} {when}", verdicts)


def explain_in_run(
    store: TraceStore, branch: int, step: int | None, rule: str, name: str, inside: str
) -> Explanation:
    """About a rule or the object `name`. With no step, the last one, or the halt after it."""
    last = store.last(branch)
    number = max(last, 1) if step is None else step
    if not rule and store.has_halted(branch) and (step is None or (step == last and not name)):
        number = last + 1
    cursor = Cursor(store, branch, max(0, min(number, last)))
    return explain(cursor, number, rule or name, inside, is_object=bool(name))


def _unmade(hearing: Hearing, subject: str) -> tuple[str, list[Verdict]] | None:
    """A title and the verdicts, about an object that nothing makes and yet some rules read."""
    pattern, waiting, inhibited = NamePattern(subject, ()), [], []
    for rule in hearing.model.rules:
        if any(pattern.matches(n) for r in rule.regions for n, _ in r.takes + r.promoters):
            waiting.append(rule)
        elif any(pattern.matches(name) for r in rule.regions for name, _ in r.inhibitors):
            inhibited.append(rule)
    if not (rules := waiting or inhibited):
        return None
    names = {rule.name: None for rule in rules}
    verb = f"wait{'s' * (len(names) == 1)} for" if waiting else "would be inhibited by"
    verdicts = why.nearest_first(why.about_rules(hearing, rules))
    for verdict in verdicts:
        verdict.sentence += f"; nothing makes {subject}"
    return f"{listed(names)} {verb} {subject}, which nothing makes", verdicts


def _membranes(store: TraceStore, before: Configuration, inside: str) -> list[Membrane]:
    if not inside:
        return list(before.root.walk())
    place = Place(inside, store.header.vocabulary.labels).checked()
    return before.select(place) or [before[inside]]


def _within(verdicts: list[Verdict], membranes: set[Membrane], complaint: str) -> list[Verdict]:
    """The instances anchored there, or failing that those that reach into there."""
    found = [verdict for verdict in verdicts if verdict.membrane in membranes]
    found = found or [verdict for verdict in verdicts if membranes.intersection(verdict.partners)]
    if not found:
        paths = list(dict.fromkeys(verdict.membrane.path for verdict in verdicts))
        hint = f"It has some in {', '.join(paths[:6])}{', …' if paths[6:] else '.'}"
        raise PstepError(complaint, hint=hint if paths else "")
    return found
