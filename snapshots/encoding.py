"""Configurations, steps and rules as msgpack values, and back. What is read is checked."""

import itertools
from collections.abc import Collection, Iterable, Mapping, Set
from itertools import chain
from operator import not_
from typing import Any, NamedTuple

from pstep.core.configuration import Configuration, Shape
from pstep.core.names import Index
from pstep.core.places import ENVIRONMENT
from pstep.core.rules import Rule
from pstep.core.step import Step
from pstep.snapshots.header import texts
from pstep.snapshots.records import require

_Table = dict[int, dict[str, int]]
_FEWEST_TO_SHARE = 64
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


def decode_rule(fields: Any) -> RuleRecord:
    rule = RuleRecord(*fields[:5])
    texts([rule.name, rule.text, rule.file, *rule.bindings.keys()])
    require(type(rule.line) is int and set(map(type, rule.bindings.values())) <= {int, str})
    return rule


def encode_configuration(configuration: Configuration) -> object:
    rows = [(id, m.shape, m.objects) for id, m in configuration.by_id.items()]
    return {"next_id": configuration.next_id, "membranes": rows}


def decode_configuration(value: Any, step: int) -> Configuration:
    rows = [(id, _shape(shape), objects) for id, shape, objects, *_ in value["membranes"]]
    _check_counts([row[0] for row in rows], [row[2] for row in rows])
    require(type(value["next_id"]) is int and value["next_id"] > max(row[0] for row in rows))
    configuration = Configuration.of(step, value["next_id"], rows)
    require(configuration.root.parent is None and len(configuration.by_id) == len(rows))
    reached = [configuration.root]
    for membrane in reached:
        reached.extend(chain.from_iterable(map(dict.values, membrane.groups.values())))
    require(len(reached) == len(rows))
    return configuration


def encode_step(step: Step) -> object:
    tables = _shared(step.taken), _shared(step.given), _shared(step.fired)
    if step.charges or step.shapes or step.new_ids or step.choice or step.halted or step.edited:
        extras = {name: value for name in _EXTRAS if (value := getattr(step, name))}
        return *tables, extras
    return tables


def _shared(table: _Table) -> object:
    """Membranes in equal states share their counts, which are then written once."""
    if len(table) < _FEWEST_TO_SHARE:
        return table
    identities = list(map(id, table.values()))
    distinct = dict(zip(identities, table.values(), strict=True))
    if 2 * len(distinct) > len(table):
        return table
    numbers = dict(zip(distinct, itertools.count()))
    return list(table), list(map(numbers.__getitem__, identities)), list(distinct.values())


def _table(value: Any, only: Set[str] | None) -> _Table:
    table: _Table = value
    distinct: Collection[dict[str, int]]
    if type(value) is dict:
        distinct = table.values()
    else:
        ids, numbers, distinct = value
        table = dict(zip(ids, map(value[2].__getitem__, numbers), strict=True))
    if only is not None:
        telling = itertools.compress(table.items(), map(not_, map(only.isdisjoint, table.values())))
        table = {
            id: {name: counts[name] for name in counts.keys() & only} for id, counts in telling
        }
        distinct = table.values()
    if table:
        _check_counts(table, distinct)
    return table


def decode_step(value: Any, only: Set[str] | None = None) -> Step:
    """With `only`, all other objects and instances are left out."""
    step = Step(_table(value[0], only), _table(value[1], only), _table(value[2], only))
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
        require(step.new_ids >= 0)
        step.choice, step.halted, step.edited = (bool(extras.get(name)) for name in _EXTRAS[-3:])
    return step


def apply_checked(step: Step, configuration: Configuration) -> None:
    step.apply(configuration)
    if step.shapes:
        _check_tree(configuration, step.shapes)


def undo_checked(step: Step, configuration: Configuration) -> None:
    step.undo(configuration)
    if step.shapes:
        _check_tree(configuration, step.shapes)


def _check_tree(configuration: Configuration, moved: Iterable[int]) -> None:
    """Refuse moves that have put a membrane inside itself, or inside one that is gone."""
    by_id = configuration.by_id
    for id in moved:
        seen = set()
        for membrane in by_id[id].lineage() if id in by_id else ():
            require(membrane.id not in seen and membrane.id in by_id)
            require(membrane.id < configuration.next_id)
            seen.add(membrane.id)
    require(ENVIRONMENT in by_id)


def _shape(fields: Any) -> Shape:
    parent, label, kind, charge, properties = fields[:5]
    require(type(label) is type(kind) is str and charge in _CHARGES)
    pairs = tuple((name, value) for name, value in map(texts, properties)) if properties else ()
    return Shape(parent, label, kind, charge, pairs)


def _check_counts(ids: Iterable[int], multisets: Collection[dict[str, int]]) -> None:
    require(_all_of(int, chain(ids, *map(dict.values, multisets))))
    require(_all_of(str, chain(*multisets)))


def _all_of(kind: type, values: Iterable[object]) -> bool:
    return set(map(type, values)) <= {kind}
