"""The first record of a trace: which model was run, and what a reader needs to know of it."""

from collections.abc import Mapping
from typing import NamedTuple

from pstep.core.errors import PstepError, Source
from pstep.core.model.model import Model, Recipe
from pstep.core.model.modes import Mode
from pstep.core.model.vocabulary import Vocabulary
from pstep.core.version import RELEASE
from pstep.snapshots.format import records
from pstep.snapshots.format.records import Record, all_of, field_of, list_of, map_of, require

_NAMES = "objects", "labels", "rules"


class Header(NamedTuple):
    recipe: Recipe
    seed: int
    vocabulary: Vocabulary
    constants: Mapping[str, int]
    stages: list[str]
    assertions: list[str]
    inexhaustible: list[str]
    made_by: str | None
    """The version of pstep that began the trace. Version 0.1.0 left none."""
    mode: Mode

    @classmethod
    def of(cls, model: Model, seed: int) -> "Header":
        return cls(
            model.recipe,
            seed,
            model.vocabulary,
            model.constants,
            [stage.title for stage in model.stages],
            [assertion.title for assertion in model.assertions],
            sorted(model.inexhaustible),
            RELEASE,
            model.mode,
        )

    def record(self) -> Record:
        return {
            "type": "header",
            "format": records.FORMAT,
            "version": records.VERSION,
            **({"pstep": self.made_by} if self.made_by else {}),
            "model": self.recipe.name,
            "sources": dict(self.recipe.sources),
            "params": self.recipe.params,
            "seed": self.seed,
            "mode": str(self.mode),
            "vocabulary": {part: sorted(getattr(self.vocabulary, part)) for part in _NAMES},
            "constants": self.constants,
            "stages": self.stages,
            "assertions": self.assertions,
            "inexhaustible": self.inexhaustible,
            **({} if (outputs := self.vocabulary.outputs) is None else {"outputs": outputs}),
        }

    @classmethod
    def read(cls, raw: bytes, name: str) -> "Header":
        record = records.unpack(raw)
        if (version := field_of(record, "version", int)) > records.VERSION:
            doubt = "" if records.is_intact(raw) else ", or it is damaged"
            raise PstepError(
                f"{name} has trace format {version}, which is newer than this "
                f"pstep's format {records.VERSION}{doubt}",
                hint="Upgrade pstep to read it.",
            )
        require(records.is_intact(raw) and field_of(record, "format", str) == records.FORMAT)
        sources = tuple(Source(*item) for item in map_of(str, str, record.get("sources")).items())
        params, vocabulary = field_of(record, "params", dict), field_of(record, "vocabulary", dict)
        constants, seed = field_of(record, "constants", dict), record.get("seed")
        require(sources and all_of(str, [*params, *constants]))
        require(all(isinstance(number, int) for number in (seed, *constants.values())))
        require(
            (mode := field_of(record, "mode", str, Mode.MAXIMALLY_PARALLEL.value)) in list(Mode)
        )
        objects, labels, rules = (set(list_of(str, vocabulary.get(part))) for part in _NAMES)
        outputs = map_of(int, str, record["outputs"]) if "outputs" in record else None
        return cls(
            Recipe(field_of(record, "model", str), sources, params, Mode(mode)),
            seed,
            Vocabulary(objects, labels, rules, outputs),
            constants,
            list_of(str, record.get("stages")),
            list_of(str, record.get("assertions")),
            list_of(str, record.get("inexhaustible")),
            field_of(record, "pstep", str, "") or None,
            Mode(mode),
        )
