"""All that is allowed at the start of a step, found by plain search."""

from collections.abc import Iterator

from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.names import Index, Template, Unknown, split
from pstep.core.model.rules import Rule
from pstep.core.verifier.applications import Application, homes, is_implied, neighbours

Placing = tuple[Membrane, ...]
_ALWAYS = ""
"""No object has this name. A rule that takes none is filed under it."""


class Finder:
    """Each rule is filed under its home and one object that it takes, so that only the rules whose
    object is there are tried. These tables depend on the model alone."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._taking_inside: dict[str | None, dict[str, list[Rule]]] = {}
        self._taking_nearby: dict[str | None, dict[str, list[Rule]]] = {}
        """Also the rules with variables, under the base of a name that they match."""
        for rule in model.rules:
            if rule.block and rule is not rule.block[0]:
                continue  # A block is allowed where its first rule is.
            region = next((region for region in rule.regions if region.takes), None)
            if region is None:
                self._taking_nearby.setdefault(rule.home, {}).setdefault(_ALWAYS, []).append(rule)
                continue
            name = rule.templates[0][1] if rule.templates else region.takes[0][0]
            is_inside = region is rule.regions[0] and not isinstance(name, Template)
            table = self._taking_inside if is_inside else self._taking_nearby
            key = name.base if isinstance(name, Template) else name
            table.setdefault(rule.home, {}).setdefault(key, []).append(rule)
        self._has_variables = any(rule.schema for rule in model.rules)

    def allowed(self, configuration: Configuration) -> list[Application]:
        model, found = self._model, []
        for rule, anchor in self._worth_trying(configuration):
            if rule.regions[0].charge not in (None, anchor.charge):
                continue
            for placed in _placings(model, rule, (anchor,)) if rule.regions[1:] else [(anchor,)]:
                for plain in self._plain_rules(rule, placed) if rule.schema else [rule]:
                    if not (application := Application(model, plain, placed)).obstacle:
                        found.append(application)
        return found

    def _worth_trying(self, configuration: Configuration) -> Iterator[tuple[Rule, Membrane]]:
        model, membranes = self._model, configuration.by_id.values()
        anywhere = {_ALWAYS, *model.inexhaustible}.union(
            *(membrane.objects for membrane in membranes)
        )
        if self._has_variables:
            anywhere |= {split(name)[0] for name in anywhere}
        nearby = {
            home: [rule for name in table.keys() & anywhere for rule in table[name]]
            for home, table in self._taking_nearby.items()
        }
        for anchor in membranes:
            for home in homes(model, anchor):
                for rule in nearby.get(home, ()):
                    yield rule, anchor
                if table := self._taking_inside.get(home):
                    for name in self._names(anchor):
                        for rule in table.get(name, ()):
                            yield rule, anchor

    def _names(self, membrane: Membrane) -> list[str]:
        return [*membrane.objects, *(() if membrane.parent else self._model.inexhaustible)]

    def _plain_rules(self, rule: Rule, placed: Placing) -> Iterator[Rule]:
        """The rule under each set of values that the objects and labels there give it."""
        assert rule.schema is not None
        patterns = [(template, self._names(placed[at])) for at, template in rule.templates]
        for region, membrane in zip(rule.regions, placed, strict=True):
            if isinstance(region.label, Template):
                patterns.append((region.label, [membrane.label]))
        found: list[dict[str, Index]] = [{}]
        for template, names in patterns:
            fitting = [parts[1] for parts in map(split, names) if template.admits(*parts)]
            extended = (_extended(values, template, each) for values in found for each in fitting)
            if not (found := [values for values in extended if values is not None]):
                return
        for values in {tuple(values[name] for name in rule.schema.variables) for values in found}:
            plain = rule.bound(values)
            if plain and all(
                region.every or region.label in (None, other.label)
                for region, other in zip(plain.regions[1:], placed[1:], strict=True)
            ):
                yield plain


def _placings(model: Model, rule: Rule, placed: Placing) -> Iterator[Placing]:
    """Every way to give membranes to the regions after those that are `placed`."""
    if len(placed) == len(rule.regions):
        yield placed
        return
    region = rule.regions[len(placed)]
    base = placed[region.via]
    for membrane in [base] if region.every else neighbours(model, region, base):
        if is_implied(region) or region.may_coincide or membrane not in placed:
            yield from _placings(model, rule, (*placed, membrane))


def _extended(
    values: dict[str, Index], template: Template, indices: tuple[Index, ...]
) -> dict[str, Index] | None:
    """`values`, with those that make the template's variables these indices, if they agree."""
    values = dict(values)
    for slot, index in zip(template.indices, indices, strict=True):
        is_variable = isinstance(slot, Unknown) and slot.is_variable
        if is_variable and values.setdefault(str(slot), index) != index:
            return None
    return values
