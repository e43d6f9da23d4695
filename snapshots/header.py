"""The first record of a trace: which model was run, and what a reader needs to know of it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pstep.core.errors import PstepError, Source
from pstep.core.model import Model, Recipe
from pstep.core.version import RELEASE
from pstep.core.vocabulary import Vocabulary
from pstep.snapshots import records
from pstep.snapshots.records import FORMAT, VERSION, Record, require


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
        )

    def record(self) -> Record:
        return {
            "type": "header",
            "format": FORMAT,
            "version": VERSION,
            **({"pstep": self.made_by} if self.made_by else {}),
            "model": self.recipe.name,
            "sources": dict(self.recipe.sources),
            "params": self.recipe.params,
            "seed": self.seed,
            "vocabulary": {
                part: sorted(names) for part, names in self.vocabulary._asdict().items()
            },
            "constants": self.constants,
            "stages": self.stages,
            "assertions": self.assertions,
            "inexhaustible": self.inexhaustible,
        }

    @classmethod
    def read(cls, raw: bytes, name: str) -> "Header":
        with records.distrust():
            record = records.unpack(raw)
            if record["version"] > VERSION:
                doubt = "" if records.is_intact(raw) else ", or it is damaged"
                raise PstepError(
                    f"{name} has trace format {record['version']}, which is newer than this "
                    f"pstep's format {VERSION}{doubt}",
                    hint="Upgrade pstep to read it.",
                )
            require(records.is_intact(raw) and record["format"] == FORMAT)
            sources = tuple(Source(*texts(item)) for item in record["sources"].items())
            require(sources and isinstance(record["seed"], int))
            require(all(isinstance(value, int) for value in record["constants"].values()))
            texts([record["model"], *record["params"].keys(), *record["constants"]])
            return cls(
                Recipe(record["model"], sources, record["params"]),
                record["seed"],
                Vocabulary(
                    *(set(texts(record["vocabulary"][part])) for part in Vocabulary._fields)
                ),
                record["constants"],
                texts(record["stages"]),
                texts(record["assertions"]),
                texts(record["inexhaustible"]),
                texts([record["pstep"]])[0] if "pstep" in record else None,
            )


def texts(values: Iterable[Any]) -> list[str]:
    listed = list(values)
    require(set(map(type, listed)) <= {str})
    return listed
