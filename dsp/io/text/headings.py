"""Reading names and units from the lines above the data."""

import re
from dataclasses import dataclass, field

from dsp.io import names
from dsp.io.metadata import is_metadata
from dsp.io.text.cells import Kind, kind_of, split
from dsp.io.text.layout import Layout

_MOST_ROWS = 5


@dataclass
class Headings:
    names: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    line: int = 0
    """The line of the names, from 1; 0 if there is none."""
    extras: list[str] = field(default_factory=list)
    """Metadata that stand to the right of the names, with their values below."""


def read_headings(above: list[str], layout: Layout, names_line: int | None) -> Headings:
    """`above` holds the lines before the data."""
    if names_line == 0:
        return Headings()
    if layout.dialect.labels and names_line is None and any(labels := layout.dialect.headings()):
        return Headings(dict(enumerate(labels)))
    rows = (
        _aligned_rows(above, layout)
        if names_line is None
        else {
            index: _cells(above[index], layout)
            for index in range(names_line - 1, min(names_line + 1, len(above)))
        }
    )
    filled = layout.filled
    unit_lines = [
        index for index, cells in rows.items() if _are_units(cells, filled) and index + 1 != names_line
    ]
    others = [index for index in rows if index not in unit_lines]
    if unit_lines and names_line is None:
        others = [index for index in others if index < max(unit_lines)] or others
        # Above "Second,Volt" a two-column file may have any "key,value" line.
        if (
            others
            and len(filled) == 2
            and not _may_name_axis(rows[max(others)][filled[0]])
            and names.axis_unit(rows[max(unit_lines)][filled[0]])
            and len(above) > 2
        ):
            others = []
    if (
        len(rows) == 1
        and unit_lines
        and not names.axis_unit(rows[unit_lines[0]][filled[0]])
        and max(map(len, rows[unit_lines[0]])) < 3
    ):
        others, unit_lines = unit_lines, []  # a lone "V,A" or "T,N" is as likely names

    headings = Headings()
    if unit_lines:
        headings.units = {index: names.tidy_unit(cell) for index, cell in enumerate(rows[max(unit_lines)])}
    if others:
        line = names_line - 1 if names_line else max(others)
        headings.line, headings.names = line + 1, _with_groups(rows[line], rows.get(line - 1), filled)
        below = rows.get(line + 1, [])
        headings.extras = [
            f"{key}\t{value}" for key, value in list(zip(rows[line], below, strict=False))[filled[-1] + 1 :]
        ]
    return headings


def _may_name_axis(cell: str) -> bool:
    return (
        len(cell) <= 1
        or names.is_time_name(cell)
        or names.is_position_name(cell)
        or names.is_counter_name(cell)
    )


def _cells(line: str, layout: Layout) -> list[str]:
    text = re.sub(r"^\s*(?:#+|%+|//+|!)(?![,;\t])[ ]*(?:(?i:columns|fields):\s*)?", "", line)
    width = layout.filled[-1] + 1
    separator = layout.dialect.separator
    if separator != " " and not layout.dialect.labels:
        cells = split(text, separator)
        if len(cells) >= width:
            return cells
    # Names may hold spaces, or be separated otherwise than the data.
    for pattern in (r"\t+", r"\s{2,}", r"\s+(?![(\[/])(?<!/ )", r"\s*[,;]\s*"):
        if len(cells := re.split(pattern, text.strip())) == width:
            return [cell.strip('"') for cell in cells]
    cells = split(text, separator)
    return cells if separator != " " or len(cells) == width else []


def _aligned_rows(above: list[str], layout: Layout) -> dict[int, list[str]]:
    """The lines just above the data that have a cell for each column, by 0-based line."""
    rows: dict[int, list[str]] = {}
    filled, strays = layout.filled, 0
    for index in reversed(range(len(above))):
        line = above[index]
        if not re.search(r"[^\s,;|\"#=*_-]", line):
            continue
        cells = _cells(line, layout)
        own = [cells[column] for column in filled if column < len(cells)]
        if len(own) < len(filled) or not _could_be_headings(own, "\t".join(cells[: filled[-1] + 1])):
            strays += 1
            if rows or strays > 3 or len(filled) < 2:
                break
            continue
        rows[index] = cells
        if len(rows) == _MOST_ROWS:
            break
    return rows


def _could_be_headings(cells: list[str], line: str) -> bool:
    if not any(cells) or (is_metadata(line) and not _are_units(cells, list(range(len(cells))))):
        return False
    values = [cell for cell in cells if kind_of(cell).is_value]
    if len(cells) == 1:
        return not values and len(cells[0]) <= 60 and not re.search(r"[:=]\s*\S", cells[0])
    if len(cells) == 2 and values and cells[0]:  # "Points,1000" is metadata, "x-axis,1" is not
        return (values[0].isdecimal() and int(values[0]) <= 16) or (
            _may_name_axis(cells[0])
            and kind_of(cells[1]) is Kind.NUMBER
            and not names.is_counter_name(cells[0])
        )
    return (
        sum(map(bool, cells)) >= len(cells) - 1 - len(cells) // 3
        and not any(kind_of(cell) in (Kind.DATE, Kind.CLOCK) for cell in values)
        and (len(cells) > 2 or bool(cells[1]))
    )


def _are_units(cells: list[str], filled: list[int]) -> bool:
    own = [cells[index] for index in filled if index < len(cells) and cells[index]]
    units = [cell for cell in own if names.is_unit(cell) or cell[0] + cell[-1] in ("()", "[]")]
    named = any(names.is_time_name(cell) and cell not in units for cell in own)
    if not own or named:
        return False
    # "s, furlong" is a row of units, and "millis, value" one of names.
    starts_with_symbol = own[0] in ("s", "ms", "us", "µs", "ns", "sec", "min") and all(
        len(cell) <= 4 for cell in own
    )
    return len(units) > len(own) / 2 or starts_with_symbol


def _with_groups(cells: list[str], upper: list[str] | None, filled: list[int]) -> dict[int, str]:
    """The names; those that repeat take the heading of their group from the row above."""
    own = [cells[index] for index in filled if index < len(cells)]
    result, group = dict(enumerate(cells)), ""
    if upper and len(set(own)) < len(own):
        for index, (name, heading) in enumerate(zip(cells, upper, strict=False)):
            group = heading or group
            if group and own.count(name) > 1:
                result[index] = f"{group} {name}"
    return result
