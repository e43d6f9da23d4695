"""Laying out nested membranes: each is as compact as its contents allow, and wider than high."""

from collections.abc import Iterator, Sequence
from math import log, sqrt
from typing import NamedTuple

from pstep.core.drawing.shapes import Box, Caption, Drawing, Shape
from pstep.core.drawing.text import Text, joined, sign
from pstep.core.drawing.widths import Metric, width_of

Paragraph = Sequence[Text]
"""Words, between which a line can break."""
_LINE, _BASELINE = 14, 10
_PADDING, _GAP, _MARGIN, _RADIUS = 6, 7, 4, 7
_STACKED, _BESIDE, _HANGING = 2.5, 2, 12
_NARROWEST, _SMALLEST_BOX = 110, (26, 24)
_COLUMN_WIDTH, _COLUMN_LINES = 300, 26
_ASPECT = 1.6


class Contents(NamedTuple):
    """All that is drawn of one membrane, from its top to its bottom."""

    objects: list[Paragraph]
    rules: list[Paragraph]
    children: list["Contents"]
    remarks: list[Paragraph]
    label: Text = ()
    charge: Text = ()
    copies: int = 1


class Layout:
    def __init__(self, metric: Metric) -> None:
        self._metric = metric

    def page(self, environment: Contents) -> Drawing:
        inside = self.inside(environment, 0)
        width, height = inside.width + 2 * _MARGIN, inside.height + 2 * _MARGIN
        return Drawing(width, height, inside.moved(_MARGIN, _MARGIN))

    def width(self, text: Text) -> float:
        return width_of(text, self._metric)

    def _membrane(self, contents: Contents, depth: int) -> Drawing:
        """Equal membranes are a stack, with their number before it."""
        inside = self.inside(contents, depth + 1)
        width = max(inside.width + 2 * _PADDING, _SMALLEST_BOX[0])
        height = max(inside.height + 2 * _PADDING - 2, _SMALLEST_BOX[1])
        shapes: list[Shape] = []
        behind = min(contents.copies - 1, 2)
        left = top = behind * _STACKED
        if behind:
            number = sign(f"{contents.copies:,}×")
            shapes.append(Caption(0, top + height / 2 + 2, number))
            left += self.width(number) + _BESIDE
        for shift in (_STACKED * n for n in range(behind, -1, -1)):
            shapes.append(Box(left - shift, top - shift, width, height, _RADIUS, depth % 2 == 1))
        shapes += inside.moved(left + (width - inside.width) / 2, top + _PADDING - 1)
        right, bottom = left + width + _BESIDE, top + height
        if contents.charge:
            shapes.append(Caption(right, top + 7, contents.charge))
        shapes.append(Caption(right, bottom, contents.label))
        beside = max(self.width(contents.label), self.width(contents.charge))
        return Drawing(right + beside, bottom + 3, shapes)

    def inside(self, contents: Contents, depth: int) -> Drawing:
        blocks = [*self._columns(contents.rules)]
        blocks += [self._membrane(child, depth) for child in contents.children]
        paragraphs = [*contents.objects, *contents.remarks]
        lengths = [self.width(joined(paragraph)) for paragraph in paragraphs]
        area = sum(lengths) * _LINE + sum((b.width + _GAP) * (b.height + _GAP) for b in blocks)
        least = max([min(max(lengths, default=0), _NARROWEST), *(b.width for b in blocks)])

        def cost(width: float) -> float:
            rows = _rows(blocks, width)
            used = max([min(max(lengths, default=0), width), *map(_row_width, rows)]) + _GAP
            height = _GAP + sum(-(-each // width) for each in lengths) * _LINE
            height += sum(max(block.height for block in row) + _GAP for row in rows)
            return log(used * height) + 0.5 * log(used / height / _ASPECT) ** 2

        ideal = sqrt(area * _ASPECT)
        width = min((max(ideal * 1.1**n, least, 1) for n in range(-4, 10)), key=cost)
        rows = _rows(blocks, width)
        if rows:
            width = max(least, *map(_row_width, rows), min(width, sqrt(sum(lengths) * _LINE * 3)))
        return _stacked(
            [
                self._set(contents.objects, width),
                *map(_side_by_side, rows),
                self._set(contents.remarks, width),
            ]
        )

    def _columns(self, paragraphs: list[Paragraph]) -> Iterator[Drawing]:
        if paragraphs:
            count = -(-len(paragraphs) // _COLUMN_LINES)
            each = -(-len(paragraphs) // count)
            for at in range(0, len(paragraphs), each):
                column = self._set(paragraphs[at : at + each], _COLUMN_WIDTH, _HANGING)
                yield column._replace(width=column.width + _GAP * (count > 1))

    def _set(self, paragraphs: list[Paragraph], width: float, hanging: float = 0) -> Drawing:
        lines: list[tuple[float, list[Text]]] = []
        space = self.width(sign(" "))
        for paragraph in paragraphs:
            end = 0.0
            for number, word in enumerate(paragraph):
                if not number or end + self.width(word) > width + 0.01:
                    end = hanging if number else 0
                    lines.append((end, []))
                lines[-1][1].append(word)
                end += self.width(word) + space
        captions = [
            Caption(indent, _BASELINE + number * _LINE, joined(words))
            for number, (indent, words) in enumerate(lines)
        ]
        used = max((each.x + self.width(each.text) for each in captions), default=0)
        return Drawing(used, len(lines) * _LINE, [*captions])


def _rows(blocks: list[Drawing], width: float) -> list[list[Drawing]]:
    rows: list[list[Drawing]] = []
    end = 0.0
    for block in blocks:
        if not rows or end + block.width > width:
            rows.append([])
            end = 0
        rows[-1].append(block)
        end += block.width + _GAP
    return rows


def _row_width(row: list[Drawing]) -> float:
    return sum(block.width + _GAP for block in row) - _GAP


def _side_by_side(row: list[Drawing]) -> Drawing:
    shapes, x = [], 0.0
    for block in row:
        shapes += block.moved(x, 2)
        x += block.width + _GAP
    return Drawing(_row_width(row), max(block.height for block in row) + 2, shapes)


def _stacked(parts: list[Drawing]) -> Drawing:
    shapes: list[Shape] = []
    y = 0.0
    for part in parts:
        if part.shapes:
            y += _BESIDE * bool(shapes)
            shapes += part.moved(0, y)
            y += part.height
    return Drawing(max(part.width for part in parts), y, shapes)
