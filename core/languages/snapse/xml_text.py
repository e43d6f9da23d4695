"""XML as WebSnapse writes it, where a tag is any id that a user typed, and so often ill-formed.

No parser of XML would read that. This one has no way to declare an entity, and so expands none.
"""

import re
import sys
from dataclasses import dataclass, field

from pstep.core import limits
from pstep.core.errors import PstepError, Source, position_at

_MARKUP = re.compile(
    r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(?P<literal>.*?)\]\]>|<(?P<tag>(?![!?])[^<>]+)>|(?P<stray><)",
    re.DOTALL,
)
_ATTRIBUTES = re.compile(r"""\s[\w:.-]+\s*=\s*["'].*""", re.DOTALL)
_REFERENCE = re.compile(r"&(#?\w+);")
_OWN_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


@dataclass
class Element:
    tag: str
    start: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[tuple[str, int]] = field(default_factory=list)
    """Its text, in parts, each with its offset in the file."""

    @property
    def text(self) -> str:
        return "".join(piece for piece, _ in self.pieces)

    def offset_of(self, index: int) -> int:
        """Where a character of its text is in the file."""
        for piece, offset in self.pieces[:-1]:
            if index < len(piece):
                return offset + index
            index -= len(piece)
        return self.pieces[-1][1] + index if self.pieces else self.start


def read_elements(source: Source) -> list[Element]:
    """The outermost elements."""
    opened, at = [Element("", 0)], 0
    for found in _MARKUP.finditer(source.text):
        _add_text(source, opened[-1], at, found.start())
        at, tag = found.end(), found["tag"]
        if found["stray"]:
            raise _stray(source, found.start())
        if found["literal"]:
            opened[-1].pieces.append((found["literal"], found.start("literal")))
        elif tag and len(opened) > 1 and tag.rstrip() == f"/{opened[-1].tag}":
            opened.pop()
        elif tag and tag.startswith("/"):
            expected = f"</{opened[-1].tag}>" if opened[1:] else "the end of the file"
            message = f"expected {expected}, not <{tag}>"
            raise PstepError(message, position_at(source, found.start()))
        elif tag:
            element = Element(_ATTRIBUTES.sub("", tag.removesuffix("/")).rstrip(), found.start())
            opened[-1].children.append(element)
            opened += [] if tag.endswith("/") else [element]
            limits.check("nesting", len(opened))
    if opened[1:]:
        message = f"<{opened[-1].tag}> is never closed"
        raise PstepError(message, position_at(source, opened[-1].start), "Is the file cut short?")
    return opened[0].children


def _stray(source: Source, offset: int) -> PstepError:
    position = position_at(source, offset)
    if found := re.match("<!(DOCTYPE|ENTITY)", source.text[offset : offset + 9].upper()):
        message = f"pstep expands no entities, so it refuses this {found[1]} declaration"
        return PstepError(message, position, "WebSnapse writes none. Remove it.")
    return PstepError("this '<' starts no complete tag", position)


def _add_text(source: Source, element: Element, start: int, end: int) -> None:
    for found in _REFERENCE.finditer(source.text, start, end):
        if (character := _character(found[1])) is None:
            message = f"pstep expands no entities but XML's own, and {found[0]} is not one of them"
            raise PstepError(message, position_at(source, found.start()))
        element.pieces += [(source.text[start : found.start()], start), (character, found.start())]
        start = found.end()
    element.pieces.append((source.text[start:end], start))


def _character(name: str) -> str | None:
    if found := re.fullmatch("#([0-9]{1,8})|#x([0-9a-fA-F]{1,8})", name):
        code = int(found[1]) if found[1] else int(found[2], 16)
        return chr(code) if 0 < code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else None
    return _OWN_ENTITIES.get(name)
