"""Plant one fault at a time in a bundled model, and see whether `why --never` names its rule.

For every fault that can be planted: python -m tests.planted_faults [MODEL ...]
"""

import re
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from pstep.core import PstepError, examples, load
from pstep.core.loading.loader import load_text
from pstep.snapshots.inquiries.never import why_never
from pstep.snapshots.runs.live_trace import LiveTrace

RESULTS = {
    "multiply": ("d", "environment", {}, 60),
    "sat": ("yes", "environment", {}, 20),
    "energy-market": ("<EXIT,*,*,*,1>", "0", {"L": 1}, 160),
}
"""The result, where it should come, the parameters, and steps enough for it."""
RULE = re.compile(r"\s*([\w{},]+):\s+(.*?->.*?)\s*(?:#.*)?")


class Fault(NamedTuple):
    kind: str
    rule: str
    text: str


def faults(model):
    lines = Path(examples.paths()[model]).read_text(encoding="utf-8").split("\n")
    for number, line in enumerate(lines):
        if not (match := RULE.fullmatch(line)):
            continue
        (name, body), changed = match.groups(), []
        for charge in re.finditer(r"(?<=\^)[0+-](?![\w{])", body):
            other = {"0": "+", "+": "-", "-": "0"}[charge[0]]
            changed.append(("charge", body[: charge.start()] + other + body[charge.end() :]))
        if "^" not in body and (end := re.search(r"\]_\d", body)):
            changed.append(("charge", f"{body[: end.end()]}^+{body[end.end() :]}"))
        if product := re.search(r"(->[\s\[\](<]*(?:_\S+\s+)?[\[(<]*)(?!λ)([A-Za-z]+)", body):
            changed.append(
                ("product", body[: product.end()] + product[2][-1] + body[product.end() :])
            )
        # A deleted rule leaves its name behind, for the priorities, on one that can never apply.
        changed.append(("deleted", "[unheard -> λ]_*"))
        for kind, new in changed:
            yield Fault(
                kind,
                name,
                "\n".join([*lines[:number], line.replace(body, new), *lines[number + 1 :]]),
            )


def outcome(model, fault):
    """None if the result comes all the same, and otherwise whether the first three causes tell."""
    result, place, params, steps = RESULTS[model]
    try:
        broken = load_text(fault.text, params=params)
    except PstepError:
        return None
    with closing(LiveTrace.of(broken)) as live:
        live.reach(0, steps)
        never = why_never(live.store, 0, result, place)
    if never.came is not None:
        return None
    sound = load(model, params)
    return any(names_it(root, fault.rule, sound) for root in never.roots[:3] if root.rule), never


def names_it(root, planted, sound):
    """It is the planted rule, or lacks an object or a charge that only that rule would have given."""
    if root.rule.name == planted:
        return True
    regions = [region for rule in sound.rules if rule.name == planted for region in rule.regions]
    gifts = {("object", str(name)) for region in regions for name, _ in region.products()}
    gifts |= {(region.label, region.new_charge) for region in regions}
    needs = [child.key for child in root.children()]
    return any(
        (need.label if need.kind == "charge" else need.kind, need.name) in gifts for need in needs
    )


if __name__ == "__main__":
    for model in sys.argv[1:] or RESULTS:
        tally = Counter()
        for fault in faults(model):
            if found := outcome(model, fault):
                tally[fault.kind, found[0]] += 1
                if not found[0]:
                    print(
                        "MISS",
                        fault.kind,
                        fault.rule,
                        [r.rule and r.rule.name for r in found[1].roots],
                        flush=True,
                    )
        print(
            model,
            {
                kind: f"{tally[kind, True]} of {tally[kind, True] + tally[kind, False]}"
                for kind, _ in tally
            },
        )
