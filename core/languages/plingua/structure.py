"""The initial configuration, as `@mu` and `@ms` build it."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

from pstep.core import limits
from pstep.core.errors import Position, PstepError, suggest
from pstep.core.languages.brackets import Box
from pstep.core.languages.plingua.forms import ENVIRONMENT_MARK
from pstep.core.model.model import ENVIRONMENT_KIND, Kind
from pstep.core.model.multiset import Multiset, add
from pstep.core.model.rules import Properties, Seed
from pstep.core.parsing.notes import Notes


class Structure:
    def __init__(self) -> None:
        self.root = Box()
        self.environment_label: str | None = None
        self.alphabets: dict[str, set[str]] = {}
        """What `@ms1`, `@ms2` and `@msInfEnv` declare."""
        self.declared_at: dict[str, Position] = {}
        self.told_apart: set[str] = set()
        """The labels whose membranes carry their second label as a property, for rules to test."""
        self._replaced: dict[str, Multiset] = {}
        """For each label, what an `@ms(…) =` has overwritten."""
        self.kinds: dict[str, Kind] = {}
        self._contents: dict[str, tuple[Multiset, Position]] = {}
        self._planted = limits.Allowance("membranes")

    def _walk(self) -> Iterator[tuple[Box, str, str]]:
        """Each membrane, with its own label and that of the environment that it is in."""
        pending = [(box, "") for box in reversed(self.root.boxes)]
        while pending:
            box, around = pending.pop()
            label, _, environment = (box.label or "").partition(ENVIRONMENT_MARK)
            yield box, label, environment or around
            pending += [(inner, environment or around) for inner in reversed(box.boxes)]

    def plant(self, label: str | None, side: Box, replaces: bool) -> None:
        boxes = side.walk()
        if side.objects or any(b.becomes or b.dissolves or b.label is None for b in boxes[1:]):
            raise PstepError("@mu holds membranes, each with a label")
        if label is None and self.root.boxes and not replaces:
            raise PstepError("say which membrane these are added to", hint="As in @mu(1) += []'2;")
        parents = [self.root]
        if label is not None:
            parents = [box for box, own, env in self._walk() if label in (own, _placed(own, env))]
            if not parents:
                raise self._no_such(label)
        for parent in parents:
            self._planted.spend(len(boxes) - 1)
            parent.boxes = ([] if replaces else parent.boxes) + _copied(side).boxes

    def _no_such(self, label: str) -> PstepError:
        hint = suggest(label, (own for _, own, _ in self._walk()))
        return PstepError(f"@mu has no membrane {label.replace(ENVIRONMENT_MARK, ',')}", hint=hint)

    def fill(self, label: str, side: Box, replaces: bool, position: Position) -> None:
        _require_objects(side)
        if replaces and label in self._contents:
            self._replaced[label] = self._contents.pop(label)[0]
        add(self._contents.setdefault(label, ({}, position))[0], side.objects.items())

    def declare(self, word: str, side: Box, replaces: bool, position: Position) -> None:
        _require_objects(side)
        self.declared_at.setdefault(word, position)
        earlier = () if replaces else self.alphabets.get(word, ())
        self.alphabets[word] = {*earlier, *side.objects}

    def find_environment(self, is_outermost: bool) -> None:
        """In a tissue the outermost membrane is the environment. Elsewhere a 0 not in @mu is."""
        tops = self.root.boxes
        if is_outermost and len(tops) == 1 and (tops[0].boxes or tops[0].label == "0"):
            self.root, self.environment_label = tops[0], tops[0].label
        elif all(own != "0" for _, own, _ in self._walk()):
            self.environment_label = "0"

    def second_alphabet(self) -> tuple[frozenset[str] | None, str]:
        """What the second cell of a separation gets, and a warning if the file leaves it open."""
        if self.alphabets.keys() & {"@ms1", "@ms2"}:
            return frozenset(self.alphabets.get("@ms2", ())), ""
        # Version 5 has no @ms1 and @ms2. Ports from version 4 write @ms(1) and @ms(2) for them.
        if self._replaced.keys() >= {"1", "2"}:
            note = "the overwritten @ms(1) and @ms(2) are read as the alphabets of separation"
            return frozenset(self._replaced["2"]), note
        return None, "with no alphabets @ms1 and @ms2, a cell that separates is copied whole"

    def nesting(self) -> set[tuple[str | None, str | None]]:
        """The labels of each parent and child."""
        return {(box.label, inner.label) for box, _, _ in self._walk() for inner in box.boxes}

    def skin(self) -> str | None:
        """The label of the outermost membrane, if there is just one."""
        return self.root.boxes[0].label if len(self.root.boxes) == 1 else None

    def placings(self, label: str) -> list[str]:
        """A label, joined to that of each environment in which it is found."""
        found = (_placed(own, env) for _, own, env in self._walk() if own == label)
        return list(dict.fromkeys(found))

    def second_labels(self) -> dict[str, set[str]]:
        """For each label, the second labels that its membranes have, or inherit."""
        found: dict[str, set[str]] = {}
        for _, own, environment in self._walk():
            found.setdefault(own, set()).add(environment)
        return found

    def charged_labels(self) -> set[str | None]:
        return {own for box, own, _ in self._walk() if box.charge != "0"}

    def environments(self) -> set[str]:
        """The labels that one membrane alone has, directly inside an outermost one."""
        counts = Counter(own for _, own, _ in self._walk())
        inner = (box.label or "" for top in self.root.boxes for box in top.boxes)
        labels = (label.partition(ENVIRONMENT_MARK)[0] for label in inner)
        return {label for label in labels if counts[label] == 1}

    def inexhaustible(self) -> frozenset[str]:
        supplied = self._contents.get(self.environment_label or "", ({}, None))[0]
        return frozenset(supplied).union(self.root.objects, self.alphabets.get("@msInfEnv", ()))

    def environment(self, homes: Collection[str | None], notes: Notes) -> Seed:
        """`homes` are those of the rules. One that names an environment needs a kind of its own."""
        unused = dict(self._contents)
        unused.pop(self.environment_label or "", None)

        def seed(box: Box, around: str, depth: int) -> Seed:
            limits.check("nesting", depth)
            label, _, written = (box.label or "").partition(ENVIRONMENT_MARK)
            second = written or around
            placed, objects = _placed(label, second), dict(box.objects)
            for key in label, placed:
                unused.pop(key, None)
                add(objects, self._contents[key][0].items() if key in self._contents else ())
            if placed in homes:
                self.kinds[placed] = Kind((label, placed))
            children = tuple(seed(inner, second, depth + 1) for inner in box.boxes)
            kind = placed if placed in homes else label
            if depth == 1 and below_skin(label) in homes:
                self.kinds[label], kind = Kind((label, below_skin(label))), "(skin)"
                self.kinds[kind] = Kind((label,))
            marks = second_label(second) if second and label in self.told_apart else ()
            return Seed(label, kind, box.charge or "0", tuple(objects.items()), children, marks)

        children = tuple(seed(box, "", 1) for box in self.root.boxes)
        for label, (_, position) in unused.items():
            lack = self._no_such(label).message
            notes.add(position, f"{lack}, so these objects are left out", ("unused", position))
        return Seed("environment", ENVIRONMENT_KIND, children=children)


def _copied(box: Box) -> Box:
    return replace(box, boxes=list(map(_copied, box.boxes)))


def _placed(label: str, environment: str) -> str:
    return f"{label}{ENVIRONMENT_MARK}{environment}"


def second_label(label: str) -> Properties:
    return (("environment", label),)


def below_skin(label: str) -> str:
    """The home of a rule that would dissolve or divide the skin, which no rule may."""
    return f"{label} other than the skin"


def _require_objects(side: Box) -> None:
    if side.boxes or side.dissolves:
        raise PstepError("only objects can stand here", hint="Is a ; missing?")
