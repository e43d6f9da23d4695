"""Every command of the debugger, once: for the keys, the hints, the help and the palette."""

import os
import tomllib
from typing import NamedTuple

from textual.keys import Keys, key_to_character

from pstep.core.errors import PstepError, suggest
from pstep.core.text import read_text
from pstep.tui import memory


class Command(NamedTuple):
    id: str
    """What the user calls it in the config file, and the name of the method that does it."""
    owner: str
    """The attribute of the debugger that has that method."""
    keys: tuple[str, ...]
    help: str
    hint: str = ""


COMMANDS = [
    Command("next", "moving", ("n", "right"), "Take a step forward", "next"),
    Command("back", "moving", ("p", "left"), "Take a step back", "back"),
    Command("continue", "moving", ("c",), "Continue to the next hit", "continue"),
    Command("reverse", "moving", ("r",), "Go back to the last hit", "reverse"),
    Command("break", "asking", ("b",), "Add a breakpoint", "break"),
    Command("why", "explaining", ("y",), "Ask why a rule fired or not, or an object stays", "why"),
    Command("origin", "explaining", ("o",), "Show where an object came from, or went", "origin"),
    Command("go_to", "asking", ("g",), "Go to a step", "go to"),
    Command("diagram", "layout_", ("v",), "Show or hide the diagram of nested boxes", "diagram"),
    Command("save", "saving", ("s",), "Save the trace", "save"),
    Command("play", "moving", ("space",), "Play or pause", "play"),
    Command("filter", "asking", ("/",), "Filter membranes, objects and rules", "filter"),
    Command(
        "alternatives",
        "branching",
        ("a",),
        "List what else this step could have done",
        "alternatives",
    ),
    Command("watch", "asking", ("w",), "Add a watch", "watch"),
    Command("edit", "editing", ("e",), "Open $EDITOR at the selected rule", "edit"),
    Command("source", "layout_", ("l",), "Show or hide the model's source", "source"),
    Command("break_on_rule", "editing", ("B",), "Set or remove a breakpoint on the selected rule"),
    Command("plots", "layout_", ("W",), "Show or hide the plot of the watches"),
    Command("game", "layout_", ("G",), "Show or hide the game pane, for the paper's system"),
    Command("jump_back", "explaining", ("u",), "Jump back to where why or origin was asked"),
    Command("change", "branching", ("=",), "Change a count or a charge, in a new branch"),
    Command("branches", "branching", ("h",), "Switch between branches, or compare two"),
    Command("explore", "branching", ("x",), "Search every run for a condition"),
    Command(
        "check", "explaining", ("C",), "Show the model's warnings, and the rules that never fired"
    ),
    Command("export", "saving", ("S",), "Export as CSV, LaTeX or JSON lines"),
    Command("interrupt", "moving", ("escape",), "Interrupt, pause, or clear the filter"),
    Command("next_stage", "moving", ("]",), "Go to the next stage"),
    Command("previous_stage", "moving", ("[",), "Go to the previous stage"),
    Command("next_change", "moving", ("N",), "Go to the next change in the selected membrane"),
    Command(
        "previous_change", "moving", ("P",), "Go to the previous change in the selected membrane"
    ),
    Command("start", "moving", ("home",), "Go to the start"),
    Command("end", "moving", ("end",), "Go to the end, running the model until it halts"),
    Command("faster", "moving", ("+",), "Play faster"),
    Command("slower", "moving", ("-",), "Play slower"),
    Command("membrane", "asking", ("m",), "Select a membrane by label, path or @id"),
    Command("next_pane", "layout_", ("tab",), "Focus the next pane"),
    Command("previous_pane", "layout_", ("shift+tab",), "Focus the previous pane"),
    Command("zoom", "layout_", ("z",), "Give the focused pane the whole screen, or take it back"),
    Command("copy", "layout_", ("Y",), "Copy the text of the focused pane"),
    Command("theme", "layout_", ("t",), "Switch between the dark and the light theme"),
    Command("help", "layout_", ("?",), "Show the keys and the conditions", "help"),
    Command("quit", "saving", ("q", "ctrl+c", "ctrl+q"), "Quit", "quit"),
]
_KEY_NAMES = {"left": "←", "right": "→", "escape": "Esc"}


def key_name(key: str) -> str:
    return key if len(key) == 1 else _KEY_NAMES.get(key, key.title())


def configured_commands() -> list[Command]:
    """The commands, with the keys that `[keys]` in the user's config file gives them."""
    path = os.path.join(memory.config_folder(), "config.toml")
    if not os.path.exists(path):
        return COMMANDS
    try:
        config = tomllib.loads(read_text(path))
        if config.keys() - {"keys"} or not isinstance(config.get("keys", {}), dict):
            raise PstepError("all that it can hold is a table [keys]")
        remapped = {id: _checked_keys(id, keys) for id, keys in config.get("keys", {}).items()}
        taken = [key for keys in remapped.values() for key in keys]
        for key in taken:
            if taken.count(key) > 1:
                raise PstepError(f"the key {key} is given to two commands")
    except tomllib.TOMLDecodeError as error:
        raise PstepError(f"{path}: {error}") from None
    except PstepError as error:
        raise PstepError(f"{path}: {error.message}", hint=error.hint) from None
    return [
        command._replace(
            keys=remapped.get(command.id, tuple(k for k in command.keys if k not in taken))
        )
        for command in COMMANDS
    ]


def _checked_keys(id: str, keys: object) -> tuple[str, ...]:
    known = [command.id for command in COMMANDS]
    if id not in known:
        raise PstepError(f"there is no command {id}", hint=suggest(id, known))
    listed = keys if isinstance(keys, list) else [keys]
    named = {key.value for key in Keys}
    for key in listed:
        last = key.rpartition("+")[2] or key if isinstance(key, str) else ""
        if len(last) != 1 and last not in named and not (last and key_to_character(last)):
            raise PstepError(
                f"{key!r} is not a key, for {id}", hint='Write one like "x", "f5" or "ctrl+n".'
            )
    return tuple("comma" if key == "," else str(key) for key in listed)
