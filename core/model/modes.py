"""Derivation modes. Each only says when the process that makes up a step ends."""

from enum import StrEnum

from pstep.core.errors import PstepError, suggest


class Mode(StrEnum):
    MAXIMALLY_PARALLEL = "maximally_parallel"
    SEQUENTIAL = "sequential"
    ASYNCHRONOUS = "asynchronous"
    MINIMALLY_PARALLEL = "minimally_parallel"
    FLAT = "flat"

    @classmethod
    def named(cls, name: object) -> "Mode":
        spelled = str(name).strip().lower().replace("-", "_").replace(" ", "_")
        if spelled not in list(cls):
            raise PstepError(f"there is no mode {name}", hint=suggest(spelled, cls))
        return cls(spelled)

    @property
    def can_end_early(self) -> bool:
        """Whether a step can end while some rule is still allowed."""
        return self not in _MAXIMAL

    @property
    def can_repeat(self) -> bool:
        """Whether a step can apply an instance more than once."""
        return self not in _ONCE_EACH

    @property
    def words(self) -> str:
        return self.replace("_", " ")

    @property
    def ending(self) -> str:
        """How a step ends, to follow `a step`."""
        return {
            Mode.MAXIMALLY_PARALLEL: "goes on until no rule is allowed",
            Mode.SEQUENTIAL: "is one application",
            Mode.ASYNCHRONOUS: "can end after any application",
            Mode.MINIMALLY_PARALLEL: "can end once each membrane that could has applied a rule",
            Mode.FLAT: "applies each instance once at most",
        }[self]


_MAXIMAL = Mode.MAXIMALLY_PARALLEL, Mode.FLAT
_ONCE_EACH = Mode.SEQUENTIAL, Mode.FLAT
