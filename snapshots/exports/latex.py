"""Configurations in LaTeX, as papers print them, in a document that needs no package."""

from collections.abc import Iterable
from typing import TextIO

from pstep.core.drawing.tex import in_tex, script
from pstep.core.drawing.text import name
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.multiset import Multiset, in_order
from pstep.core.model.names import natural_key
from pstep.core.model.network import SPIKE, Timers
from pstep.core.model.numbers import digits
from pstep.snapshots.runs.cursor import Cursor

_OPENING = r"""\documentclass{article}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\raggedright
"""
_SPACE = "\\allowbreak\\;\n"
_EMPTY = r"\ "
_SMALL_SYSTEM = 12


def name_in_latex(spelled: str) -> str:
    return in_tex(name(spelled))


def _objects(objects: Multiset) -> list[str]:
    return [
        name_in_latex(each) + (f"^{script(digits(count))}" if count != 1 else "")
        for each, count in in_order(objects).items()
    ]


def _inside(membrane: Membrane, is_small: bool) -> list[str]:
    """In a large system, the branches that are empty and neutral are left out."""
    boxes = []
    for child in membrane.children:
        inside = _inside(child, is_small)
        if inside or is_small or child.charge != "0":
            label = script(name_in_latex(child.label))
            boxes.append(f"[{_SPACE.join(inside) or _EMPTY}]_{label}^{child.charge}")
    return boxes + _objects(membrane.objects)


def _spikes(now: Configuration) -> str:
    """For each neuron in turn its spikes, and in how many steps it opens."""
    counts = ((m.objects.get(SPIKE, 0), Timers.of(m.properties).delay) for m in now.membranes)
    neurons = f",{_SPACE}".join(f"{digits(spikes)}/{digits(delay)}" for spikes, delay in counts)
    return f"\\langle {neurons} \\rangle"


def write_latex(file: TextIO, cursors: Iterable[Cursor]) -> None:
    file.write(_OPENING)
    for cursor in cursors:
        now = cursor.configuration
        is_small = len(now.by_id) <= _SMALL_SYSTEM
        tree = _spikes(now) if now.is_spiking else _SPACE.join(_inside(now.root, is_small))
        names = sorted({cursor.rule(f.rule).name for f in cursor.firings()}, key=natural_key)
        fired = f",{_SPACE}({f',{_SPACE}'.join(map(name_in_latex, names))})" if names else ""
        file.write(f"\n$C_{script(str(now.step))} = {tree}{fired}$\n")
    file.write("\n\\end{document}\n")
