"""Finding the block of numbers in the first lines, and what each of its columns holds."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

from dsp.io.options import ImportOptions
from dsp.io.recording import Notice
from dsp.io.table import MAX_COLUMNS, counted
from dsp.io.text.cells import QUANTITY, Kind, decimal_mark, is_comment, kind_of
from dsp.io.text.dialect import Dialect

_RUN = 5  # lines of data in a row that mark the block
_LOOK = 300  # lines


@dataclass(frozen=True)
class Field:
    """A column to be parsed."""

    index: int
    kind: Kind
    """GAP for a column that is empty as far as was seen."""
    decimal: str = "."
    unit: str = ""
    """For QUANTITY: the unit without its prefix."""


@dataclass
class Layout:
    dialect: Dialect
    first: int
    """The 0-based line where the data start."""
    width: int
    fields: list[Field]
    beside: list[str] = field(default_factory=list)
    """Metadata from the columns beside the data, as lines."""
    tagged: bool = False
    """Whether any line that starts with a word is a header, as in an LVM file."""
    notices: list[Notice] = field(default_factory=list)

    @property
    def filled(self) -> list[int]:
        return [each.index for each in self.fields if each.kind is not Kind.GAP]


class _Lines:
    """The lines as cells, cut only when they are asked for."""

    def __init__(self, lines: list[str], dialect: Dialect, tagged: bool) -> None:
        self.count = len(lines)

        @cache
        def cells(index: int) -> list[str]:
            line = lines[index]
            if not line.strip() or is_comment(line) or (tagged and line[0].isalpha()):
                return []
            return dialect.cells(line)

        self.cells = cells

    def kinds(self, index: int) -> list[Kind]:
        return [kind_of(cell) for cell in self.cells(index)]


def find_layout(lines: list[str], dialect: Dialect, options: ImportOptions) -> Layout:
    tagged = lines[0].startswith("LabVIEW Measurement")
    rows = _Lines(lines[: options.last_line], dialect, tagged)
    lowest = options.first_line - 1 if options.first_line else options.names_line or 0
    core = _core_columns(rows, lowest)
    first, notices = (lowest, []) if options.first_line else _first_data_line(rows, core, lowest)
    seen = sorted(
        {*range(first, min(first + _LOOK, rows.count)), *range(first, rows.count, rows.count // _LOOK + 1)}
    )
    block = [rows.cells(index) for index in seen if _is_data(rows.kinds(index), core, lenient=True)]
    if not block:
        raise ValueError("no rows of numbers were found in it")
    width = max(map(len, block))
    if width > MAX_COLUMNS:
        raise ValueError(f"it has {width:,} columns; the limit is {MAX_COLUMNS:,}")
    columns = [[row[index] if index < len(row) else "" for row in block] for index in range(width)]
    layout = Layout(
        dialect, first, Counter(map(len, block)).most_common(1)[0][0], [], tagged=tagged, notices=notices
    )
    _describe_columns(layout, columns, options.decimal)
    return layout


def _core_columns(rows: _Lines, lowest: int) -> dict[int, Kind]:
    """The columns that hold values in the most common kind of line."""
    shapes: Counter[tuple[tuple[int, Kind], ...]] = Counter()
    for index in range(lowest, rows.count, rows.count // _LOOK + 1):
        kinds = rows.kinds(index)
        if values := tuple((place, kind) for place, kind in enumerate(kinds) if kind.is_value):
            shapes[values] += 1 + 4 * (kinds[0] is not Kind.TEXT) * len(
                values
            )  # "key, 5" lines count for little
    if not shapes:
        raise ValueError("no rows of numbers were found in it")
    return dict(shapes.most_common(1)[0][0])


def _is_data(kinds: list[Kind], core: dict[int, Kind], lenient: bool = False) -> bool:
    inside = [kinds[index] for index in core if index < len(kinds)]
    if lenient:
        return bool(inside) and inside[0] is not Kind.TEXT and any(kind.is_value for kind in kinds)
    timed = all(
        (kinds[index] is kind or kinds[index] is Kind.GAP)
        for index, kind in core.items()
        if kind in (Kind.DATE, Kind.CLOCK) and index < len(kinds)
    )
    values = sum(kind.is_value for kind in inside)
    return (
        timed
        and len(inside) == len(core)
        and inside[0] is not Kind.TEXT
        and values >= max(1, inside.count(Kind.TEXT) + 1)
    )


def _is_header(kinds: list[Kind], core: dict[int, Kind]) -> bool:
    inside = [kinds[index] for index in core if index < len(kinds)]
    return len(inside) == len(core) > 1 and inside.count(Kind.TEXT) > len(inside) / 2


def _first_data_line(rows: _Lines, core: dict[int, Kind], lowest: int) -> tuple[int, list[Notice]]:
    """The start of the first stretch of data, unless a much longer one follows under another heading."""
    stretches: list[list[int]] = [[]]
    headers: list[list[str]] = [[]]
    for index in range(lowest, rows.count):
        kinds = rows.kinds(index)
        if _is_data(kinds, core):
            stretches[-1].append(index)
            if len(stretches[-1]) >= _LOOK:
                break
        elif _is_header(kinds, core) or (Kind.TEXT in kinds and len(stretches[-1]) < 2):
            if not stretches[-1]:
                headers[-1] = rows.cells(index)
            elif rows.cells(index) != headers[-1]:
                stretches.append([])
                headers.append(rows.cells(index))
    longest = max(map(len, stretches))
    if longest == 0:
        raise ValueError("no rows of numbers were found in it")
    chosen = next(
        stretch
        for stretch, following in zip(stretches, [*headers[1:], []], strict=True)
        # A message in the middle of a log is no heading, and does not start a new table.
        if len(stretch) >= longest / 4
        or (len(stretch) >= _RUN and len(following) != len(rows.cells(stretch[0])))
    )
    first = chosen[0]
    if len(chosen) > 3 and _has_numbers_for_names([rows.cells(index) for index in chosen[:20]]):
        text = f"Line {first + 1} was read as the names of the columns, though they are numbers."
        return chosen[1], [Notice("numeric-names", text)]
    # A first row may be short of its last cells, or hold nothing but gaps.
    width = len(rows.cells(first))
    while (
        first > lowest
        and len(above := rows.cells(first - 1)) == width
        and any(above)
        and Kind.TEXT not in rows.kinds(first - 1)
        and not any(cell.startswith("--") for cell in above)
    ):
        first -= 1
    skipped = [
        index
        for index in range(lowest, first)
        if (kinds := rows.kinds(index)) and Kind.TEXT not in kinds and any(kind.is_value for kind in kinds)
    ]
    if not skipped:
        return first, []
    text = (
        f"{counted(len(skipped), 'line')} of numbers above the table, from line {skipped[0] + 1}, "
        "did not fit it and had to be left out."
    )
    return first, [Notice("skipped-lines", text)]


def _has_numbers_for_names(rows: list[list[str]]) -> bool:
    """Whether the first row is ",0,1" or "0,1,2" above numbers of quite another look."""
    head, *rest = rows
    names = head[1:] if head[0] == "" and all(row[0] for row in rest) else head
    if not all(name.isdecimal() and len(name) < 6 for name in names):
        return False
    if len(names) < len(head):
        return True
    if len(names) < 2 or any(int(b) - int(a) != 1 for a, b in pairwise(names)) or int(names[0]) > 1:
        return False
    try:
        times = [float(row[0].replace(",", ".")) for row in rows[:3]]
    except ValueError:
        return False
    continues = times[1] != times[0] and abs((times[2] - times[1]) / (times[1] - times[0]) - 1) < 0.2
    return not continues and not any(cell.lstrip("-").isdecimal() for row in rest for cell in row[1:])


def _describe_columns(layout: Layout, columns: list[list[str]], decimal: str | None) -> None:
    kinds = [[kind_of(cell) for cell in column] for column in columns]
    beside = _side_columns(columns, kinds)
    if beside:
        layout.beside = [
            line
            for cells in zip(*(columns[index] for index in beside), strict=True)
            if (line := "\t".join(cells).strip())
        ]
    numbers = [
        [
            match["number"] if kind is Kind.QUANTITY and (match := re.fullmatch(QUANTITY, cell)) else cell
            for cell, kind in zip(column, own, strict=True)
            if kind in (Kind.NUMBER, Kind.QUANTITY)
        ]
        for column, own in zip(columns, kinds, strict=True)
    ]
    marks = [decimal_mark(cells) for cells in numbers]
    for index, own in enumerate(kinds):
        counts = Counter(kind for kind in own if kind.is_value)
        if index in beside or own.count(Kind.TEXT) > counts.total():
            continue
        kind = counts.most_common(1)[0][0] if counts else Kind.GAP
        if kind is Kind.NUMBER:
            kind = next((rare for rare in (Kind.COMPLEX, Kind.QUANTITY) if counts[rare]), kind)
        mark = decimal or marks[index]
        if mark not in (".", ","):
            mark = _doubtful_mark(layout, numbers[index], marks)
        layout.fields.append(
            Field(index, kind, mark, _base_unit(columns[index]) if kind is Kind.QUANTITY else "")
        )


def _side_columns(columns: list[list[str]], kinds: list[list[Kind]]) -> list[int]:
    """A column of distinct keys that gives out, with the columns of their values."""
    found = []
    for index, (column, own) in enumerate(zip(columns, kinds, strict=True)):
        keys = [cell for cell, kind in zip(column, own, strict=True) if kind is Kind.TEXT]
        if 0 < len(keys) == len(set(keys)) < len(column) and len(keys) == sum(map(bool, column)):
            following = [each for each in (index + 1, index + 2) if each < len(columns)]
            for other in following:
                if any(value and not key for key, value in zip(column, columns[other], strict=True)):
                    break
                found += [index, other]
    return sorted(set(found))


def _doubtful_mark(layout: Layout, cells: list[str], marks: list[str | None]) -> str:
    """The decimal mark of a column whose own numbers do not settle it."""
    proved = {mark for mark in marks if mark in (".", ",")}
    example = next((cell for cell in cells if "," in cell or "." in cell), None)
    if example is None:
        return proved.pop() if len(proved) == 1 else "."
    own = "," if "," in example else "."
    other = "." if own == "," else ","
    if own in proved or (own == "." and not proved):
        return own
    # Small numbers without any mark speak for grouping: 999, then 1,000.
    grouping = (
        other in proved
        or layout.dialect.separator == ","
        or any(len(cell.lstrip("-+")) == 3 for cell in cells)
    )
    digits = example.replace(own, "")
    readings = (digits, example.replace(",", "."))[:: 1 if grouping else -1]
    text = (
        f"“{example}” was read as {readings[0]}; it could also be {readings[1]}. "
        "Set the decimal mark in Import options if so."
    )
    if not any(notice.code == "ambiguous-decimal" for notice in layout.notices):
        layout.notices.append(Notice("ambiguous-decimal", text))
    return other if grouping else own


def _base_unit(cells: list[str]) -> str:
    """The unit that the cells share once prefixes are taken off: "V" for "900 mV" and "1.1 V"."""
    units = {
        match["unit"]
        for cell in cells
        if kind_of(cell) is Kind.QUANTITY and (match := re.fullmatch(QUANTITY, cell))
    }
    shortest = min(sorted(units), key=len)
    if shortest[0] in "pnuµμmkMG" and (
        shortest[1:] in ("s", "V", "A", "W", "Hz", "m")
        or (not shortest[1:] and units != {"m"} and "mm" not in units)
    ):
        return shortest[1:]
    return shortest
