"""Which columns of a table are time, and in what unit."""

import math
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from dsp.arrays import Array
from dsp.io import names
from dsp.io.calendar import combined_columns
from dsp.io.options import ImportOptions
from dsp.io.recording import Notice
from dsp.io.table import Column, Table

_GLANCE = 5000  # rows that decide what kind of column this is
_EPOCHS = {"seconds": 1.0, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}


class Rank(IntEnum):
    """How sure it is that a column is the time; the highest wins."""

    COUNTER = 1
    RISING = 2
    COARSE = 3
    NAMED = 4
    CALENDAR = 5
    WITH_UNIT = 6


@dataclass(eq=False)
class Clock:
    """A time column: its values times `size` are in `unit`."""

    column: Column
    rank: Rank
    unit: str = "s"
    size: float = 1.0
    from_first: bool = False
    """Whether its zero is of no interest, as for dates."""
    notices: list[Notice] = field(default_factory=list)


def assign_clocks(table: Table, options: ImportOptions) -> list[tuple[Column, Clock | None]]:
    """Each signal column with the time column that belongs to it."""
    wanted = _chosen_column(table, options.time_column)
    columns = (
        table.columns
        if options.time_column == "none" or (wanted and wanted.kind == "number")
        else combined_columns(table.columns)
    )
    ranks = {
        column: rank for place, column in enumerate(columns) if (rank := _rank(column, place, columns, table))
    }
    if options.time_column == "none":
        return [(column, None) for column in columns if column.kind == "number"]
    if wanted is not None:
        # A date and a clock column have become one, under the number of the first.
        wanted = min(
            columns,
            key=lambda column: (
                (column.kind == "number") * (column is not wanted) * 1e9 + abs(column.number - wanted.number)
            ),
        )
        chosen = _clock(wanted, Rank.NAMED, table, options)
        return [(column, chosen) for column in columns if column is not wanted and column.kind == "number"]
    if len(ranks) == len(columns) and columns[-1].kind == "number":
        del ranks[columns[-1]]  # Something has to be the signal.

    signals = [column for column in columns if column not in ranks]
    if not ranks:
        return [(column, None) for column in signals]
    best = max(ranks, key=lambda column: ranks[column])
    # Runs side by side: a time column as good as the best one takes over for the columns after it.
    clocks = {
        column: _clock(column, rank, table, options) for column, rank in ranks.items() if rank == ranks[best]
    }
    pairs: list[tuple[Column, Clock | None]] = []
    current, fresh = clocks[best], False
    for column in columns:
        if column in clocks and not fresh and table.ordered:
            current, fresh = clocks[column], True
        elif column in signals:
            pairs.append((column, current))
            fresh = False
    # What stands before the time column is rarely what was measured.
    return sorted(pairs, key=lambda pair: table.ordered and pair[0].number < best.number)


def _chosen_column(table: Table, key: str | None) -> Column | None:
    if key is None or key == "none":
        return None
    for matches in (
        lambda column: key in (column.title, column.heading),
        lambda column: key == str(column.number),
        lambda column: column.title.casefold().startswith(key.casefold()),
    ):
        if found := next(filter(matches, table.columns), None):
            if np.iscomplexobj(found.values):
                raise ValueError(f"the column {found.title!r} is complex and cannot be the time")
            return found
    raise ValueError(
        f"there is no column {key!r}; there are {', '.join(column.title for column in table.columns)}"
    )


def _glance(column: Column) -> Array:
    values = column.values[:_GLANCE]
    return values[np.isfinite(values)]


def _rank(column: Column, place: int, columns: list[Column], table: Table) -> Rank | None:
    values = _glance(column)
    if np.iscomplexobj(values):
        return None
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    repeats = rises + falls < 0.9 * steps.size
    if column.kind != "number":
        return Rank.COUNTER if steps.size and not rises + falls else Rank.COARSE if repeats else Rank.CALENDAR
    unit = names.axis_unit(column.unit)
    timed = unit is not None and unit[0] in ("s", "day", "year")
    named = names.is_time_name(column.name) and (unit is not None or not names.is_unit(column.unit))
    if len(columns) == 1 or values.size < 2:
        return Rank.NAMED if len(columns) > 1 and place == 0 and (named or timed) else None
    one_way = rises + falls > 0 and min(rises, falls) <= 0.1 * (rises + falls)
    even = (
        steps.size > 1
        and steps[0] != 0
        and np.mean(np.abs(steps / np.median(steps[steps != 0]) - 1) < 0.02) > 0.9
    )
    counts = np.mean(steps == 1) >= 0.7 and bool(np.all(values == np.round(values)))

    if named or (timed and (place == 0 or even or not column.name)):
        if not one_way:
            # Rows out of order. A bare "T" that wanders is a temperature.
            shuffled = (
                place == 0
                and (timed or len(column.name) > 1 or column.name == "t")
                and np.unique(values).size > 0.9 * values.size
            )
            return Rank.NAMED if shuffled else None
        if (
            column.name.startswith("T")
            and names.words(column.name) == ["t"]
            and not (timed or even or place == 0)
        ):
            return None
        if counts and unit is None and table.metadata.intervals:
            return Rank.COUNTER
        return Rank.COARSE if repeats else Rank.WITH_UNIT if timed else Rank.NAMED
    if counts and not _are_years(values, column) and not (unit and unit[0] == "m"):
        labelled = names.is_counter_name(column.name) or (unit is not None and unit[0] == "sample")
        return (
            Rank.COUNTER
            if labelled
            or (one_way and not column.unit and (place == 0 or not column.name) and place < len(columns) - 1)
            else None
        )
    if not one_way:
        return None
    if place == 0 and table.ordered:
        strict = not repeats and (values.size >= 20 or not column.name)
        axis_like = not column.name or names.is_position_name(column.name)
        if (even or (strict and rises > falls) or (axis_like and rises > 20 and not falls)) and (
            axis_like or not table.metadata.intervals
        ):
            return Rank.RISING if even or axis_like or not column.unit else None
    elif (
        even
        and place < len(columns) - 1 + (not table.ordered)
        and (not column.name or names.is_position_name(column.name))
    ):
        return Rank.RISING
    elif (
        not column.name
        and place == 1
        and len(columns) > 2
        and not repeats
        and np.all(np.diff(_glance(columns[0])) == 1)
    ):
        return Rank.RISING  # uneven times after a row counter
    return None


def _are_years(values: Array, column: Column) -> bool:
    plain = not column.name or "date" in names.words(column.name)
    steps = np.diff(values)
    return (
        plain
        and values.size > 2
        and values.min() >= 1600
        and values.max() <= 2200
        and 1 / 400 < np.median(np.abs(steps)) <= 1.001
    )


def _clock(column: Column, rank: Rank, table: Table, options: ImportOptions) -> Clock:
    clock = Clock(column, rank, notices=list(column.notices))
    if column.kind != "number":
        return replace(clock, from_first=True)
    values, stated = _glance(column), table.metadata
    given = names.axis_unit(options.time_unit or "")
    if rank == Rank.COUNTER and not given:
        return replace(clock, unit="sample")
    middle = abs(float(np.median(values))) if values.size else 0.0
    epoch = next((name for name, size in _EPOCHS.items() if 6e8 < middle * size < 4e9), None)
    if (
        unit := given
        or names.axis_unit(column.unit)
        or (None if column.unit else names.axis_unit(stated.axis_unit))
    ):
        return replace(
            clock, unit=unit[0], size=unit[1], from_first=unit[0] == "s" and middle * unit[1] > 6e8
        )

    def assumed(unit: str, size: float, reading: str) -> Clock:
        text = (
            f"{column.title} has no known time unit; it was read as {reading}. "
            "Import options can change that."
        )
        return replace(
            clock, unit=unit, size=size, notices=[*clock.notices, Notice("time-unit-assumed", text)]
        )

    if stated.intervals and values.size > 1 and (step := abs(values[-1] - values[0]) / (values.size - 1)):
        thousands = math.log10(stated.intervals[0] / step) / 3
        if abs(thousands - round(thousands)) < 0.01:
            return replace(
                clock, unit=stated.time_unit, size=1000.0 ** round(thousands), from_first=bool(epoch)
            )
    if column.unit and not names.is_time_name(column.name):
        text = f"{column.title} was taken as the axis, so frequencies are per {column.unit}."
        return replace(clock, unit=column.unit, notices=[Notice("other-axis", text)])
    if epoch and np.ptp(values) < 0.5 * middle:
        return replace(assumed("s", _EPOCHS[epoch], f"Unix time in {epoch}"), from_first=True)
    if _are_years(values, column):
        return assumed("year", 1.0, "years")
    said = {word for other in table.columns for word in names.words(other.name)}
    if (2.3e6 < middle < 2.6e6 and said & {"mag", "magnitude", "flux", "rv"}) or (
        15e3 < middle < 8e4 and said & {"mag", "magnitude", "flux", "rv", "date"}
    ):
        return assumed("day", 1.0, "a count of days, such as the Julian date")
    whole = bool(np.all(values == np.round(values)))
    return assumed("s", 1.0, "seconds, though whole numbers are often milliseconds" if whole else "seconds")
