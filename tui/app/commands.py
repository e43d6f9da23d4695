"""Every command of the debugger, once: for the keys, the hints, the help and the palette."""

from typing import NamedTuple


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
    Command("slow_motion", "teaching", ("M",), "Show the next step in slow motion"),
    Command("predict", "teaching", ("Q",), "Predict the next configuration, and have it judged"),
    Command("answer", "teaching", (".",), "In a lesson: answer, or go on"),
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
    Command("quit", "saving", ("q", "ctrl+q"), "Quit", "quit"),
    Command("abort", "saving", ("ctrl+c",), "Quit, with exit status 130"),
]
_KEY_NAMES = {"left": "←", "right": "→", "escape": "Esc"}


def key_name(key: str) -> str:
    return key if len(key) == 1 else _KEY_NAMES.get(key, key.title())
