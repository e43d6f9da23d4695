"""`why`, `verify` and `explore`, for programs."""

from collections.abc import Sequence

from pstep.core import arguments
from pstep.core.analyses import explore as exploring
from pstep.core.analyses.why import fold_alike
from pstep.core.errors import PstepError
from pstep.core.model.model import Model, require_model
from pstep.snapshots.api.answer import Answer
from pstep.snapshots.api.trace import Trace, opened
from pstep.snapshots.exports.exploration_json import exploration_json
from pstep.snapshots.inquiries import verify as verifying
from pstep.snapshots.inquiries.never import why_never
from pstep.snapshots.inquiries.why import explain_in_run


def why(
    trace: Trace,
    rule: str = "",
    step: int | None = None,
    *,
    object: str = "",
    never: str = "",
    inside: str = "",
    depth: int = 5,
) -> Answer:
    """Why a rule fired in a step or did not, as `pstep why` tells it.

    With `object`, what could consume it. With neither, why nothing fires after the halt. With
    `never`, why that object never came, or that rule never fired.
    """
    store, branch = opened(trace)
    for name, text in ("rule", rule), ("object", object), ("never", never), ("inside", inside):
        arguments.text(name, text)
    if never:
        if rule or object or step is not None:
            raise PstepError("never looks at the whole run, so give no rule, object or step")
        depth = min(arguments.at_least(1, "depth", depth), 200)
        found = why_never(store, branch, never, inside, None)
        causes = (f"{number}. {root.sentence}" for number, root in enumerate(found.roots, 1))
        return Answer(found.json(depth), [found.title, *causes])
    if rule and object:
        raise PstepError("ask about a rule or about an object, not both")
    number = None if step is None else arguments.whole_number("step", step)
    explanation = explain_in_run(store, branch, number, rule, object, inside)
    lines = (row.sentence for row in fold_alike(explanation.verdicts))
    return Answer(explanation.json(), [explanation.title, *lines, *explanation.unwanted_lines()])


class _Verification(Answer):
    def __bool__(self) -> bool:
        """Or `assert verify(trace)` could never fail."""
        return bool(self["legal"])


def verify(trace: Trace) -> Answer:
    """Check every step of a run against the definition of a legal step, as `pstep verify` does."""
    verification = verifying.verify(*opened(trace))
    return _Verification(verification.json(), [str(verification)])


def explore(
    model: Model,
    never: str | Sequence[str] = (),
    *,
    result: str | None = None,
    halts: bool = False,
    confluent: bool = False,
    steps: int | None = None,
    max_configurations: int = exploring.MOST_CONFIGURATIONS,
) -> Answer:
    """Search every run of a model, as `pstep explore` does."""
    found = exploring.explore(
        require_model(model),
        arguments.texts("never", never),
        arguments.at_least(1, "max_configurations", max_configurations),
        result=None if result is None else arguments.text("result", result),
        steps=None if steps is None else arguments.at_least(0, "steps", steps),
        halts=halts,
        confluent=confluent,
    )
    return Answer(exploration_json(model, found), [found.summary(), *found.answers()])
