"""How a user picks membranes: by label, pattern, path or `@id`, or as `env`."""

from collections.abc import Collection, Mapping

from pstep.core.errors import PstepError
from pstep.core.files.text import plain
from pstep.core.model.names import split_outside_brackets
from pstep.core.model.vocabulary import NamePattern, as_known

ENVIRONMENT = -1
"""The id of the environment."""


class Place:
    """A label matches at any depth. A path starts at an outermost membrane."""

    def __init__(
        self, typed: str, labels: Collection[str], scope: Mapping[str, int] | None = None
    ) -> None:
        self.text = plain(typed).strip()
        self.id: int | None = None
        self._labels = labels
        self.path: list[NamePattern] = []
        label = as_known(typed, labels)
        if label and self.text != "environment" and self.text not in (scope or ()):
            self.path.append(NamePattern(label, labels, scope))
        elif self.text.startswith("@"):
            if not (self.text[1:].isdecimal() and len(self.text) < 20):
                raise PstepError(f"{self.text} is no membrane id", hint="Write one like @17.")
            self.id = int(self.text[1:])
        elif self.text == "environment" or (self.text == "env" and "env" not in labels):
            self.id = ENVIRONMENT
        else:
            for label in split_outside_brackets(self.text, "/"):
                named = str((scope or {}).get(label, label))
                self.path.append(NamePattern(named, labels, scope))

    def checked(self) -> "Place":
        """This place, if the model has every label in it."""
        for label in self.path:
            label.require(self._labels, "no membrane has the label")
        return self
