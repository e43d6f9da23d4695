"""The families of P systems that P-Lingua can describe, and that pstep does not run."""

import re

_SPIKING = "spiking systems of any kind but @model<spiking_psystems>"
_KINDS = {
    _SPIKING: "[sS]piking|snp|SNP",
    "stochastic rates": "[sS]tochastic",
    "kernel P systems": "[kK]ernel",
    "numerical P systems": "enps|ENPS|[nN]umerical",
    "energy models": "[eE]nergy",
    "fuzzy P systems": "[fF]uzzy",
    "regenerative P systems": "regenerative",
    "guards, as in kernel and guarded P systems": "guarded",
}
NEVER_RUN = {
    "spiking systems, with their regular expressions": r"rexp_t\b(?<!\wrexp_t)",
    "guards, as in kernel and guarded P systems": r"@guard\b",
    _SPIKING: r"@(?:marcs|minst|mast[fh])\b",
}
"""Forms that pstep could parse, but would run without their meaning."""
EXPLAINING = {
    _SPIKING: r"@m(?:in|out\w*|seq|asynch|valid|dict|locset|boundall|astfunc)\b"
    r"""|\]'[\w{},+ -]{1,80}("[^"\n]*")""",
    "energy models": r"\](?:'[\w{}+-]{1,80})?(\$)|\s(\$)\s*[0-9({]",
    "fuzzy P systems": r"@f(?:variant|rule|pin|pout|weight)\b",
    "guards, as in kernel and guarded P systems": r"@dummy\b",
}
"""Forms that tell why a file could not be compiled."""


def family_of_kind(name: str) -> str | None:
    return next((family for family, sign in _KINDS.items() if re.search(sign, name)), None)
