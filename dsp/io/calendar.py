"""Calendar arithmetic, and dates that are spread over several columns."""

from dataclasses import replace

import numpy as np

from dsp.arrays import Array
from dsp.io import names
from dsp.io.recording import Notice
from dsp.io.table import Column, Table

DAY = 86400.0
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_FIELDS = (
    {"year", "yr", "yyyy", "yy", "jahr"},
    {"month", "mo", "mon", "mm", "mn", "monat"},
    {"day", "dd", "dy", "tag"},
    {"hour", "hh", "hr", "h", "stunde"},
    {"minute", "min", "mm", "mi", "mn", "m"},
    {"second", "sec", "ss", "s"},
)


def day_numbers(year: Array, month: Array, day: Array) -> Array:
    """Days since 1970-01-01; NaN where there is no such date."""
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("int64").astype("datetime64[M]")
    first, following = (each.astype("datetime64[D]").astype(float) for each in (months, months + 1))
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def past_midnight(seconds: Array, period: float = DAY) -> Array:
    """Clock times that go on counting where the clock starts over, in either direction."""
    known = np.isfinite(seconds)
    if not known.any() or seconds[known].max() > period:
        return seconds
    steps = np.diff(seconds[known])
    direction = 1 if np.count_nonzero(steps > 0) >= np.count_nonzero(steps < 0) else -1
    result = seconds.copy()
    result[known] += direction * period * np.concatenate([[0], np.cumsum(steps * direction < -period / 2)])
    return result


def combined_columns(columns: list[Column]) -> list[Column]:
    """The columns, with a date and its clock time, or year, month and day, joined into one."""
    columns = [_compact_date(column) for column in _joined_fields(columns)]
    result: list[Column] = []
    for column in columns:
        last = result[-1] if result else None
        if last is not None and {last.kind, column.kind} == {"date", "clock"}:
            date, clock = (last, column) if last.kind == "date" else (column, last)
            if not np.nanmax(date.values % DAY, initial=0):
                total = date.values + (
                    clock.values
                    if np.nanmax(clock.values) <= DAY and not np.nanmin(clock.values) < 0
                    else clock.values % DAY
                )
                result[-1] = replace(
                    last,
                    values=total,
                    kind="date",
                    name=f"{last.title} and {column.title}",
                    notices=date.notices,
                )
                continue
        result.append(column)
    return [
        replace(column, values=past_midnight(column.values)) if column.kind == "clock" else column
        for column in result
    ]


def with_months_unfolded(table: Table) -> list[Table]:
    """A row a year with a column a month is one monthly series. Any other columns stay yearly."""
    if len(table.columns) < 13:
        return [table]
    year, months, others = table.columns[0], table.columns[1:13], table.columns[13:]
    are_months = [month.name[:3].lower() for month in months] == _MONTH_NAMES
    if not are_months or not _whole_within(year, 1000, 2200):
        return [table]
    times = (year.values[:, np.newaxis] + (np.arange(12) + 0.5) / 12).ravel()
    values = np.column_stack([month.values for month in months]).ravel()
    text = "The twelve month columns were read as one series; choose the time column to keep them apart."
    notices = [Notice("months", text), *(notice for month in months for notice in month.notices)]
    columns = [
        Column(times, 1, year.name, "year"),
        Column(values, 2, "Monthly", months[0].unit, notices=notices),
    ]
    return [replace(table, columns=columns), *([replace(table, columns=[year, *others])] if others else [])]


def _whole_within(column: Column, low: float, high: float) -> bool:
    values = column.values[:5000]
    if column.kind != "number" or np.iscomplexobj(values):
        return False
    values = values[np.isfinite(values)]
    return values.size > 0 and values.min() >= low and values.max() <= high and not (values % 1).any()


def _compact_date(column: Column) -> Column:
    """Numbers such as 20240131 are dates, if they all can be."""
    if (
        not (column.number == 1 or names.is_time_name(column.name))
        or column.unit
        or not _whole_within(column, 17000101, 22001231)
    ):
        return column
    values = column.values
    days = day_numbers(values // 10000, values // 100 % 100, values % 100)
    return (
        replace(column, values=days * DAY, kind="date", name=column.title)
        if np.array_equal(np.isnan(days), np.isnan(values))
        else column
    )


def _joined_fields(columns: list[Column]) -> list[Column]:
    ranges = ((1000, 2200), (1, 12), (1, 31), (0, 24), (0, 59), (0, 60))
    fields: list[Column] = []
    for place, (words, limits) in enumerate(zip(_FIELDS, ranges, strict=True)):
        named = (
            column for column in columns if column not in fields and column.name.lower().strip("#") in words
        )
        column = next(named, None)
        if column is None and place < len(columns) - 1 and not columns[place].name and len(fields) == place:
            # Without names, a field counts only while the ones before it do not tell the rows apart.
            told_apart = (
                bool(fields) and np.any([np.diff(each.values[:5000]) != 0 for each in fields], axis=0).all()
            )
            column = None if told_apart else columns[place]
        if column is None or not (_whole_within(column, *limits) or (place == 5 and column.name)):
            break
        fields.append(column)
    if len(fields) < 2:
        return columns

    year, month, *rest = (field.values for field in fields)
    name = "the date columns"
    if rest:
        clock = sum(values * size for values, size in zip(rest[1:], (3600, 60, 1), strict=False))
        joined = Column(day_numbers(year, month, rest[0]) * DAY + clock, fields[0].number, name, kind="date")
    else:
        joined = Column(year + (month - 0.5) / 12, fields[0].number, name, "year")

    def is_decimal_year(column: Column) -> bool:
        return (
            column.kind == "number"
            and not np.iscomplexobj(column.values)
            and np.array_equal(np.floor(column.values), year, equal_nan=True)
        )

    others = [column for column in columns if column not in fields and not is_decimal_year(column)]
    return sorted([joined, *others], key=lambda column: column.number)
