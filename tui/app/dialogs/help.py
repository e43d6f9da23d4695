"""The text of the help window."""

from rich.text import Text

from pstep.tui.app.dialogs.dialog import Entry, heading
from pstep.tui.app.keys import Command, key_name
from pstep.tui.app.widgets.canvas import NAME

_IN_LISTS = {
    "↑ ↓ PgUp PgDn": "Move in the focused pane",
    "Enter": "Open or close a branch; select where a rule fired",
    "Ctrl+P": "The command palette",
}
_CONDITIONS = {
    "y_<3,0>   y_<3,*>": "The object appears in a membrane",
    "a in 2   a in 0/1": "The same, by label, pattern, path or @id",
    "fired(RS_25) in 0": "The rule was applied",
    "changed(d in 2)": "The count changed",
    "count(d) >= 100": "It turns true; add `in env` for outside",
    "charge(P) == +": "It turns true",
    "step == 500   halted": "It turns true",
    "choice": "The step could have gone another way",
    "and  or  not  + - * /": "As expected",
}
_SIGNS = {
    "•": "This membrane changed in this step",
    "*": "Something inside this closed branch changed",
    "×8": "So many equal membranes",
    "█ ● ◇ !": "Timeline: here, a hit, a choice, a failed assertion",
    "of 53+": "Recorded so far; the run goes on",
}


def help_entries(commands: list[Command]) -> list[Entry]:
    keys = {" ".join(map(key_name, c.keys[:2])): c.help for c in commands if c.keys}
    entries = []
    for title, table in ("Keys", keys | _IN_LISTS), ("Conditions", _CONDITIONS), ("Signs", _SIGNS):
        width = max(map(len, table)) + 2
        entries.append(heading(title))
        entries += [Entry(Text.assemble((k.ljust(width), NAME), v)) for k, v in table.items()]
        entries.append(Entry(Text()))
    return entries[:-1]
