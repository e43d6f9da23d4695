"""The model's rules, with their names, priorities and probabilities."""

import math

from pstep.core.errors import PstepError
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.blocks import ROUNDING, in_blocks
from pstep.core.languages.plingua.kinds import ModelKind
from pstep.core.languages.plingua.meaning import Meaning
from pstep.core.languages.plingua.moulds import Moulds
from pstep.core.languages.plingua.notation import Written
from pstep.core.languages.plingua.sentences import Draft
from pstep.core.languages.plingua.values import Value
from pstep.core.model.rules import Rule
from pstep.core.parsing.notes import Notes


def rules_of(draft: Draft, kind: ModelKind, notes: Notes) -> list[Rule]:
    """Rules that come out identical, features and all, are one.

    Traces know a rule by its place. One that differs from an earlier rule only in the second
    label of a membrane comes after all the others, so that it moves none of them.
    """
    moulds = Moulds(Meaning(kind, draft.structure, notes), bool(kind.patterns))
    is_probabilistic = kind.is_probabilistic
    marked = (w for w in draft.rules if w.features or w.priority is not None)
    is_ranked = any(_number(w, w.priority, "priority", notes) is not None for w in marked)
    rules: list[Rule] = []
    late: list[Rule] = []
    samples: list[Rule] = []
    seen: set[object] = set()
    position, line = None, ""
    for written in draft.rules:
        if written.line.position is not position:
            position, line = written.position, written.position.short()
            _note_idle_features(written, kind, notes)
        name = (written.features and _name(written)) or line
        try:
            rank = _rank(written, notes) if is_ranked else None
            chance = _probability(written, notes) if is_probabilistic else None
            home, variants, is_sample = moulds.of(written)
            for regions in variants:
                place = rules
                if chance is None:
                    if (identity := (home, regions, rank, written.features)) in seen:
                        continue
                    seen.add(identity)
                    if draft.structure.told_apart and any(r.needs for r in regions):
                        alike = home, *(r._replace(needs=()) for r in regions), *identity[2:]
                        place = late if alike in seen else rules
                        seen.add(alike)
                place.append(rule := Rule(name, home, regions, position, written.text))
                rule.rank, rule.probability = rank, chance
                if is_sample:
                    samples.append(rule)
        except PstepError as error:
            raise error.at(position) from None
    return in_blocks(rules, samples, draft.structure, notes) if is_probabilistic else rules + late


def _name(written: Written) -> str:
    name = dict(written.features).get("name")
    return name if isinstance(name, str) else ""


def _note_idle_features(written: Written, kind: ModelKind, notes: Notes) -> None:
    for name, _ in written.features:
        if not (
            name in ("name", "priority")
            or (name == "probability" and kind.is_probabilistic)
            or (name == "pattern" and kind.group_named_by(written) is not None)
        ):
            notes.add(written.position, f"the feature {name} has no effect on the run", (name,))


def _number(written: Written, own: Value, feature: str, notes: Notes) -> Value:
    """Version 5 keeps `(1)` and `:: 0.5` as features, which can also be written as such."""
    if not written.features:
        return own
    given = [own] * (own is not None) + [v for name, v in written.features if name == feature]
    if given[1:]:
        notes.add(written.position, f"this rule has more than one {feature}; the first counts")
    if given and isinstance(given[0], str):
        notes.add(written.position, f"this rule's {feature} is not a number, and has no effect")
        return None
    return given[0] if given else None


def _rank(written: Written, notes: Notes) -> str:
    """A rule with no number comes last."""
    priority = _number(written, written.priority, "priority", notes)
    if priority is not None and not -1e15 < priority < 1e15:
        raise PstepError("this priority is too large")
    return str(math.inf if priority is None else float(priority))


def _probability(written: Written, notes: Notes) -> float:
    chance = written.probability
    if written.features:
        chance = _number(written, chance, "probability", notes)
    if chance is None:
        return 1.0
    if -ROUNDING < chance < 1 + ROUNDING:
        return float(chance) if chance >= 0 else 0
    raise PstepError(f"a probability lies between 0 and 1, and this is {values.written(chance)}")
