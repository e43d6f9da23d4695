"""The names that a model can produce, and the patterns by which users pick among them."""

import re
from collections.abc import Collection, Iterable, Mapping
from fnmatch import fnmatchcase
from typing import NamedTuple

from pstep.core.errors import PstepError, suggest
from pstep.core.files.text import plain
from pstep.core.model.names import Index, join, split


def as_known(typed: str, known: Collection[str]) -> str | None:
    """The name that is typed letter for letter, perhaps in quotes. A file's ids can be any text."""
    bare = typed.strip()
    spellings = typed, bare, re.sub(r'^"(.*)"(\.[0-9]+)?$', r"\1\2", bare)
    return next((name for name in spellings if name in known), None)


class NamePattern:
    """A name as a user types it: in any spelling, with `*` for any index or any ending."""

    def __init__(
        self, typed: str, known: Collection[str], scope: Mapping[str, int] | None = None
    ) -> None:
        self.text = as_known(typed, known) or re.sub(r"\s+", "", plain(typed)).strip('"')
        self._base, indices = split(self.text)
        scope = scope or {}
        self._indices = tuple(scope.get(i, i) if isinstance(i, str) else i for i in indices)
        self._glob = self.text.endswith("*")
        self._exact = "*" not in self.text and self.text in known and self._indices == indices
        self._seen: set[str] = set()
        self._matched: set[str] = set()

    def matches(self, name: str) -> bool:
        if self._exact:
            return name == self.text
        if self._glob:
            return fnmatchcase(name, self.text.replace("[", "[[]"))
        return self._fits(*split(name))

    def among(self, names: Iterable[str]) -> set[str]:
        """Those of `names` that match. Each name is only ever judged once."""
        if self._exact:
            return {self.text} if self.text in names else set()
        for name in set(names) - self._seen:
            if self.matches(name):
                self._matched.add(name)
            self._seen.add(name)
        return self._matched.intersection(names)

    def total(self, multisets: Iterable[Mapping[str, int]]) -> int:
        """The copies of all the objects that match."""
        if self._exact:
            return sum([multiset.get(self.text, 0) for multiset in multisets])
        return sum([multiset[name] for multiset in multisets for name in self.among(multiset)])

    def _fits(self, base: str, indices: tuple[Index, ...]) -> bool:
        return (base, len(indices)) == (self._base, len(self._indices)) and all(
            mine == theirs or "*" in (mine, theirs)
            for mine, theirs in zip(self._indices, indices, strict=True)
        )

    def require(self, known: Collection[str], complaint: str) -> "NamePattern":
        if not self._exact and not any(map(self.matches, known)):
            raise PstepError(f"{complaint} {self.text}", hint=self._nearest(known))
        return self

    def spelled(self, known: Collection[str]) -> str:
        """The one name that this stands for, in the spelling of the known ones."""
        if "*" in self.text:
            raise PstepError(f"{self.text} is a pattern, where one name is needed")
        name = min(self.among(known), key=lambda name: (name.count("*"), name))
        for index, written in zip(self._indices, split(name)[1], strict=True):
            if written == "*":
                name = name.replace("*", str(index), 1)
        return name

    def _nearest(self, known: Collection[str]) -> str:
        """Prefers the names that differ in their last indices only."""
        for kept in reversed(range(len(self._indices))):
            start = self._base, self._indices[:kept]
            if kin := [n for n in known if (split(n)[0], split(n)[1][:kept]) == start]:
                return suggest(join(self._base, self._indices), kin)
        return suggest(self.text, known)


class Vocabulary(NamedTuple):
    """In `objects` and `labels`, `*` stands for an index that is computed at run time."""

    objects: Collection[str]
    labels: Collection[str]
    rules: Collection[str]
    outputs: Mapping[int, str] | None = None
    """The labels of a spiking system's outputs, by id. Other systems have None."""

    @property
    def is_spiking(self) -> bool:
        return self.outputs is not None

    def object_pattern(self, typed: str, scope: Mapping[str, int] | None = None) -> NamePattern:
        pattern = NamePattern(typed, self.objects, scope)
        return pattern.require(self.objects, "this model never produces the object")

    def rule_pattern(self, typed: str, scope: Mapping[str, int] | None = None) -> NamePattern:
        pattern, (base, indices) = NamePattern(typed, self.rules, scope), split(typed)
        if indices and base in self.rules and not pattern.among(self.rules):
            hint = f"{base} names that rule, whatever the values of its variables."
            raise PstepError(f"there is no rule {typed}", hint=hint)
        return pattern.require(self.rules, "there is no rule")

    def spelled(self, typed: str) -> str:
        """One object's name as the model writes it, from any spelling."""
        return self.object_pattern(typed).spelled(self.objects)

    def is_object_only(self, typed: str) -> bool:
        """Whether a name that could be a rule's or an object's is only an object's."""
        is_rule, is_object = (
            any(map(NamePattern(typed, known).matches, known))
            for known in (self.rules, self.objects)
        )
        return is_object and not is_rule
