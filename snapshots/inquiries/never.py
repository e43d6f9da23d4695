"""Why an object never came, or a rule never fired, in the whole of a run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

from pstep.core.analyses import why
from pstep.core.analyses.never.leads import Leads
from pstep.core.analyses.never.misses import Misses, Need
from pstep.core.analyses.never.suspects import Suspect, Suspects
from pstep.core.errors import PstepError, suggest
from pstep.core.model.configuration import Membrane
from pstep.core.model.names import listed, with_wildcards
from pstep.core.model.places import Place
from pstep.core.model.rules import Rule, by_line
from pstep.core.model.step import rule_number
from pstep.core.model.vocabulary import NamePattern
from pstep.snapshots.exports.json_forms import Json, public_id
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.recorder import Pulse

_MOST_ROOTS = 5


@dataclass(eq=False)
class Clue:
    """A node of the tree: a rule and how near it came, or something that a rule lacked."""

    sentence: str
    verdict: str
    """A rule's verdict, `typo` for one that made a name which is nearly right, or `need`."""
    step: int | None = None
    rule: Rule | None = None
    membrane: int | None = None
    copies: int = 1
    """For how many instances of one written rule it stands."""
    children: Callable[[], list["Clue"]] = list
    key: object = None
    """Equal for two clues with the same children."""

    def json(self) -> Json:
        return {
            "rule": self.rule and self.rule.name,
            "step": self.step,
            "verdict": self.verdict,
            "sentence": self.sentence,
            "text": self.rule and self.rule.text,
            "membrane": None if self.membrane is None else public_id(self.membrane),
            "instances": self.copies,
        }


@dataclass(eq=False)
class Never:
    title: str
    came: int | None
    """The first step that has it, if it did come after all."""
    roots: list[Clue]
    """The likeliest causes, likeliest first."""
    tree: list[Clue]

    def outline(self, depth: int) -> Iterator[tuple[int, Clue, str]]:
        """The tree in reading order: a level, a clue, and any reason to leave out its children."""
        pending, seen = [(0, clue) for clue in reversed(self.tree)], set()
        while pending:
            level, clue = pending.pop()
            children = clue.children()
            cut = "as above" if clue.key in seen else "deeper" if level + 1 >= depth else ""
            yield level, clue, cut if children else ""
            if not cut:
                seen.add(clue.key)
                pending += [(level + 1, child) for child in reversed(children)]

    def json(self, depth: int) -> Json:
        levels: list[list[Json]] = [[]]
        for level, clue, cut in self.outline(depth):
            levels[level + 1 :] = [[]]
            levels[level].append(clue.json() | {"children": levels[-1], "cut": cut or None})
        roots = [root.json() for root in self.roots]
        return {"title": self.title, "came": self.came, "roots": roots, "tree": levels[0]}


class Interrupted(PstepError):
    pass


def why_never(
    store: TraceStore, branch: int, name: str, inside: str = "", pulse: Pulse | None = None
) -> Never:
    """`name` is a rule's, or failing that an object's. The run is read twice, as far as it goes."""
    return _Inquest(store, branch, name, inside, pulse).answer()


class _Inquest:
    def __init__(
        self, store: TraceStore, branch: int, name: str, inside: str, pulse: Pulse | None
    ) -> None:
        self._store, self._branch, self._pulse = store, branch, pulse
        self._model, vocabulary = store.model, store.header.vocabulary
        self._name, self._there = name, f" in {inside}" if inside else ""
        self._place = Place(inside, vocabulary.labels).checked() if inside else None
        names = NamePattern(name, vocabulary.rules).among(vocabulary.rules)
        self._rules = dict.fromkeys(rule for rule in self._model.rules if rule.name in names)
        self._pattern = NamePattern(name, vocabulary.objects)
        self._last = store.last(branch) + store.has_halted(branch)
        """The last step that has verdicts: after a halt, that is one in which nothing fires."""
        self._hearing = lru_cache(maxsize=8)(partial(hearing_of, Cursor(store, branch)))
        self._labels: dict[str | None, None] = {} if inside else {None: None}

    def _through(self) -> Iterator[Cursor]:
        for cursor in Cursor(self._store, self._branch).through(self._store.last(self._branch)):
            if self._pulse and self._pulse(cursor.number):
                raise Interrupted(f"interrupted at step {cursor.number}")
            yield cursor

    def _is_there(self, membrane: Membrane) -> bool:
        return self._place is None or membrane.is_at(self._place)

    def _counts(self, rule: Rule, anchor: Membrane) -> bool:
        return rule not in self._rules or self._is_there(anchor)

    def answer(self) -> Never:
        objects = [] if self._rules else self._objects()
        last_fired: dict[Rule, int] = {}
        for cursor in self._through():
            if came := self._arrival(cursor, last_fired):
                return Never(came.sentence, cursor.number, [], [came])
        self._misses = Misses(self._store.rule_index, last_fired, self._counts)
        for cursor in self._through():
            self._misses.note(cursor.configuration, cursor.step, cursor.number < self._last)
        self._leads = Leads(self._model, self._misses)
        needs = [Need(label, "object", name) for label in self._labels for name in objects]
        start = [*self._rules, *(rule for need in needs for rule in self._leads.makers(need))]
        suspects = Suspects(self._misses, self._leads, start, self._model.below)
        slips = [(need, suspects.slip(need)) for need in needs if not self._leads.makers(need)]
        roots = [self._typo(slip, need) for need, slip in slips if slip]
        roots += [clue for each in suspects.ranked()[:_MOST_ROOTS] for clue in self._roots(each)]
        tree = self._families(start) or list(map(self._need, needs))
        verb = "fired" if self._rules else "came"
        end = "halted" if self._store.has_halted(self._branch) else "has been recorded"
        title = f"{self._name} never {verb}{self._there}, and the run {end}"
        title += f" {'at' if end == 'halted' else 'up to'} step {self._misses.end}"
        distinct = {clue.sentence: clue for clue in roots or tree}
        return Never(title, None, list(distinct.values())[:_MOST_ROOTS], tree)

    def _objects(self) -> list[str]:
        """The objects that the name stands for, as the rules write them."""
        regions = [region for rule in self._model.rules for region in rule.regions]
        made = dict.fromkeys(name for region in regions for name, _ in region.products())
        read = dict.fromkeys(n for r in regions for n, _ in r.takes + r.promoters + r.inhibitors)
        vocabulary = self._store.header.vocabulary
        found = [name for name in made | read if self._pattern.matches(with_wildcards(name))]
        if not (found := found or sorted(self._pattern.among(vocabulary.objects))):
            if "*" in self._name:
                hint = suggest(self._name, [*vocabulary.objects, *vocabulary.rules])
                raise PstepError(f"no object or rule matches {self._name}", hint=hint)
            return [self._pattern.text]
        return (
            found if "*" in self._name else [self._pattern.spelled([*map(with_wildcards, found)])]
        )

    def _arrival(self, cursor: Cursor, last_fired: dict[Rule, int]) -> Clue | None:
        """Note what fired. Gives a clue if what was asked about is here after all."""
        now, step = cursor.configuration, cursor.step
        for id, fired in step.fired.items():
            for rule in (self._model.rules[int(rule_number(key))] for key in fired):
                if rule not in self._rules:
                    last_fired[rule] = now.step
                elif self._is_there(membrane := cursor.membrane(id)):
                    sentence = (
                        f"{rule.name} did fire: first in step {now.step}, in {membrane.title}"
                    )
                    return Clue(sentence, "fired", now.step, rule, id)
        if self._place and (step.shapes or not now.step):
            self._labels.update(dict.fromkeys(m.label for m in now.select(self._place)))
        for id, given in step.given.items() if not self._rules else ():
            if (names := self._pattern.among(given)) and self._is_there(now.by_id[id]):
                sentence = (
                    f"{min(names)} did come: first in step {now.step}, in {now.by_id[id].title}"
                )
                return Clue(sentence, "came", now.step, None, id)
        return None

    def _families(self, rules: list[Rule]) -> list[Clue]:
        """A clue for each written rule, by its instance that came nearest, nearest first."""

        def distance(rule: Rule) -> tuple[bool, float]:
            miss = self._misses.nearest.get(rule)
            return rule in self._misses.last_fired, miss.distance if miss else 9

        families = by_line(sorted(dict.fromkeys(rules), key=distance))
        return [self._rule(rules[0], len(rules)) for rules in families]

    def _rule(self, rule: Rule, copies: int) -> Clue:
        miss, since = self._misses.nearest.get(rule), self._misses.last_fired.get(rule)
        there = self._there if rule in self._rules else ""
        past = f"last fired in step {since}" if since else f"never fired{there}"
        number = miss.step if miss else self._last
        needs = dict.fromkeys(self._leads.needs(rule))
        clue = Clue(f"{rule.name} {past}", "missing", number or None, rule, None, copies, key=rule)
        if since == number:
            clue.verdict = "fired"
            return clue
        clue.children = lambda: list(map(self._need, needs))
        when = f"In step {number}" if number <= self._misses.end else "After the halt"
        verdicts = why.about_rules(self._hearing(number), [rule]) if number else []
        for verdict in why.nearest_first(v for v in verdicts if self._counts(rule, v.membrane)):
            if not miss or miss.membranes == tuple(
                m.id for m in (verdict.membrane, *verdict.partners)
            ):
                if miss:
                    when = f"It came nearest{' again' * bool(since)} {when.lower()}"
                clue.sentence += f". {when}, in {verdict.membrane.title}: {verdict.sentence}"
                clue.verdict, clue.membrane = verdict.verdict, verdict.membrane.id
                return clue
        if number:
            clue.sentence += f". {when}, no membrane{there} has this rule"
        return clue

    def _need(self, need: Need) -> Clue:
        makers, stay = self._leads.makers(need), self._misses.stay(need)
        if need.kind == "absence":
            past, verb = f"{need.name} was in {need.label}", "removes"
        else:
            verb = "makes" if need.kind == "object" else "sets"
            what = need.name if need.kind == "object" else f"the {need.kind} {need.name}"
            where = f"in {need.label}" if need.label else "in any membrane"
            past = f"{what} was never {where}"
            if need.kind == "property":
                past = f"{what} was lacking {where}"
            elif stay and stay.first == stay.last:
                past = f"{what} was {where} at step {stay.first} only"
            elif stay:
                past = f"{what} was {where} first at step {stay.first} and last at step {stay.last}"
        names = listed(rule.name for rule in makers)
        cure = (
            f"{names} could bring that about"
            if makers
            else f"no rule {verb} it{' there' * bool(need.label)}"
        )
        cure += self._loss(need.label) * (need.kind == "object")
        children = partial(self._families, makers) if makers else list
        return Clue(
            f"{past}; {cure}", "need", stay.last if stay else None, children=children, key=need
        )

    def _loss(self, label: str | None) -> str:
        step = self._misses.losses.get(label)
        return f". Spikes were lost while {label} was closed, first in step {step}" if step else ""

    def _roots(self, suspect: Suspect) -> Iterator[Clue]:
        if suspect.slip:
            yield self._typo(*suspect.slip, suspect.rules[0])
        clue = self._rule(suspect.rules[0], len(suspect.rules))
        charges = (need for need in self._leads.needs(suspect.rules[0]) if need.kind == "charge")
        if lacked := suspect.unmade or next(charges, None):
            cause = self._need(lacked).sentence
            clue.sentence += f". {cause.replace('the ', 'The ', cause.startswith('the '))}"
        if (stray := suspect.dead_end) and suspect.unmade:
            came = f"{stray.name} came to {stray.label} in step {self._misses.stays[stray].first}"
            clue.sentence += f". {came}, and no rule reads it there"
            clue.sentence += f". Is a rule from {stray.name} to {suspect.unmade.name} missing?"
        if need := suspect.waiting:
            clue.sentence += f". {need.name} is still in {need.label} at the end"
        if (loss := self._loss(suspect.rules[0].home)) not in clue.sentence:
            clue.sentence += loss
        yield clue

    def _typo(self, stray: Need, meant: Need, waiter: Rule | None = None) -> Clue:
        first = self._misses.stays[stray].first
        makers, hearing = self._leads.makers(stray), self._hearing(first)
        fired = [i for i in hearing.selection if self._model.rules[i.rule.order[0]] in makers]
        rule = fired[0].rule if fired else None
        wanting = f", which {waiter.name} waits for" if waiter else ""
        origin = f"{rule.name} made {stray.name}" if rule else f"{stray.name} came"
        sentence = f"{origin} in step {first}, and no rule reads it in {stray.label}"
        sentence += f". Is that a slip for {meant.name}{wanting}?"
        sentence += " Or is a rule between them missing?" * bool(waiter)
        return Clue(sentence, "typo", first, rule, fired[0].membranes[0].id if fired else None)
