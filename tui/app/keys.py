"""A command of the debugger, and the names of its keys."""

from collections.abc import Callable
from typing import NamedTuple

from textual.binding import Binding

_KEY_NAMES = {"left": "←", "right": "→", "escape": "Esc"}


class Command(NamedTuple):
    id: str
    """What the user calls it in the config file, and a lesson in `use`."""
    action: Callable[..., object]
    """A function in `actions`, or the class of a pane to show and hide."""
    keys: tuple[str, ...]
    help: str
    hint: str = ""


def key_name(key: str) -> str:
    return key if len(key) == 1 else _KEY_NAMES.get(key, key.title())


def textual_name(key: str) -> str:
    """Textual has a name for each key that types a sign, and reads a comma as a separator."""
    return "comma" if key == "," else next(iter(Binding.make_bindings([(key, "")]))).key
