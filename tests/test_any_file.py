"""Files as people really save them, files too large, and files that mean harm."""

import builtins
import codecs
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
import zstandard

from pstep.core import PstepError, limits, load
from pstep.core.loading.loader import load_text
from pstep.snapshots import open_trace, record
from pstep.snapshots.format import encoding, records
from tests import fuzzing
from tests.driving import debugging, in_event_loop
from tests.runs import final

MODELS = {
    "m.psys": "# Año\ninit [ año^3 y_<3,0> ]_M'\nfor i in 1..2:\n    [año^2 y_<3,0> -> b_i]_M'\n    [b_i -> c^(3-1)]_M'\n",
    "m.pli": "@model<transition> // Año\ndef main() {\n    @mu = []'1; @ms(1) = año*3;\n    [año*2 --> c*(3-1)]'1;\n}\n",
    "m.upl": "Environment { // Año\n    Membrane m { Object año^3; Rule r = año^2 -> c^2; }\n}\n",
    "m.toml": '[[players]] # Año\nstrategies = ["año", "b"]\n[costs]\nmatrix = [[2, -1],\n    [0, 3]]\n',
}
SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "UTF-8 and Latin-1 mixed": lambda text: text.encode().replace("ñ".encode(), b"\xf1", 1),
    "decomposed accents": lambda text: text.replace("ñ", "n\u0303", 2).encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "from a PDF": lambda text: (
        text.replace("-->", "→")
        .replace("->", "→")
        .replace("-", "−")
        .replace("'", "’")
        .replace("<3,0>", "⟨3,0⟩")
        .encode()
    ),
}


@pytest.mark.filterwarnings("ignore::pstep.core.files.text.GuessedEncoding")
@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("saving", SAVINGS)
def test_a_file_as_people_save_it_gives_the_same_result(name, saving):
    Path("señor é").mkdir()
    Path("señor é", name).write_bytes(SAVINGS[saving](MODELS[name]))
    expected = final(MODELS[name], 12, name=name)
    assert final(load(Path("señor é", name)), 12) == expected
    assert expected.step > 0


def test_a_rule_pasted_from_latex():
    rule = r"$RS_{1,1} \equiv [\langle 1,2 \rangle \ a \rightarrow \lambda]^0_{1}$ \\"
    assert final(f"init [<1,2> a b]_1\n{rule}")["1"].objects == {"b": 1}


DOUBLING = "let a = x\n" + "let a = <a,a>\n" * 40


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("file-size", "init [a]_1" + " " * 2000),
        ("nesting", "init " + "[" * 5000 + "]_1" * 5000),
        ("call-depth", "module m(h):\n  use m(h)\nuse m(1)"),
        ("rules", "init [a]_1\nfor i in 1..3000:\n  for j in 1..3000:\n    [a_{i,j} -> b]_1"),
        ("rules", "init [([a]_2 for i in 1..500)]_1\n[a]_2 [a]_2 -> [b]_2 [b]_2"),
        ("matches", "init [x_1]_1\n[x_?n -> x_{2*n} x_{2*n+1}]_1"),
        ("expansion", "init [a^(sum([sum(1..900) for i in 1..900]))]_1"),
        (
            "expansion",
            "init [a]_1\nfor i in 1..200:\n  R_i: [a -> b]_1\nfor i in 1..199:\n  priority R_i > R_{i+1}",
        ),
        ("membranes", "init ([([ ]_2 for j in 1..2000)]_1 for i in 1..2000)"),
        ("digits", "init [a^(9^9^9)]_1"),
        ("name-length", DOUBLING + "init [<a>]_1"),
    ],
    ids=lambda value: value[:20],
)
def test_past_a_limit_it_is_named(pstep, limit, text):
    Path("m.psys").write_text(text)
    lowered = [] if "depth" in limit or limit == "nesting" else ["--limit", f"{limit}=1000"]
    result = pstep("run", "m.psys", *lowered)
    assert result.status == 2
    assert f"--limit {limit}=N" in result.err


def test_what_is_too_deep_for_the_stack_is_refused_as_such(pstep):
    Path("signs.psys").write_text("init [a^(" + "-" * 50_000 + "1)]_1")
    Path("boxes.psys").write_text("init " + "[" * 900 + "]_1" * 900)
    for name in "signs.psys", "boxes.psys":
        result = pstep("run", name, "--limit", "nesting=1000")
        assert result.status == 2 and "too deep for Python's stack" in result.err


def test_a_system_that_grows_deeper_than_the_stack_is_shown(pstep):
    Path("m.psys").write_text("init [[a]_1 [a]_1 [a]_1]_0\n[a -> new [a]_1]_1")
    ran = pstep("run", "m.psys", "--steps", 1000, "--limit", "nesting=2000", "-o", "t")
    assert ran.out.splitlines()[3] == "  1 ×3 (charge 0): λ"
    result = pstep("export", "t", "--from", 1000, "-o", "t.tex")
    assert result.status == 2 and "too deep" in result.err and not Path("t.tex").exists()


def test_includes_go_only_so_deep_unless_the_limit_is_raised(pstep):
    for number in range(40):
        Path(f"f{number}.psys").write_text(f"import f{number + 1}\n" * (number < 39) + "init [a]_1")
    assert "include-depth" in pstep("run", "f0.psys").err
    assert pstep("run", "f0.psys", "--limit", "include-depth=50").status == 0


@pytest.mark.parametrize(
    ("rule", "limit"), [("[a]_2 -> [a]_2 [a]_2", "membranes=500"), ("[a -> a^2]_2", "digits=50")]
)
def test_a_run_that_grows_for_ever_stops_with_its_trace_intact(pstep, rule, limit):
    Path("m.psys").write_text(f"init [[a]_2]_1\n{rule}")
    assert pstep("run", "m.psys", "--limit", limit, "-o", "run.ptrace").status == 2
    shown = pstep("show", "run.ptrace", "--json")
    assert (
        sum(m["objects"].get("a", 0) for m in shown.json["membranes"])
        == 2 ** shown.json["step"]
        > 100
    )
    assert shown.err == ""


def test_a_chunk_that_unpacks_too_far_is_refused():
    limits.set_limit("chunk-size", 10**6)
    with pytest.raises(PstepError, match="chunk-size"):
        records.decompress(zstandard.compress(bytes(10**8)))


@in_event_loop
async def test_counts_of_many_digits_work_and_are_abbreviated(pstep):
    async with debugging("init [a^(10^5000)]_1\n[a -> b^2]_1") as user:
        await user.press("n")
        assert "20000…000(5001 digits)" in user.screen
    assert "2" + "0" * 5000 in pstep("run", "model.psys", "--json").out


def test_a_trace_reads_no_other_file(monkeypatch):
    Path("secret.psys").write_text("module m(h):\n  [a -> b]_h")
    model = load_text("init [a]_1\n[a -> a]_1")
    forged = model.recipe.sources[0]._replace(
        text=f'import "{Path("secret.psys").resolve()}"\ninit [a]_1'
    )
    model.recipe = model.recipe._replace(sources=(forged,))
    record(model, "run.ptrace", steps=1)
    opened, real = [], builtins.open
    monkeypatch.setattr(
        builtins, "open", lambda file, *a, **k: opened.append(str(file)) or real(file, *a, **k)
    )
    with open_trace("run.ptrace") as trace, pytest.raises(PstepError, match="there is no file"):
        _ = trace._run.store.model
    assert "run.ptrace" in opened
    assert not any("secret" in name for name in opened)


HOSTILE = "=cmd[/][red]\x1b]0;x\x07\\input{/etc/passwd}%"


@in_event_loop
async def test_text_from_a_file_stays_text(pstep):
    Path("m.pli").write_text(
        f"@model<transition> def main() {{ @mu = []'1; let $s = \"{HOSTILE}\"; @ms(1) = a; [a --> $s]'1 @name=$s; }}"
    )
    printed = (
        pstep("run", "m.pli", "-o", "t.ptrace").out
        + pstep("show", "t.ptrace").out
        + pstep("why", "t.ptrace").out
    )
    assert "=cmd[/][red]" in printed
    assert "\x1b" not in printed
    assert ",'=cmd" in pstep("export", "t.ptrace", "--format", "csv").out
    assert "\\input" not in pstep("export", "t.ptrace", "--format", "latex").out
    async with debugging("t.ptrace", (200, 50)) as user:
        for keys in "n", "v", "l", ["y", "enter"], ["escape", "l", "tab", "tab", "down", "o"]:
            await user.press(*keys)
            assert "[/][red]" in user.screen
            assert "\x1b" not in user.screen


@pytest.mark.parametrize("target", fuzzing.TARGETS)
def test_mutated_input_gives_a_result_or_an_error_of_psteps_own(target):
    results = [
        fuzzing.TARGETS[target](Random(seed)) for seed in range(25 if "trace" in target else 70)
    ]
    assert set(results) == {True, False}


def test_a_forged_trace_whose_next_id_is_taken_is_called_damaged(pstep, monkeypatch):
    encode = encoding.encode_configuration
    monkeypatch.setattr(encoding, "encode_configuration", lambda now: encode(now) | {"next_id": 1})
    record(load("sat"), "t.ptrace", steps=0)
    assert (
        "is damaged"
        in pstep(
            "branch", "t.ptrace", "--step", 0, "--set", "x_1 in 2 = 2", "--steps", 3, "-o", "b"
        ).err
    )


def test_a_forged_trace_that_lists_a_membrane_twice_is_called_damaged(pstep, monkeypatch):
    def with_a_loop(now):
        rows = encode(now)["membranes"]
        id, shape, objects = rows[-1]
        return encode(now) | {"membranes": [*rows, (id, shape._replace(parent=id), objects)]}

    encode = encoding.encode_configuration
    monkeypatch.setattr(encoding, "encode_configuration", with_a_loop)
    record(load("multiply"), "t.ptrace", steps=0)
    assert "is damaged" in pstep("show", "t.ptrace").err


def test_a_forged_step_from_a_membrane_inside_itself_is_called_damaged(pstep, monkeypatch):
    def with_a_loop(step):
        shapes = {id: (new._replace(parent=id), new) for id, (_, new) in step.shapes.items()}
        return encode(replace(step, shapes=shapes))

    encode = encoding.encode_step
    monkeypatch.setattr(encoding, "encode_step", with_a_loop)
    record(load_text("init [[a]_2]_1\n[a]_2 -> [b]_2 [c]_2"), "t.ptrace")
    assert "is damaged" in pstep("why", "t.ptrace", "*", "--step", 1).err
