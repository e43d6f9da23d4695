"""The user's own keys, from the config file."""

import os
import tomllib

from textual.keys import Keys, key_to_character

from pstep.core.errors import PstepError, suggest
from pstep.core.text import read_text
from pstep.tui import memory
from pstep.tui.commands import COMMANDS, Command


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
