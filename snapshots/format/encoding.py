"""Configurations, steps and rules as msgpack values, and back. What is read is checked."""

from collections.abc import Collection, Iterable, Mapping, Set
from itertools import chain, compress
from operator import attrgetter
from typing import Any, NamedTuple

from pstep.core.model.configuration import Configuration, Shape
from pstep.core.model.multiset import each_once
from pstep.core.model.names import Index
from pstep.core.model.places import ENVIRONMENT
from pstep.core.model.rules import Rule
from pstep.core.model.step import Step
from pstep.core.pacing import paced
from pstep.snapshots.format import records
from pstep.snapshots.format.records import Damage, field_of, list_of, map_of, require, row_of

_Table = dict[int, dict[str, int]]
_FEWEST_TO_SHARE = 64
_CHARGES = {"0", "+", "-"}
_CHARGE_CHANGES = [[old, new] for old in "0+-" for new in "0+-"]
_SPIKES = ("sent", "lost", "output")
_FLAGS = ("choice", "halted", "edited")
_EXTRAS = ("charges", "shapes", "heirs", "originals", "new_ids", *_SPIKES, *_FLAGS)
_values_of_extras = attrgetter(*_EXTRAS)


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
    rule = RuleRecord._make(row_of(fields, str, str, dict, str, int))
    for variable, value in rule.bindings.items():
        if type(variable) is not str or type(value) not in (int, str):
            raise Damage
    return rule


def encode_configuration(configuration: Configuration) -> object:
    rows = [(id, m.shape, m.objects) for id, m in paced(configuration.by_id.items())]
    spikes = {"first_spikes": configuration.first_spikes} if configuration.first_spikes else {}
    return {"next_id": configuration.next_id, "membranes": rows, **spikes}


def decode_configuration(value: Any, step: int) -> Configuration:
    listed = (row_of(row, int, list, dict) for row in field_of(value, "membranes", list))
    rows = [(id, _shape(shape), objects) for id, shape, objects in listed]
    ids, next_id = {row[0] for row in rows}, field_of(value, "next_id", int)
    _check_counts(row[2] for row in rows)
    require(ENVIRONMENT in ids and next_id > max(ids))
    require({shape.parent for _, shape, _ in rows} - ids == {None})
    configuration = Configuration.of(step, next_id, rows)
    require(configuration.root.parent is None and len(configuration.by_id) == len(rows))
    for id, steps in map_of(int, list, value.get("first_spikes", {})).items():
        configuration.first_spikes[id] = tuple(list_of(int, steps))
    reached = [configuration.root]
    for membrane in reached:
        reached.extend(chain.from_iterable(map(dict.values, membrane.groups.values())))
    require(len(reached) == len(rows))
    if configuration.is_spiking:
        _check_timers(shape for _, shape, _ in rows)
    return configuration


def encode_step(step: Step) -> object:
    tables = _shared(step.taken), _shared(step.given), _shared(step.fired)
    is_flagged = step.choice or step.halted or step.edited
    if step.charges or step.shapes or step.new_ids or step.sent or is_flagged:
        values = _values_of_extras(step)
        return *tables, dict(compress(zip(_EXTRAS, values, strict=True), values))
    return tables


def _shared(table: _Table) -> object:
    """Membranes in equal states share their counts, which are then written once."""
    if len(table) < _FEWEST_TO_SHARE:
        return table
    if len(only := each_once(table)) == 1:
        return list(table), [0] * len(table), only
    identities = list(map(id, table.values()))
    distinct = dict(zip(identities, table.values(), strict=True))
    if 2 * len(distinct) > len(table):
        return table
    numbers = dict(zip(distinct, range(len(distinct)), strict=True))
    return list(table), list(map(numbers.__getitem__, identities)), list(distinct.values())


def _table(value: Any, only: Set[str] | None) -> _Table:
    table: _Table = value
    distinct: Collection[dict[str, int]]
    if type(value) is dict:
        distinct = table.values()
    else:
        ids, numbers, shared = row_of(value, list, list, list)
        distinct = list_of(dict, shared)
        require(len(list_of(int, ids)) == len(list_of(int, numbers)))
        require(all(0 <= number < len(shared) for number in set(numbers)))
        table = dict(zip(ids, map(shared.__getitem__, numbers), strict=True))
    if only is not None:
        table = _narrowed(table, only)
        distinct = table.values()
    if table:
        require(records.all_of(int, table))
        _check_counts(distinct)
    return table


def _narrowed(table: _Table, names: Set[str]) -> _Table:
    narrowed = {}
    for id, counts in table.items():
        if type(counts) is not dict:
            raise Damage
        if not names.isdisjoint(counts):
            narrowed[id] = {name: counts[name] for name in counts.keys() & names}
    return narrowed


def decode_step(value: Any, only: Set[str] | None = None) -> Step:
    """With `only`, all other objects and instances are left out."""
    require(type(value) is list and len(value) >= 3)
    step = Step(_table(value[0], only), _table(value[1], only), _table(value[2], only))
    if len(value) > 3:
        _decode_extras(step, value[3])
    return step


def _decode_extras(step: Step, extras: Any) -> None:
    for id, pair in field_of(extras, "charges", dict, {}).items():
        require(type(id) is int and type(pair) is list and pair[:2] in _CHARGE_CHANGES)
        step.charges[id] = pair[0], pair[1]
    if len(extras) == 1 and step.charges:  # Most steps that have extras end here.
        return
    for id, pair in map_of(int, list, extras.get("shapes", {})).items():
        old, new = (None if s is None else _shape(s) for s in row_of(pair, object, object))
        step.shapes[id] = old, new
        require(all((s.parent is None) == (id == ENVIRONMENT) for s in (old, new) if s))
    step.heirs = map_of(int, int, extras.get("heirs", {}))
    step.originals = map_of(int, int, extras.get("originals", {}))
    step.new_ids = field_of(extras, "new_ids", int, 0)
    require(step.new_ids >= 0)
    step.sent, step.lost, step.output = (map_of(int, int, extras.get(n, {})) for n in _SPIKES)
    step.choice, step.halted, step.edited = (bool(extras.get(name)) for name in _FLAGS)


def apply_checked(step: Step, configuration: Configuration) -> None:
    _check_ids(step, configuration.by_id.keys(), step.taken, step.given, side=1)
    _check_spikes(step, configuration)
    step.apply(configuration)
    if step.shapes:
        _check_tree(configuration, step.shapes)


def undo_checked(step: Step, configuration: Configuration) -> None:
    _check_ids(step, configuration.by_id.keys(), step.given, step.taken, side=0)
    _check_spikes(step, configuration)
    step.undo(configuration)
    if step.shapes:
        _check_tree(configuration, step.shapes)


def _check_ids(step: Step, ids: Set[int], leaving: _Table, arriving: _Table, side: int) -> None:
    """Refuse a step that touches a membrane which is not there at that moment."""
    if not step.shapes:
        if not (leaving.keys() <= ids and arriving.keys() <= ids and step.charges.keys() <= ids):
            raise Damage
        return
    shapes = {id: pair[side] for id, pair in step.shapes.items()}
    gone = {id for id, shape in shapes.items() if shape is None}
    require(leaving.keys() <= ids and gone <= ids)
    parents = (s.parent for s in shapes.values() if s and s.parent is not None)
    needed = {*arriving, *step.charges, *parents}
    require(needed.isdisjoint(gone) and needed - shapes.keys() <= ids)


def _check_spikes(step: Step, configuration: Configuration) -> None:
    for table in step.sent, step.lost, step.output:
        if table and not table.keys() <= configuration.by_id.keys():
            raise Damage
    if step.shapes and configuration.is_spiking:
        _check_timers(filter(None, chain.from_iterable(step.shapes.values())))


def _check_timers(shapes: Iterable[Shape]) -> None:
    require(all(value.isdecimal() for shape in shapes for _, value in shape.properties))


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
    parent, label, kind, charge, properties = row_of(fields, object, str, str, str, list)
    require(charge in _CHARGES and (parent is None or type(parent) is int))
    pairs = tuple(tuple(row_of(pair, str, str)) for pair in properties) if properties else ()
    return Shape(parent, label, kind, charge, pairs)


def _check_counts(multisets: Iterable[dict[str, int]]) -> None:
    """Every replayed step passes here. On its small tables, plain loops beat `map_of`."""
    for counts in multisets:
        if type(counts) is not dict:
            raise Damage
        for name, count in counts.items():
            if type(name) is not str or type(count) is not int:
                raise Damage
