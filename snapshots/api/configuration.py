"""A configuration as a trace gives it: with the rules that led to it, and ways to show itself."""

from collections.abc import Mapping
from functools import cached_property

from pstep.core import arguments
from pstep.core.loading.loader import rebuild
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.multiset import written
from pstep.core.model.names import listed
from pstep.core.model.step import Step
from pstep.snapshots.exports.json_forms import Json, firing_json
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.format.header import Header

_MOST_MEMBRANES, _MOST_CHARACTERS = 8, 100


class RecordedConfiguration(Configuration):
    """It needs nothing of its trace, which may be closed."""

    def __init__(
        self,
        now: Configuration,
        step: Step,
        rules: Mapping[str, RuleRecord],
        header: Header,
    ) -> None:
        """`rules` has those of the step, by instance key."""
        vars(self).update(vars(Configuration.copy(now)))
        self._step = step
        self._rules = rules
        self._header = header

    @cached_property
    def fired(self) -> list[Json]:
        """The rule instances of the step that led here, as in JSON."""
        return [firing_json(firing, self._rules[firing.key]) for firing in self._step.firings()]

    def copy(self) -> "RecordedConfiguration":
        return RecordedConfiguration(self, self._step, self._rules, self._header)

    def __reduce__(self) -> tuple[object, ...]:
        """Without the rules of other steps."""
        rules = {key: self._rules[key] for key in self._step.instances}
        return type(self), (Configuration.copy(self), self._step, rules, self._header)

    def __getitem__(self, place: str) -> Membrane:
        return super().__getitem__(arguments.text("a membrane's label, path or @id", place))

    __iter__ = None
    """Or Python would try the labels 0, 1, 2 and so on."""

    def __repr__(self) -> str:
        def shortened(text: str) -> str:
            return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}…"

        parts = [
            f"{m.title}{'' if m.charge == '0' else f' ({m.charge})'}: "
            + shortened(written(m.objects) or "λ")
            for m in self.root.walk()
            if m.parent or m.objects
        ]
        return f"<Configuration at step {self.step} | {listed(parts, _MOST_MEMBRANES, ' | ')}>"

    def _repr_svg_(self) -> str:
        from pstep.core.drawing.systems import drawing_of

        return drawing_of(
            self, self.root, lambda: rebuild(self._header.recipe), self._header.inexhaustible
        ).svg()
