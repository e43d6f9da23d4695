"""Configurations and rule applications as JSON, in the form that all commands print."""

from collections.abc import Iterable
from typing import Any

from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.multiset import in_order
from pstep.core.model.numbers import Number
from pstep.core.model.places import ENVIRONMENT
from pstep.core.model.step import Firing
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.search import plain

Json = dict[str, Any]


def public_id(id: int) -> int | None:
    """The environment is no membrane, so in JSON it has no id."""
    return None if id == ENVIRONMENT else id


def configuration_json(configuration: Configuration, inexhaustible: Iterable[str] = ()) -> Json:
    paths = {ENVIRONMENT: ""}

    def membrane_json(membrane: Membrane) -> Json:
        assert membrane.parent is not None
        paths[membrane.id] = f"{paths[membrane.parent.id]}{membrane.label}/"
        fields = {
            "id": membrane.id,
            "parent": public_id(membrane.parent.id),
            "label": membrane.label,
            "path": paths[membrane.id][:-1],
            "charge": membrane.charge,
            "objects": in_order(membrane.objects),
        }
        return fields | {"properties": dict(membrane.properties)} if membrane.properties else fields

    result: Json = {
        "step": configuration.step,
        "environment": in_order(configuration.environment),
        "membranes": [membrane_json(membrane) for membrane in configuration.membranes],
        "fired": [],
    }
    if inexhaustible := list(inexhaustible):
        result["inexhaustible"] = inexhaustible
    if configuration.root.properties:
        result["environment_properties"] = dict(configuration.root.properties)
    return result


def result_json(value: Number) -> float:
    return value if isinstance(value, bool) else plain(value)


def rule_json(rule: RuleRecord, membrane: int | None, times: int) -> Json:
    fields: Json = {"rule": rule.name, "membrane": membrane, "times": times}
    return fields | {"bindings": dict(rule.bindings)} if rule.bindings else fields


def firing_json(firing: Firing, rule: RuleRecord) -> Json:
    fields = rule_json(rule, public_id(firing.membrane), firing.times)
    return fields | {"partners": list(firing.partners)} if firing.partners else fields


def step_json(cursor: Cursor) -> Json:
    """The cursor's configuration, with the rules that led to it."""
    result = configuration_json(cursor.configuration, cursor.store.header.inexhaustible)
    result["fired"] = [firing_json(firing, cursor.rule(firing.rule)) for firing in cursor.firings()]
    if cursor.step.edited:
        result["edited"] = True
    return result
