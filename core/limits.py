"""Size limits, which turn a runaway model or a hostile file into a quick refusal."""

from pstep.core.errors import PstepError, suggest

# name: (default, what it counts)
DEFAULTS = {
    "file-size": (10_000_000, "bytes in a model file"),
    "nesting": (200, "levels of nesting"),
    "include-depth": (32, "levels of included files"),
    "call-depth": (64, "levels of calls"),
    "rules": (400_000, "rule instances"),
    "matches": (50_000, "ways to apply one rule in one membrane"),
    "expansion": (5_000_000, "turns of loops and ranges"),
    "membranes": (100_000, "membranes"),
    "entries": (2_000_000, "different objects, added up over all membranes"),
    "digits": (20_000, "digits in a number"),
    "guard": (100_000, "arithmetic progressions in working out one regular expression"),
    "name-length": (100_000, "characters in a name"),
    "chunk-size": (200_000_000, "unpacked bytes in a chunk of a trace"),
}
_ADVICE = {"rules": ", or make the model's ranges smaller. A million rule instances can take 3 GB"}
_current = {name: default for name, (default, _) in DEFAULTS.items()}


class LimitError(PstepError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"more than {limit(name):,} {DEFAULTS[name][1]}: that is the limit '{name}'",
            hint=f"Raise it with --limit {name}=N{_ADVICE.get(name, '')}.",
        )


class TooDeep(PstepError):
    """In place of Python's `RecursionError`."""

    def __init__(self) -> None:
        super().__init__("the nesting is too deep for Python's stack, whatever the limit 'nesting'")


def limit(name: str) -> int:
    return _current[name]


def set_limit(name: str, value: int) -> None:
    if name not in DEFAULTS:
        raise PstepError(f"there is no limit '{name}'", hint=suggest(name, DEFAULTS))
    _current[name] = value


def check(name: str, amount: float) -> None:
    if amount > _current[name]:
        raise LimitError(name)


def check_bits(bits: int) -> None:
    """Refuse a number of this many binary digits if it has too many decimal ones."""
    check("digits", (bits - 1) * 30103 // 100000 + 1)


class Allowance:
    """Counts work against a limit."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._spent = 0

    def spend(self, amount: int = 1) -> None:
        self._spent += amount
        if self._spent > _current[self._name]:
            raise LimitError(self._name)
