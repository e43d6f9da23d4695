"""The text of the help window."""

from rich.text import Text

from pstep.tui.app.dialogs.dialog import Entry, heading
from pstep.tui.app.keys import Command, key_name, key_of
from pstep.tui.app.widgets.canvas import NAME

_IN_LISTS = {
    "↑ ↓ PgUp PgDn": "Move in the focused pane",
    "Enter": "Open or close a branch or a rule; select where it fired",
    "Ctrl+P": "The command palette",
}
_CONDITIONS = {
    "y_<3,0>   y_<3,*>": "The object appears in a membrane",
    "a in 2   a in 0/1": "The same, by label, pattern, path or @id",
    "fired(RS_25) in 0": "The rule was applied",
    "changed(d in 2)": "The count changed",
    "count(d) >= 100": "It turns true; add `in env` for outside",
    "charge(P) == +": "It turns true",
    "gap(out) == 4": "An output's first two spikes are 4 steps apart",
    "step == 500   halted": "It turns true",
    "choice": "The step could have gone another way",
    "and  or  not  + - * /": "As expected",
}
_SIGNS = {
    "•": "This membrane changed in this step",
    "*": "Something inside this closed branch changed",
    "●": "The breakpoint hit here",
    "@7": "The id of a membrane that shares its label",
    "×8": "So many firings of a rule, equal membranes or equal answers",
    "0→+": "The charge changed in this step",
    "▸ ▾": "This row opens; it is open",
    "▶": "In the source: this rule fired in this step",
    "◆ ○": "A watch, over its course (· is 0); a breakpoint that is off",
    "░ ▒ ▓ █": "In the carpet: the rule fired ever more often",
    "≠": "The two runs differ here",
    "↑3 ↓12": "So many rows are out of sight, above and below",
    "█ ● ◇ ! ✎": "Timeline: here, a hit, a choice, a failed assertion, a note",
    "1━━2━━": "Timeline: the stages, by their numbers",
    "1┅┅1┅┅": "Timeline: rounds of stages too short to show; zoom in for them",
    "of 53+": "Recorded so far; the run goes on",
}


def help_entries(commands: list[Command]) -> list[Entry]:
    tasks: dict[str, list[tuple[str, str]]] = {}
    for command in commands:
        keys = " ".join(map(key_name, command.keys[:2])) or key_of(command.id)
        tasks.setdefault(command.group, []).append((keys, command.help))
    tasks["In a pane"] = list(_IN_LISTS.items())
    tables = tasks, {"Conditions": list(_CONDITIONS.items())}, {"Signs": list(_SIGNS.items())}
    entries = []
    for table in tables:
        width = max(len(name) for rows in table.values() for name, _ in rows) + 2
        for title, rows in table.items():
            entries.append(heading(title))
            entries += [Entry(Text.assemble((k.ljust(width), NAME), v)) for k, v in rows]
            entries.append(Entry(Text()))
    return entries[:-1]
