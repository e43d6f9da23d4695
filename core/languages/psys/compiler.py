"""From `.psys` sources to a model."""

from collections.abc import Mapping
from typing import Any

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source, suggest
from pstep.core.languages.psys import values
from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.notes import notes_on
from pstep.core.languages.psys.priorities import transitive_closure
from pstep.core.languages.psys.statements import Plan, Statements
from pstep.core.languages.psys.syntax import parse
from pstep.core.languages.psys.values import Value
from pstep.core.languages.sources import Sources
from pstep.core.model.blocks import TOLERANCE, form_blocks
from pstep.core.model.model import Model
from pstep.core.model.modes import Mode
from pstep.core.model.names import Template
from pstep.core.model.vocabulary import NamePattern


def compile_model(sources: Sources, params: Mapping[str, Any]) -> Model:
    return compile_source(sources, sources.main, params)


def compile_source(sources: Sources, main: Source, params: Mapping[str, Any]) -> Model:
    plan = Plan(sources, {name: parameter(name, value) for name, value in params.items()})
    Statements(plan, main, is_main=True).run()
    for name in params.keys() - plan.params.keys():
        message = f"{main.name} has no parameter {name}"
        raise PstepError(message, hint=suggest(name, plan.params))
    for second in plan.results[1:]:
        raise PstepError("a model has one result, and this is its second", second.position)
    if plan.circuit:
        _refuse_membranes(plan, plan.circuit.start)
        return plan.circuit.wired().model(sources.recipe(params), **_common_fields(plan))
    if plan.initial is None or not plan.initial.children:
        raise PstepError(
            "this model has no membranes", Position(main, 1), "Add a line like: init [a]_1"
        )
    rules = plan.rules(plan.initial)
    below = transitive_closure(plan.priorities, {rule.name for rule in rules})
    for rule in rules:
        if rule.rank not in below:
            rule.rank = None
    for block in form_blocks(rules):
        if (total := sum(rule.probability or 0 for rule in block)) > 1 + TOLERANCE:
            message = f"the probabilities of the rules with this left side add up to {total:g}"
            raise PstepError(message, block[-1].position, "They can add up to 1 at most.")
        if len({rule.rank for rule in block}) > 1:
            message = "rules that share a left side by probability cannot differ in priority"
            raise PstepError(message, block[-1].position, "Give them all one name.")
    finite = (item for item in plan.initial.objects if item[0] not in plan.inexhaustible)
    model = Model(
        sources.recipe(params),
        plan.initial._replace(objects=tuple(finite)),
        rules,
        below,
        strong_priority="strong_priority" in plan.options,
        inexhaustible=frozenset(plan.inexhaustible),
        **_common_fields(plan),
    )
    _refuse_unknown_labels(model)
    model.notes = notes_on(model, plan)
    return model


def _common_fields(plan: Plan) -> dict[str, Any]:
    return {
        "stages": plan.stages,
        "assertions": plan.assertions,
        "result": plan.results[0] if plan.results else None,
        "mode": plan.mode or Mode.MAXIMALLY_PARALLEL,
        "constants": {name: value for name, value in plan.params.items() if type(value) is int},
    }


def _refuse_membranes(plan: Plan, start: Position) -> None:
    """In a spiking system, whose first statement is at `start`."""
    either = "a model has either neurons or membranes"
    if plan.initial is not None:
        raise PstepError(f"{either}, and this one has an init line too", start)
    for family, _, _ in plan.instances:
        hint = "The rules of a neuron have no brackets, and are indented under its first line."
        raise PstepError(f"{either}, and this rule is in no neuron", family.position, hint)
    for position, _ in plan.priorities.values():
        raise PstepError("the rules of a spiking system have no priorities", position)
    for option in sorted(plan.options):
        raise PstepError(f"option {option} has no meaning for neurons", start)
    if plan.inexhaustible:
        raise PstepError("inexhaustible has no meaning for neurons", start, "Use an input.")


def parameter(name: str, given: Any, option: str = "-p") -> Value:
    """Text, as the command line passes it, is an expression."""
    if not isinstance(given, str):
        return values.from_python(given)
    source = Source(f"{option} {name}", given)
    expressions = Expressions(source, limits.Allowance("expansion"))

    def checked(value: Value) -> Value:
        if isinstance(value, list | range):
            return [checked(item) for item in value]
        return values.number(value)

    return expressions.checked(parse(source, "value").children[0], checked)({})


def _refuse_unknown_labels(model: Model) -> None:
    known = model.vocabulary.labels
    for rule in model.rules:
        for region in rule.regions:
            label = region.label
            if label is None or label in known or isinstance(label, Template):
                continue
            if not any(map(NamePattern(label, known).matches, known)):
                hint = f"{suggest(label, known)} (To make a membrane, write: new [ ]_{label})"
                raise PstepError(f"no membrane has the label {label}", rule.position, hint)
