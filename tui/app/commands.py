"""Every command and optional pane, once: for the keys, the hints, the help and the palette."""

from pstep.tui.app.actions import (
    alternatives,
    branch,
    check,
    compare,
    edit,
    explain,
    explore,
    files,
    layout,
    move,
    origin,
    other_run,
    overview,
    points,
    predict,
    summary,
    trail,
    tutor,
)
from pstep.tui.app.keys import Command, grouped
from pstep.tui.app.panes.carpet import CarpetPane
from pstep.tui.app.panes.diagram import Diagram
from pstep.tui.app.panes.game import GamePane
from pstep.tui.app.panes.plots import Plots
from pstep.tui.app.panes.raster import RasterPane
from pstep.tui.app.panes.source import SourcePane
from pstep.tui.lessons.lesson import Lesson, read_lesson

COMMANDS = [
    *grouped(
        "Step and run",
        Command("next", move.forward, ("n", "right"), "Take a step forward", "next"),
        Command("back", move.back, ("p", "left"), "Take a step back", "back"),
        Command("continue", move.continue_, ("c",), "Continue to the next hit", "continue"),
        Command("reverse", move.reverse, ("r",), "Go back to the last hit", "reverse"),
        Command("break", points.break_, ("b",), "Add a breakpoint", "break"),
        Command("interrupt", move.interrupt, ("escape",), "Interrupt, pause, or clear the filter"),
    ),
    *grouped(
        "Find the cause",
        Command("why", explain.why, ("y",), "Ask why something fired, stays or never came", "why"),
        Command(
            "origin", origin.origin, ("o",), "Show where an object came from, or went", "origin"
        ),
        Command("jump_back", trail.jump_back, ("u",), "Jump back to where why or origin was asked"),
        Command(
            "check",
            check.check,
            ("C",),
            "Show the model's warnings, and the rules that never fired",
        ),
    ),
    *grouped(
        "Watch the run",
        Command(
            "break_on_rule",
            points.on_rule,
            ("B",),
            "Set or remove a breakpoint on the selected rule",
        ),
        Command("watch", points.watch, ("w",), "Add a watch", "watch"),
        Command("plots", Plots, ("W",), "Show or hide the plot of the watches"),
        Command("table", overview.table, ("T",), "List the watches' values, and jump to a step"),
        Command("carpet", CarpetPane, ("R",), "Show or hide the carpet of rules against steps"),
        Command("raster", RasterPane, ("V",), "Show or hide the raster of spikes against steps"),
        Command("timeline_in", overview.zoom_in, (")",), "Zoom the timeline in"),
        Command("timeline_out", overview.zoom_out, ("(",), "Zoom the timeline out"),
    ),
    *grouped(
        "Jump and play",
        Command("go_to", move.go_to, ("g",), "Go to a step, or a stage and a round", "go to"),
        Command("summary", summary.summary, ("I",), "Tell what this run is, and its stages"),
        Command("start", move.start, ("home",), "Go to the start"),
        Command("end", move.end, ("end",), "Go to the end, running the model until it halts"),
        Command("next_stage", move.next_stage, ("]",), "Go to the next stage"),
        Command("previous_stage", move.previous_stage, ("[",), "Go to the previous stage"),
        Command(
            "next_change",
            move.next_change,
            ("N",),
            "Go to the next change in the selected membrane",
        ),
        Command(
            "previous_change",
            move.previous_change,
            ("P",),
            "Go to the previous change in the selected membrane",
        ),
        Command("play", move.play, ("space",), "Play or pause", "play"),
        Command("faster", move.faster, ("+",), "Play faster"),
        Command("slower", move.slower, ("-",), "Play slower"),
    ),
    *grouped(
        "Look at the step",
        Command(
            "diagram", Diagram, ("v",), "Show or hide the nested boxes or the network", "diagram"
        ),
        Command("preview", compare.preview, (">",), "Preview the next step"),
        Command("mark", compare.mark, ("'",), "Mark this step, or remove the mark"),
        Command("since", compare.since, ("K",), "Show all that changed since the marked step"),
        Command("filter", layout.filter_, ("/",), "Filter membranes, objects and rules", "filter"),
        Command("membrane", layout.membrane, ("m",), "Select a membrane by label, path or @id"),
        Command("source", SourcePane, ("l",), "Show or hide the model's source", "source"),
        Command("game", GamePane, ("G",), "Show or hide the game pane, for a game's system"),
    ),
    *grouped(
        "Try something else",
        Command(
            "alternatives",
            alternatives.alternatives,
            ("a",),
            "List what else this step could have done",
            "alternatives",
        ),
        Command("change", branch.change, ("=",), "Change a count or a charge, in a new branch"),
        Command("branches", branch.branches, ("h",), "Switch between branches, or compare two"),
        Command(
            "side_by_side", other_run.side_by_side, ("D",), "Show or hide another run beside this"
        ),
        Command(
            "explore", explore.search, ("x",), "Search every run: results, halting, a condition"
        ),
        Command("edit", edit.edit, ("e",), "Open $EDITOR at the selected rule", "edit"),
    ),
    *grouped(
        "Learn",
        Command("slow_motion", predict.slowly, ("M",), "Show the next step in slow motion"),
        Command(
            "predict", predict.predict, ("Q",), "Predict the next configuration, and have it judged"
        ),
        Command("answer", tutor.answer, (".",), "In a lesson: answer, or go on"),
    ),
    *grouped(
        "Keep and share",
        Command("save", files.save, ("s",), "Save the trace", "save"),
        Command("note", overview.note, ("A",), "Put a note on this step"),
        Command("export", files.export_, ("S",), "Export data, a drawing or a plot"),
        Command("copy", layout.copy, ("Y",), "Copy the text of the focused pane"),
    ),
    *grouped(
        "The screen",
        Command("next_pane", layout.next_pane, ("tab",), "Focus the next pane"),
        Command("previous_pane", layout.previous_pane, ("shift+tab",), "Focus the previous pane"),
        Command(
            "zoom", layout.zoom, ("z",), "Give the focused pane the whole screen, or take it back"
        ),
        Command("theme", layout.theme, ("t",), "Switch between the dark and the light theme"),
        Command("help", layout.help_, ("?",), "Show the keys and the conditions", "help"),
        Command("quit", files.quit_, ("q", "ctrl+q"), "Quit", "quit"),
        Command("abort", files.abort, ("ctrl+c",), "Quit, with exit status 130"),
    ),
]


def open_lesson(wanted: str) -> Lesson:
    """A lesson whose tasks may ask for any of these commands."""
    return read_lesson(wanted, [command.id for command in COMMANDS])
