"""Why an object never came, or a rule never fired, in the whole of a run."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, islice

from pstep.core.analyses import why
from pstep.core.analyses.never.leads import Leads
from pstep.core.analyses.never.misses import Miss, Misses, Need
from pstep.core.analyses.never.suspects import Suspect, Suspects
from pstep.core.analyses.never.telling import Telling, joined
from pstep.core.analyses.never.timing import Timing
from pstep.core.errors import PstepError, suggest
from pstep.core.model.configuration import Membrane
from pstep.core.model.names import with_wildcards
from pstep.core.model.places import ENVIRONMENT, Place
from pstep.core.model.rules import Rule, by_line
from pstep.core.model.step import rule_number
from pstep.core.model.vocabulary import NamePattern
from pstep.snapshots.exports.json_forms import Json, public_id
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.timing import mistimed
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse

_MOST_ROOTS = 5


@dataclass(eq=False)
class Clue:
    """A node of the tree: a rule and how near it came, or something that a rule lacked."""

    sentence: str
    verdict: str
    """A rule's verdict; `typo` if it made a name that is nearly right; `late` or `early` if it
    fired at the wrong time for another; or `need`."""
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
    is_impossible: bool = False
    """Nothing could bring it, however long the run went on."""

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
    """`name` is a rule's, or failing that an object's. The run is read up to three times."""
    return _Inquest(store, branch, name, inside, pulse).answer()


class _Inquest:
    def __init__(
        self, store: TraceStore, branch: int, name: str, inside: str, pulse: Pulse | None
    ) -> None:
        self._store, self._branch, self._pulse = store, branch, pulse
        self._model, vocabulary = store.model, store.header.vocabulary
        self._name, self._telling = name, Telling(self._model)
        self._place = Place(inside, vocabulary.labels).checked() if inside else None
        is_outside = self._place and self._place.id == ENVIRONMENT
        self._where = self._telling.place("environment" if is_outside else inside)
        self._there = f" in {self._where}" if inside else ""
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
        fates = {(rule.name, last_fired.get(rule)) for rule in self._model.rules}
        self._fates = Counter(name for name, _ in fates)
        """For each name, at how many different steps its rules last fired, if at all."""
        needs = [Need(label, "object", name) for label in self._labels for name in objects]
        start = [*self._rules, *(rule for need in needs for rule in self._leads.makers(need))]
        suspects = Suspects(self._misses, self._leads, start, self._model.below)
        slips = [(need, suspects.slip(need)) for need in needs if not self._leads.makers(need)]
        roots = [self._typo(slip, need) for need, slip in slips if slip]
        roots += self._roots(suspects.ranked()[:_MOST_ROOTS])
        tree = self._families(start) or list(map(self._unmade, needs))
        came_to = f"came to {self._where}" if self._place else "came"
        verb = f"fired{self._there}" if self._rules else came_to
        end = "halted" if self._store.has_halted(self._branch) else "has been recorded"
        title = f"{self._name} never {verb}, and the run {end}"
        title += f" {'at' if end == 'halted' else 'up to'} step {self._misses.end}"
        distinct = {clue.sentence: clue for clue in roots or tree}
        is_impossible = not start and self._only_rules_bring_objects()
        return Never(title, None, list(distinct.values())[:_MOST_ROOTS], tree, is_impossible)

    def _only_rules_bring_objects(self) -> bool:
        """They also come as input, and with a membrane that dissolves, divides or is made."""
        network = self._model.network
        regions = (region for rule in self._model.rules for region in rule.regions)
        return not (network and network.inputs) and not any(r.effect or r.creates for r in regions)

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
                    where = self._telling.membrane(membrane)
                    sentence = f"{rule.name} did fire: first in step {now.step}, in {where}"
                    return Clue(sentence, "fired", now.step, rule, id)
        if self._place and (step.shapes or not now.step):
            self._labels.update(dict.fromkeys(m.label for m in now.select(self._place)))
        for id, given in step.given.items() if not self._rules else ():
            if (names := self._pattern.among(given)) and self._is_there(now.by_id[id]):
                when = f"first in step {now.step}" if now.step else "at the start"
                where = self._telling.membrane(now.by_id[id])
                sentence = f"{min(names)} did come: {when}, in {where}"
                return Clue(sentence, "came", now.step, None, id)
        return None

    def _families(self, rules: list[Rule]) -> list[Clue]:
        """A clue for each written rule, by its instance that came nearest, nearest first."""

        def distance(rule: Rule) -> tuple[bool, float]:
            miss = self._misses.nearest.get(rule)
            return rule in self._misses.last_fired, miss.distance if miss else 9

        families = by_line(sorted(dict.fromkeys(rules), key=distance))
        return [self._rule(rules[0], len(rules)) for rules in families]

    def _named(self, rule: Rule) -> str:
        """With the values of its variables, or its text, if its namesakes fared differently."""
        values = ", ".join(f"{name}={value}" for name, value in rule.bindings.items())
        return f"{rule.name} ({values or rule.text})" if self._fates[rule.name] > 1 else rule.name

    def _rule(self, rule: Rule, copies: int) -> Clue:
        miss, since = self._misses.nearest.get(rule), self._misses.last_fired.get(rule)
        there = self._there if rule in self._rules else ""
        past = f"last fired in step {since}" if since else f"never fired{there}"
        number = miss.step if miss else self._last
        needs = dict.fromkeys(self._leads.needs(rule))
        sentence = f"{self._named(rule)} {past}"
        clue = Clue(sentence, "missing", number or None, rule, None, copies, key=rule)
        if since == number:
            clue.verdict = "fired"
            return clue
        clue.children = lambda: list(map(self._need, needs))
        when = f"In step {number}" if number <= self._misses.end else "At the halt"
        verdicts = why.about_rules(self._hearing(number), [rule]) if number else []
        for verdict in why.nearest_first(v for v in verdicts if self._counts(rule, v.membrane)):
            if not miss or miss.membranes == tuple(
                m.id for m in (verdict.membrane, *verdict.partners)
            ):
                if miss:
                    when = f"{'After that it' if since else 'It'} came nearest {when.lower()}"
                where = self._telling.membrane(verdict.membrane)
                clue.sentence += f". {when}, in {where}: {verdict.sentence}"
                clue.verdict, clue.membrane = verdict.verdict, verdict.membrane.id
                return clue
        if number:
            lacks = f"{self._where} does not have" if there else "no membrane has"
            clue.sentence += f". {when}, {lacks} this rule"
        return clue

    def _need(self, need: Need) -> Clue:
        makers, stay = self._leads.makers(need), self._misses.stay(need)
        loss = self._loss(need.label) * (need.kind == "object")
        sentence = joined(self._telling.history(need, stay, makers), loss)
        children = partial(self._families, makers) if makers else list
        return Clue(sentence, "need", stay.last if stay else None, children=children, key=need)

    def _unmade(self, need: Need) -> Clue:
        """What was asked about, when no rule can bring it."""
        clue, vocabulary = self._need(need), self._store.header.vocabulary
        if not (known := self._pattern.among(vocabulary.objects)):
            hint = suggest(need.name, [*vocabulary.objects, *vocabulary.rules])
            clue.sentence = joined(clue.sentence, hint if hint.endswith("?") else "")
        for other in self._misses.stays if known else ():
            if other[1:] == need[1:] and other != need and self._misses.is_left(other):
                clue.sentence = joined(clue.sentence, self._left(other))
                break
        return clue

    def _loss(self, label: str | None) -> str:
        step = self._misses.losses.get(label)
        where = self._telling.place(label)
        return f"Spikes were lost while {where} was closed, first in step {step}" if step else ""

    def _left(self, need: Need, miss: Miss | None = None) -> str:
        first, where = self._misses.stays[need].first, self._telling.place(need.label)
        if miss and first >= miss.step:
            return f"{need.name} came to {where} in step {first}, and is there at the end"
        return f"{need.name} is still in {where} at the end"

    def _roots(self, suspects: list[Suspect]) -> Iterator[Clue]:
        """The rules that were mistimed for the first suspect take turns with the other suspects."""
        slips, timings = set(), self._timings([suspect.rules[0] for suspect in suspects])
        deeds = [self._mistimed(timings.get(suspect.rules[0])) for suspect in suspects]
        for suspect in suspects:
            if suspect.slip and suspect.slip not in slips:
                slips.add(suspect.slip)
                yield self._typo(*suspect.slip, suspect.rules[0])
            yield self._suspect(suspect)
            yield from islice(deeds[0], 1)
        yield from chain(*deeds)

    def _timings(self, rules: list[Rule]) -> dict[Rule, Timing]:
        """For those of the rules that lacked something even at their nearest."""
        timings = {
            rule: Timing(self._model, rule, miss.membranes, self._misses.last_fired.get(rule, 0))
            for rule in rules
            if (miss := self._misses.nearest.get(rule)) and miss.needs
        }
        for cursor in self._through() if timings else ():
            for timing in timings.values():
                timing.note(cursor.configuration)
        return timings

    def _mistimed(self, timing: Timing | None) -> Iterator[Clue]:
        if timing and timing.nearest:
            cursor = Cursor(self._store, self._branch)
            for verdict, deed in mistimed(cursor, self._named(timing.rule), timing.nearest):
                yield Clue(deed.sentence, verdict, deed.step, deed.rule, deed.membrane)

    def _suspect(self, suspect: Suspect) -> Clue:
        rule = suspect.rules[0]
        clue = self._rule(rule, len(suspect.rules))
        told = [clue.sentence]
        charges = (need for need in self._leads.needs(rule) if need.kind == "charge")
        if lacked := suspect.unmade or next(charges, None):
            told.append(self._need(lacked).sentence)
        if need := suspect.waiting:
            told.append(self._left(need, self._misses.nearest.get(rule)))
        if (loss := self._loss(rule.home)) not in joined(*told):
            told.append(loss)
        if (stray := suspect.dead_end) and suspect.unmade:
            where, first = self._telling.place(stray.label), self._misses.stays[stray].first
            told.append(f"{stray.name} came to {where} in step {first}, and no rule reads it there")
            told.append(f"Is a rule from {stray.name} to {suspect.unmade.name} missing?")
        clue.sentence = joined(*told)
        return clue

    def _typo(self, stray: Need, meant: Need, waiter: Rule | None = None) -> Clue:
        first = self._misses.stays[stray].first
        makers, hearing = self._leads.makers(stray), self._hearing(first)
        fired = [i for i in hearing.selection if self._model.rules[i.rule.order[0]] in makers]
        rule = fired[0].rule if fired else None
        where = self._telling.place(stray.label)
        wanting = f", which {waiter.name} waits for" if waiter else ""
        origin = f"{rule.name} made {stray.name}" if rule else f"{stray.name} came"
        sentence = f"{origin} in step {first}, and no rule reads it in {where}"
        sentence += f". Is that a slip for {meant.name}{wanting}?"
        sentence += " Or is a rule between them missing?" * bool(waiter)
        return Clue(sentence, "typo", first, rule, fired[0].membranes[0].id if fired else None)
