"""The user's own keys, from the config file."""

import os
import re
import tomllib

from textual.keys import Keys, key_to_character

from pstep.core.errors import PstepError, suggest
from pstep.core.files.text import read_text
from pstep.tui import user_state
from pstep.tui.app.commands import COMMANDS
from pstep.tui.app.keys import Command, textual_name

_MODIFIERS = {"ctrl", "shift", "alt", "meta", "super", "hyper"}
_NAMED = {key.value for key in Keys if key.value.isalnum()}
_SPELLINGS = {
    **{"←": "left", "→": "right", "↑": "up", "↓": "down", " ": "space", "esc": "escape"},
    **{"pgup": "pageup", "pgdn": "pagedown", "return": "enter", "del": "delete", "ins": "insert"},
}
_UNAVAILABLE = {
    "ctrl+p": "it opens the command palette",
    "ctrl+h": "terminals send it as Backspace",
    "ctrl+i": "terminals send it as Tab",
    "ctrl+m": "terminals send it as Enter",
    "ctrl+left_square_bracket": "terminals send it as Esc",
}


def configured_commands() -> list[Command]:
    """The commands, with the keys that `[keys]` in the user's config file gives them."""
    path = os.path.join(user_state.config_folder(), "config.toml")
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
    return tuple(dict.fromkeys(_checked_key(id, key) for key in listed))


def _checked_key(id: str, spelled: object) -> str:
    key = _key(spelled) if isinstance(spelled, str) else None
    if key is None:
        raise PstepError(
            f"{spelled!r} is not a key, for {id}", hint='Write one like "x", "F5" or "Ctrl+N".'
        )
    if key in _UNAVAILABLE:
        raise PstepError(f"{spelled} cannot be the key for {id}: {_UNAVAILABLE[key]}")
    return "comma" if key == "," else key


def _key(spelled: str) -> str | None:
    """Textual's name for a key, from that name or from the way that the screen spells it."""
    *held, last = re.split(r"\s*\+\s*(?=.)", spelled) if len(spelled) > 1 else [spelled]
    modifiers = {modifier.lower() for modifier in held}
    last = last if len(last) == 1 else last.lower()
    last = _SPELLINGS.get(last, last)
    if not modifiers <= _MODIFIERS:
        return None
    if last not in _NAMED:
        character = key_to_character(last) if len(last) > 1 else last
        if not (character and character.isprintable()):
            return None
        if not modifiers:
            return character
        if modifiers == {"shift"}:
            return character.upper() if character.isalpha() else None
        last = textual_name(character.lower())
    return "+".join([*sorted(modifiers), last])
