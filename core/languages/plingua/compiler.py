"""From P-Lingua sources to a model."""

import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pstep.core.errors import Position, PstepError, Source, suggest
from pstep.core.languages.local_priorities import local_priorities
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.expressions import Expressions, Runtime, Scope, Undefined
from pstep.core.languages.plingua.kinds import STANDARD_FILES, Kinds, ModelKind
from pstep.core.languages.plingua.rules import rules_of
from pstep.core.languages.plingua.sentences import Draft, Sentences
from pstep.core.languages.plingua.syntax import PLAIN, Dialect, is_spiking, parse, refuse_by_family
from pstep.core.languages.plingua.values import Key, key_text, name_of
from pstep.core.languages.sources import Sources
from pstep.core.model.model import Model
from pstep.core.model.names import natural_key, split
from pstep.core.parsing.c_comments import watching_comments
from pstep.core.parsing.trees import Node, Token, errors_at, position_of


def compile_model(sources: Sources, params: Mapping[str, Any]) -> Model:
    given = {name: value for name, value in params.items() if name != "main"}
    runtime = Runtime(dict(pair for item in given.items() for pair in _variables(*item)))
    if is_spiking(sources.main):
        return _spiking_model(sources, params, runtime)
    program, start = _Program(sources, runtime, Draft()), Position(sources.main, 1)
    notes, structure = runtime.notes, program.draft.structure
    with watching_comments(sources.main, notes):
        try:
            kind = program.read_kind()
            program.run(params.get("main"))
            if kind.patterns and structure.skin() != "0":
                kind = kind._replace(has_outermost_environment=False)
            structure.find_environment(kind.has_outermost_environment)
            if not structure.root.boxes:
                hint = "Give it some: @mu = [[]'2]'1;"
                raise PstepError("this model has no membranes", hint=hint)
        except PstepError as error:
            refuse_by_family(sources.main, program.kinds.defines)
            raise error.at(start) from None
    if kind.separates and (note := structure.second_alphabet()[1]):
        notes.add(start, note)
    for word, position in structure.declared_at.items():
        if word != "@msInfEnv" and not (kind.separates or kind.may_separate):
            notes.add(position, f"{word} has no effect, since a {kind.name} model never separates")
    rules = rules_of(program.draft, kind, notes)
    environment = structure.environment({rule.home for rule in rules}, notes)
    below = local_priorities(rules, environment, structure.kinds, notes, sources.mode)
    return Model(
        sources.recipe(params),
        environment,
        rules,
        below,
        kinds=structure.kinds,
        inexhaustible=structure.inexhaustible(),
        constants=_constants(runtime),
        notes=notes.listed(),
    )


def _spiking_model(sources: Sources, params: Mapping[str, Any], runtime: Runtime) -> Model:
    from pstep.core.languages.plingua.spiking.draft import NetworkDraft
    from pstep.core.languages.plingua.spiking.sentences import NetworkSentences
    from pstep.core.languages.plingua.spiking.syntax import SPIKING

    draft, notes = NetworkDraft(), runtime.notes
    program = _Program(sources, runtime, draft, SPIKING, NetworkSentences)
    with watching_comments(sources.main, notes):
        try:
            program.read(sources.main)
            program.run(params.get("main"))
            builder = draft.built(notes)
        except PstepError as error:
            raise error.at(Position(sources.main, 1)) from None
    recipe, constants = sources.recipe(params), _constants(runtime)
    return builder.model(recipe, mode=draft.mode, constants=constants, notes=notes.listed())


def _constants(runtime: Runtime) -> dict[str, int]:
    known = {**runtime.globals, **runtime.params}
    return {k: v for k, v in known.items() if isinstance(k, str) and type(v) is int}


def _variables(name: str, value: Any) -> Iterator[tuple[Key, Any]]:
    """`n=4` and `q{1,2}=5` set one variable, and `q=[[4,5]]` sets `q{1,1}` and `q{1,2}`."""
    if isinstance(value, str) and not name.startswith("$"):
        try:
            value = values.read(value) if re.fullmatch(r"-?[0-9.]+", value) else json.loads(value)
        except (ValueError, RecursionError):
            raise PstepError(f"-p {name} needs a number or a list, not {value}") from None
    base, indices = split(name) if name[-1:] in "}]" else (name, ())
    pending: list[tuple[tuple[Any, ...], Any]] = [(indices, value)]
    for at, item in pending:
        if isinstance(item, list | tuple):
            pending += [((*at, number), each) for number, each in enumerate(item, 1)]
        elif isinstance(item, int | float | str):
            yield (base, *at) if at else base, item
        else:
            raise PstepError(f"-p {name} needs a number or a list, not {item}")


class _Program:
    def __init__(
        self,
        sources: Sources,
        runtime: Runtime,
        draft: Draft,
        dialect: Dialect = PLAIN,
        reader: Callable[[Expressions, Any], Sentences] = Sentences,
    ) -> None:
        self._dialect = dialect
        self._reader = reader
        self._sources = sources
        self._runtime = runtime
        self.kinds = Kinds(runtime.notes)
        self.draft = draft
        self._modules: dict[tuple[str, int], tuple[Source, Node]] = {}
        """By name and number of parameters."""
        self._sentences: list[tuple[Source, Node | Token]] = []

    def read_kind(self) -> ModelKind:
        """Read all the files, and say what kind of model they make."""
        self.read(self._sources.main)
        if self.kinds.has_patterns and not (self._modules or self._sentences):
            hint = f'Open a model that has: @include "{self._sources.main.name}"'
            message = "this file only defines kinds of model, and is meant for @include"
            raise PstepError(message, hint=hint)
        return self.kinds.chosen()

    def read(self, source: Source) -> None:
        is_included = source is not self._sources.main
        tree, self._runtime.is_version_5 = parse(
            source, self._runtime.is_version_5, is_included, self._dialect
        )
        for node in tree.children:
            with errors_at(source, node):
                self._take(source, node)

    def _take(self, source: Source, node: Node | Token) -> None:
        if isinstance(node, Token):
            self._sentences.append((source, node))
        elif node.data == "include":
            name = node.children[0].strip('"<> ')
            name += "" if "." in name else ".pli"
            if os.path.basename(name) not in STANDARD_FILES or self._sources.find(name, source):
                with self._sources.included(name, source) as included:
                    if included is not None:
                        with watching_comments(included, self._runtime.notes):
                            self.read(included)
        elif node.data == "module":
            name, count = str(node.children[0]), len(node.children) - 2
            if self._modules.setdefault((name, count), (source, node))[1] is not node:
                raise PstepError(f"there is already a module {name} with as many parameters")
        elif node.data in ("kind", "kind_definition", "pattern"):
            self.kinds.read(node, source, os.path.basename(source.name) in STANDARD_FILES)
        elif node.data == "model_features":
            for feature in node.children[0].children:
                # `randomized` asks psim to choose at random, as pstep always does.
                if (name := str(feature.children[0].children[0])) != "randomized":
                    note = f"the feature {name} has no effect on the run"
                    self._runtime.notes.add(position_of(source, feature), note)
        else:
            self._sentences.append((source, node))

    def run(self, entry: Any) -> None:
        """The globals are set first, wherever they are written, and then `main` is called."""
        runtime, draft = self._runtime, self.draft
        files = {source for source, _ in (*self._modules.values(), *self._sentences)}
        readers = {
            source.name: self._reader(Expressions(source, runtime), draft) for source in files
        }
        for (name, count), (source, node) in self._modules.items():
            runtime.modules.setdefault(name, {})[count] = readers[source.name].module(node)
        try:
            for source, sentence in self._sentences:
                readers[source.name].top_level(sentence)
            if self._modules:
                self._call(self._entry(entry))
        except PstepError:
            if not draft.undefined:
                raise
        if draft.undefined:
            raise self._lacking()
        for key in runtime.params.keys() - runtime.used_params:
            name = name_of(key)
            if name not in runtime.reads and name not in runtime.bound:
                raise PstepError(
                    f"this model has no variable {name}", hint=suggest(name, runtime.reads)
                )
            if all(name_of(used) != name for used in runtime.used_params):
                raise PstepError(f"-p {name} would have no effect: a module sets {name} itself")

    def _entry(self, asked: Any) -> str:
        """With no `main`, the one module that no other calls."""
        name, modules = self._runtime.module_name(str(asked or "main")), self._runtime.modules
        if asked is None and name not in modules:
            calls = (c for _, node in self._modules.values() for c in node.find())
            words = (str(c.children[0]) for c in calls if c.data in ("call", "bare_call"))
            called = {self._runtime.module_name(word) for word in words}
            roots = [name for name in modules if name not in called]
            if len(roots) != 1:
                hint = f"Say where to start, as in: -p main={(roots or [*modules])[0]}"
                raise PstepError(
                    "there is no main(), and no one module that calls the rest", hint=hint
                )
            return roots[0]
        if name not in modules:
            raise PstepError(f"there is no module {name}", hint=suggest(name, modules))
        return name

    def _call(self, name: str) -> None:
        """Of several modules with this name, the one with the fewest parameters."""
        count = min(self._runtime.modules[name])
        source, node = self._modules[name, count]
        arguments: Scope = {}
        for parameter in node.children[1:-1]:
            key = Expressions(source, self._runtime).key(parameter)({})
            try:
                arguments[key] = self._runtime.lookup(key)
            except Undefined as error:
                error.at(position_of(source, parameter))
                self.draft.undefined[key] = error
        if len(arguments) == count:
            self._runtime.modules[name][count](*arguments.values())

    def _lacking(self) -> PstepError:
        runtime, draft = self._runtime, self.draft
        bases = {key: name_of(key) for key in draft.undefined}
        met = [key for key, base in bases.items() if base not in draft.unsettled] or list(bases)
        given = {*runtime.bound, *map(name_of, runtime.params), "true", "false"}
        never_set = runtime.reads.keys() - given - set(bases.values())
        families: dict[str, list[str]] = {name: [name] for name in never_set}
        for key in met:
            families.setdefault(bases[key], []).append(key_text(key))
        names = [
            ", ".join(each if len(each) < 13 else [*each[:3], "…", each[-1]])
            for _, each in sorted(families.items(), key=lambda item: natural_key(item[0]))
        ]
        hint = f'Set each with -p, as in: -p "{key_text(met[0])}=1"'
        message = f"no value is given for {', '.join(names)}"
        return PstepError(message, draft.undefined[met[0]].position, hint)
