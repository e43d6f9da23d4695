"""Configurations, steps and rules as msgpack values, and back. What is read is checked."""

from collections.abc import Collection, Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

from pstep.core.configuration import Configuration, Shape
from pstep.core.names import Index
from pstep.core.places import ENVIRONMENT
from pstep.core.rules import Rule
from pstep.core.step import Step
from pstep.snapshots.header import texts
from pstep.snapshots.records import require

_CHARGES = {"0", "+", "-"}
_EXTRAS = ("charges", "shapes", "heirs", "originals", "new_ids", "choice", "halted", "edited")


class RuleRecord(NamedTuple):
    """What a trace keeps of a rule, so that it can be shown without compiling the model."""

    name: str
    text: str
    bindings: Mapping[str, Index]
    file: str
    line: int

    @classmethod
    def of(cls, rule: Rule) -> "RuleRecord":
        source, line, _ = rule.position
        return cls(rule.name, rule.text, rule.bindings, source.name, line)


def decode_rules(table: Any) -> dict[str, RuleRecord]:
    rules = {key: RuleRecord(*fields[:5]) for key, fields in table.items()}
    for key, rule in rules.items():
        texts([key, rule.name, rule.text, rule.file, *rule.bindings.keys()])
        require(type(rule.line) is int and set(map(type, rule.bindings.values())) <= {int, str})
    return rules


def encode_configuration(configuration: Configuration) -> object:
    rows = [(id, m.shape, m.objects) for id, m in configuration.by_id.items()]
    return {"next_id": configuration.next_id, "membranes": rows}


def decode_configuration(value: Any, step: int) -> Configuration:
    rows = [(id, _shape(shape), objects) for id, shape, objects, *_ in value["membranes"]]
    _check_tables([{id: objects for id, _, objects in rows}])
    require(type(value["next_id"]) is int)
    configuration = Configuration.of(step, value["next_id"], rows)
    require(configuration.root.parent is None)
    reached = [configuration.root]
    for membrane in reached:
        reached.extend(chain.from_iterable(map(dict.values, membrane.groups.values())))
    require(len(reached) == len(rows))
    return configuration


def encode_step(step: Step) -> object:
    if step.charges or step.shapes or step.new_ids or step.choice or step.halted or step.edited:
        extras = {name: value for name in _EXTRAS if (value := getattr(step, name))}
        return step.taken, step.given, step.fired, extras
    return step.taken, step.given, step.fired


def decode_step(value: Any) -> Step:
    _check_tables(value[:3])
    step = Step(*value[:3])
    if len(value) > 3:
        extras = value[3]
        step.charges = {id: (old, new) for id, (old, new) in extras.get("charges", {}).items()}
        require(_CHARGES.issuperset(chain.from_iterable(step.charges.values())))
        for id, (old, new) in extras.get("shapes", {}).items():
            step.shapes[id] = old and _shape(old), new and _shape(new)
            require(all((s.parent is None) == (id == ENVIRONMENT) for s in step.shapes[id] if s))
        step.heirs, step.originals = extras.get("heirs", {}), extras.get("originals", {})
        step.new_ids = extras.get("new_ids", 0)
        require(_all_of(int, [step.new_ids, *step.heirs.values(), *step.originals.values()]))
        step.choice, step.halted, step.edited = (bool(extras.get(name)) for name in _EXTRAS[-3:])
    return step


def check_tree(configuration: Configuration, moved: Iterable[int]) -> None:
    """Refuse moves that have put a membrane inside itself, or inside one that is gone."""
    by_id = configuration.by_id
    for id in moved:
        seen = set()
        for membrane in by_id[id].lineage() if id in by_id else ():
            require(membrane.id not in seen and membrane.id in by_id)
            seen.add(membrane.id)
    require(ENVIRONMENT in by_id)


def _shape(fields: Any) -> Shape:
    parent, label, kind, charge, properties = fields[:5]
    require(type(label) is type(kind) is str and charge in _CHARGES)
    pairs = tuple((name, value) for name, value in map(texts, properties)) if properties else ()
    return Shape(parent, label, kind, charge, pairs)


def _check_tables(tables: Collection[dict[int, dict[str, int]]]) -> None:
    multisets = [*chain.from_iterable(map(dict.values, tables))]
    require(
        _all_of(int, chain(*tables, *map(dict.values, multisets)))
        and _all_of(str, chain(*multisets))
    )


def _all_of(kind: type, values: Iterable[object]) -> bool:
    return set(map(type, values)) <= {kind}
