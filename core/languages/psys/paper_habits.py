"""What papers write that means something else here: `#` as an object, and targets on objects."""

import re
from collections.abc import Iterator

from pstep.core.errors import Position, PstepError, Source
from pstep.core.files.text import plain
from pstep.core.model.model import Model
from pstep.core.model.names import Template, listed
from pstep.core.model.rules import by_line
from pstep.core.parsing.trees import Node, last_line

Note = tuple[Position, str]
_HASH = 'For an object of that name, write "#" in quotes.'
SENDING = "Write a -> (b, out) or a -> (b, in_3), with no brackets, under a line like: in 2:"
# Most loads need few of these patterns, so each is compiled only when it is used.
_ARROW = r"->|→|⟶"
_PROSE = r"[^\W\d_]{3,}[,:]? +[^\W\d_]{2,}"
_CLAUSE = r"\b(?:with|unless|separating|if|probability)\b.*"
_REST_OF_RULE = r"^#*(?:[\^_]\S+)?\s*$|\]\s*[_^]"
_TARGET = r"(?:out|here|in(?:[0-9]+|[_,{][\w{}']+)?)"
_MAY_HAVE_TARGET = r"[_{,<]\s*(?:out|here|in)"
_TARGETED = rf"(?i)(?:_|_\{{|,){_TARGET}[}}>]?$"
_SLIPS = (
    (r"\([^(),]+,\s*(in +([0-9]+))\s*\)", "{} is not a target", "Write in_{}."),
    (
        r"\([^(),]+,\s*(?:here|out|in\w*)\s*\)(\^)",
        "a pair has no exponent",
        "It goes on the object: (b^2, out)",
    ),
    (r"^\s*(in +[\w*]+)\s*$", "this block's first line needs a colon", "Write {}:"),
    (
        r"\((?=.*,.*/.*,)(?:[^(),]*,[^(),]*,)?\s*(\w+ *[-+*] *\w+)\s*[,)]",
        "the label {} is computed, so it needs braces",
        "Write {{{}}}.",
    ),
)
"""Slips in the classic notation. Group 1 is the place and fills the message; the last, the hint."""


def _parted(line: str) -> tuple[str, str]:
    """A line's code, and its comment from the `#` on."""
    code = re.match(r'(?:"[^"]*"|[^#])*', line)
    assert code is not None
    return code[0], line[code.end() :]


def swallowed_hashes(source: Source, tree: Node) -> Iterator[Note]:
    """Comments that read like the rest of the rule in front of them."""
    lines = source.text.split("\n")
    for body in tree.find("outer_arrow"):
        number = last_line(body)
        code, comment = _parted(plain(lines[number - 1]))
        follows_arrow = not body.children[1].children and not body.children[2:]
        if comment and _continues_rule(comment[1:], follows_arrow):
            message = f"# starts a comment, so this rule ends before it. {_HASH}"
            yield Position(source, number, len(code) + 1), message


def _continues_rule(comment: str, follows_arrow: bool) -> bool:
    comment = comment.partition(" # ")[0]
    rest = re.sub(_CLAUSE, "", comment)
    if re.search(_ARROW, rest):
        return False
    if re.search(_PROSE, re.sub(r"\[.*\]", "", rest)):
        return follows_arrow and "]_" in rest
    return follows_arrow or bool(re.search(_REST_OF_RULE, rest if rest.strip() else comment))


def targets_as_indices(model: Model) -> Iterator[Note]:
    """Products like `b_out` that no rule reads."""
    if not any(re.search(_MAY_HAVE_TARGET, plain(each.text)) for each in model.recipe.sources):
        return
    suspects = {name for name in model.vocabulary.objects if re.search(_TARGETED, name)}
    if not suspects:
        return
    for region in (region for rule in model.rules for region in rule.regions):
        for name, _ in region.takes + region.promoters + region.inhibitors:
            if isinstance(name, Template):
                suspects = {other for other in suspects if not name.stands_for(other)}
            suspects.discard(name)
    for rules in by_line(model.rules):
        made = (name for rule in rules for region in rule.regions for name, _ in region.products())
        if names := [name for name in made if name in suspects]:
            message = f"the target in {listed(names)} is only part of a name, and sends nothing."
            yield rules[0].position, f"{message} {SENDING}"


def explained(error: PstepError, source: Source) -> PstepError:
    """A syntax error, or in its place the habit that led to it."""
    last = error.position.line if error.position else 0
    for number, line in enumerate(plain(source.text).split("\n")[:last], 1):
        code, comment = _parted(line)
        for pattern, message, hint in _SLIPS if number == last else ():
            if slip := re.search(pattern, code):
                position = Position(source, number, slip.start(1) + 1)
                return PstepError(message.format(slip[1]), position, hint.format(slip.groups()[-1]))
        is_open = code.count("[") > code.count("]")
        hides_bracket = is_open and comment.count("]") > comment.count("[")
        ends_early = number == last and (
            re.search(r"\b(?:with|unless|separating)\s*$", code)
            or (code.strip() and re.search(_ARROW, comment) and not re.search(_ARROW, code))
        )
        if comment and (hides_bracket or ends_early):
            message = "# starts a comment, which hides the rest of this line"
            return PstepError(message, Position(source, number, len(code) + 1), _HASH)
    return error
