"""A command of the debugger, and the names of its keys."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from textual.binding import Binding

_KEY_NAMES = {"left": "←", "right": "→", "escape": "Esc"}
_PALETTE = "Ctrl+P"
_in_use: dict[str, tuple[str, ...]] = {}
"""Each command's keys. A process has one app, and so one keymap."""


class Command(NamedTuple):
    id: str
    """What the user calls it in the config file, and a lesson in `use`."""
    action: Callable[..., object]
    """A function in `actions`, or the class of a pane to show and hide."""
    keys: tuple[str, ...]
    help: str
    hint: str = ""
    group: str = "More"
    """The task that the help lists it under."""


def grouped(group: str, *commands: Command) -> list[Command]:
    return [command._replace(group=group) for command in commands]


def use_keys(commands: Iterable[Command]) -> None:
    _in_use.clear()
    _in_use.update((command.id, command.keys) for command in commands)


def key_of(id: str) -> str:
    """The user's key for a command, to name in a message. One without a key is in the palette."""
    return key_name(_in_use[id][0]) if _in_use.get(id) else _PALETTE


def silent_key_of(id: str) -> str | None:
    """The user's key for a command, if it has one that types nothing."""
    silent = (key for key in _in_use.get(id, ()) if len(key) > 1 and key != "space")
    return next(map(key_name, silent), None)


def with_keys(text: str, are_silent: bool = False) -> str:
    """A lesson's text, with the user's key in place of each `{key:next}` and the like."""

    def key(match: re.Match[str]) -> str:
        if match[1] not in _in_use:
            return match[0]
        return (are_silent and silent_key_of(match[1])) or key_of(match[1])

    return re.sub(r"\{key:(\w+)\}", key, text)


def key_name(key: str) -> str:
    return key if len(key) == 1 else _KEY_NAMES.get(key, key.title())


def textual_name(key: str) -> str:
    """Textual has a name for each key that types a sign, and reads a comma as a separator."""
    return "comma" if key == "," else next(iter(Binding.make_bindings([(key, "")]))).key
