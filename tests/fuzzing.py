"""Mutating valid input. The only outcomes allowed are a result and pstep's own error.

The tests run a short pass. For a long one: python -m tests.fuzzing FIRST_SEED LAST_SEED
"""

import contextlib
import faulthandler
import io
import os
import re
import sys
import tempfile
import traceback
from collections import Counter
from functools import cache
from pathlib import Path
from random import Random

import msgpack

from pstep.core import examples
from pstep.snapshots.format import records
from pstep.tui.cli.main import run
from tests import spiking_files

SPIKING = """neuron 1: a^3
    a^+/a -> a
neuron 2:
    a^+/a -> a^2; 2
    a^2 -> λ
    a^9 -> a
synapses (1, 2), (2, y, 3)
input 2 = 1011
output 2
output terminal y
"""
PSYS = """import multiply
param n = 3
param S = [[1, 2], [3]]
let twice(x) = 2 * x
option strong_priority
inexhaustible e
init [ a^n <q,0> (x_i for i in S[1] if i > 0) [ b ]_2^+ [ ]_{m_1} ]_1
stage "one" at b in 2
assert count(a) < 99 or not halted
for k in 1..len(S):
    R_k: [a^k -> a c^{twice(k)}]_1 with x_1 unless z
Q: [<q,?j> -> <q,j+1>]_1 if j < 3
[b]_2^+ -> [c]_2^- [d]_2
c [ ]_2^- -> [δ new [b]_3]_2
e [x_2]_1 -> x_2 [e]_1 probability 0.5
priority R_2 > R_1
"""
PLINGUA = """@model<mine>
!grow { ?[u --> v]'h; (?) [a --> v]'h; }
!move { ?[a]'h --> b ?[]'h; [a]'h --> ?[b]'h ?[c]'h; [u]'h1 <--> [v]'h2; }
@model(mine) = grow, @2{move};
q{1,2} = 3; n = 2;
def rules(k) { (1) [a --> b{k}*(k^2), c]'2 @sc=1; { +[x{i} --> #]'2; } : 1<=i<=k, i<>2; return k; }
def main() { @mu = [[]'2 []'3]'0; @mu(2) += []'{n+2}; @ms(2) = a*q{1,2}, &{x{i}}:{1<=i<3}; /* c */
  for (i = 0; i < 2; i++) if (rules(i) > 0) call rules(@ceil(n/2.0)); // d
  [c]'2 --> +[d]-[e]; [b{1}]'2 <--> [#]'3; }
"""
PROBABILISTIC = """@model<probabilistic>
def main() { @mu = [[[]'1]'101,101 [[]'1]'102,102]'p; @ms(1,101) = a*40; let p = 0.25;
  [a]'1 --> b +[]'1 :: p; [a]'1 --> +[a*2]'1 :: 1-p; [[b]'101 --> [b]'102]'p :: 1; }
"""
UPL = """RuleSet S { Rule s = c -> dissolve(all) (x, out), 2; }
Membrane A { Object a[1]^2, b; Property p=0; Rule r[i] = <p=0> a[i] -> <p=+> a[i+1] (c, go n | m[1]) | i < 3 & @b & !c; }
Membrane B extends A { RuleSet S my; Rule d = b -> divide({c}, {<p=1> b}) | probability=0.5; }
Environment { Object f; Rule g = f in.n{b} -> A:k[2]{c} (c, in all); Membrane B m[1] { Tunnel n; } Membrane A n; }
"""
JSON_GAME = '{"price_slope": [0.5, 1], "base_price": [2, 3], "players": [{"name": "a", "slots": [1, 2], "mass": 3, "alpha": [1, 2], "beta": [0, 0.5], "start": [0.2, 0.8]}]}'
CONDITIONS = [
    "count(d in 0/2) * 2 ^ 3 >= m or not fired(RS_{25}) in @0",
    "k_<*> in 1 and charge(0) == + and step % 4 < 2",
    "changed(a[1] in env) or halted or choice",
]
PIECES = [
    *"[](){}<>,;:^*_'\"?#@-+=./\\|&!%$\n\t 0λδ→é²\x1b",
    "0",
    "-1",
    "99999999999999999999",
    "1e999",
    "0.5",
    "nan",
    "''",
    "-->",
    "..",
    "::",
]
ODD_VALUES = [None, -1, 0, 2**70, 1.5, "", "[/]\x1b[31m", b"", [], {}, [[]], True, {1: 2}, 10**6]


def mutated(text, random):
    pieces = re.findall(r"\w+|\s+|-*>|.", text)
    for _ in range(random.choice([1, 1, 1, 2, 3])):
        at, word = random.randrange(len(pieces)), random.choice(pieces)
        alike = random.choice([p for p in pieces if p[:1].isalnum() == pieces[at][:1].isalnum()])
        pieces[at : at + 1] = random.choice(
            [
                [],
                [word],
                [alike],
                [alike],
                [random.choice(PIECES)],
                [pieces[at], random.choice(PIECES)],
            ]
        ) or [""]
    return "".join(pieces)


def command(*arguments):
    """Whether it gave a result. Anything that escapes is a fault."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = run(
            [*map(str, arguments), "--limit", "expansion=20000", "--limit", "membranes=300"]
        )
    assert status in (0, 1, 2)
    assert "\x1b" not in printed.getvalue()
    return status < 2


def model(text, name):
    def attempt(random):
        Path(name).write_text(mutated(text, random), encoding="utf-8")
        ran = command("check", name) and command("run", name, "--steps", 4, "-o", "m.ptrace")
        if ran:
            command("why", "m.ptrace", "*", "--step", 1)
            command("export", "m.ptrace", "--format", "latex")
            command("explore", name, "--max-configurations", 8)
        return ran

    return attempt


def game(text, name):
    def attempt(random):
        Path(name).write_text(mutated(text, random), encoding="utf-8")
        return command("gne", name, "--iterations", 1, "--resolution", 4)

    return attempt


@cache
def valid_trace(text):
    Path("valid.txt").write_text(text, encoding="utf-8")
    assert command("run", "valid.txt", "--steps", 26, "-o", "valid.ptrace")
    return Path("valid.ptrace").read_bytes()


def condition(random):
    Path("c.ptrace").write_bytes(valid_trace(Path(examples.paths()["multiply"]).read_text("utf-8")))
    text = mutated(random.choice(CONDITIONS), random)
    command("watch", "c.ptrace", "--json", f"({text})")
    return command("find", "c.ptrace", f" {text}")


def forged(value, random):
    """The value with one thing changed somewhere inside, through any packing."""
    if isinstance(value, bytes):
        for unpack, pack in (records.decompress, records.compress), (records.unpack, records.pack):
            with contextlib.suppress(Exception):
                return pack(forged(unpack(value), random))
    if isinstance(value, dict | list) and value and random.random() < 0.93:
        key = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = forged(value[key], random)
        if random.random() < 0.05:
            del value[key]
        return value
    return (
        value + random.choice([-1, 1])
        if type(value) is int and random.random() < 0.6
        else random.choice(ODD_VALUES)
    )


def forge_trace(text, random):
    """Its checksums are right, as they would be in a trace made to mislead."""
    data = valid_trace(text)
    whole = msgpack.Unpacker(io.BytesIO(data), strict_map_key=False)
    parts = [{k: v for k, v in part.items() if k != "crc"} for part in whole][:-2]
    part = random.choice(parts)
    key = random.choice(
        [
            *part,
            *part.keys() & {"data"},
            *part.keys() & {"data"},
            *part.keys() & {"summary", "data"},
        ]
    )
    part[key] = forged(part[key], random)
    Path("t.ptrace").write_bytes(b"".join(map(records.seal, parts)))


def ask(*questions):
    for question in questions:
        name, *rest = question.split("|")
        command(name, "t.ptrace", *rest)
    return command("export", "t.ptrace")


def trace(random):
    forge_trace(random.choice([PSYS, UPL]), random)
    return ask(
        "find|a or count(c) > 1",
        "why|*|--step|2",
        "origin|c|--step|2",
        "origin|b|--step|0|--fate",
        "choices|--step|1",
        "coverage",
        "diff|valid.ptrace",
        "export|--format|latex",
        "show|--step|2",
        "branch|--step|1|--set|b in env = 1|--steps|30|-o|b.ptrace",
    )


def spiking_trace(random):
    forge_trace(SPIKING, random)
    return ask(
        "find|gap(2) > 1",
        "why|*|--step|2",
        "why|--never|2.3",
        "origin|a|--in|2|--step|4",
        "origin|a|--in|1|--step|0|--fate",
        "slow|--step|2",
        "raster",
        "verify",
        "show|--step|2",
        "show|--step|3|--since|0",
        "export|--format|latex",
        "draw|--step|2|-o|t.svg",
        "branch|--step|1|--set|a in 2 = 1|--steps|30|-o|b.ptrace",
    )


TARGETS = {
    "psys": model(PSYS, "m.psys"),
    "plingua": model(PLINGUA, "m.pli"),
    "probabilistic": model(PROBABILISTIC, "m.pli"),
    "upl": model(UPL, "m.upl"),
    "websnapse json": model(spiking_files.JSON, "m.json"),
    "websnapse xml": model(spiking_files.XML, "m.xmp"),
    "snapse": model(spiking_files.SNAPSE, "m.snapse"),
    "spiking plingua": model(spiking_files.PLINGUA, "m.pli"),
    "condition": condition,
    "toml": game(
        Path(examples.paths()["hawk-dove"])
        .read_text("utf-8")
        .partition("name")[2]
        .partition("\n")[2],
        "g.toml",
    ),
    "json": game(JSON_GAME, "g.json"),
    "trace": trace,
    "spiking trace": spiking_trace,
}

if __name__ == "__main__":
    faults, results = set(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for seed in range(int(sys.argv[1]), int(sys.argv[2])):
            for title, target in TARGETS.items():
                faulthandler.dump_traceback_later(60, exit=True)  # A hang is a fault too.
                try:
                    results[title] += target(Random(seed))
                except Exception as error:
                    frames = traceback.extract_tb(error.__traceback__)[-3:]
                    if (
                        place := " < ".join(
                            f"{Path(f.filename).name}:{f.lineno}" for f in frames[::-1]
                        )
                    ) not in faults:
                        faults.add(place)
                        print(title, seed, repr(error)[:100], place, flush=True)
    print("gave a result:", dict(results))
    sys.exit(bool(faults))
