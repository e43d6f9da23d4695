"""Warnings about what a `.psys` model says that its author may not have meant."""

from collections.abc import Iterator

from pstep.core.languages.psys.idle_priorities import idle_priorities
from pstep.core.languages.psys.paper_habits import Note, targets_as_indices
from pstep.core.languages.psys.statements import Plan
from pstep.core.model.model import Model
from pstep.core.model.rules import Dissolve
from pstep.core.parsing.intended import is_intended


def notes_on(model: Model, plan: Plan) -> list[Note]:
    """These are looked for whenever a model is loaded, so each is quick where it finds nothing."""
    found = [*plan.notes, *targets_as_indices(model)]
    if not model.mode.can_end_early:  # Otherwise a rule holds up others that it takes nothing from.
        found += idle_priorities(model, plan.priorities)
    if len(model.environment.children) == 1 and "tissue" not in plan.options:
        found += _changes_of_skin(model)
    kept = (note for note in found if not is_intended(note[0], "note"))
    return sorted(kept, key=lambda note: (note[0].source.name, *note[0][1:]))


def _changes_of_skin(model: Model) -> Iterator[Note]:
    skin, told = model.environment.children[0].label, set()
    for rule in model.rules:
        effect = rule.regions[0].effect
        if effect is not None and rule.home in (skin, None) and rule.position not in told:
            told.add(rule.position)
            verb = "dissolves" if isinstance(effect, Dissolve) else "divides"
            message = (
                f"if {rule.name} fires in membrane {skin}, the outermost, the skin {verb}. "
                "The standard definition forbids that, but pstep goes on."
            )
            yield rule.position, message
