"""Finding the sampling and the units in the free text around the data."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from dsp.io.names import axis_unit, is_unit, tidy_unit

_GAP = r"[\s_.-]*"
_SAMPLING = rf"(?:sampl(?:e|ing)|samp|scan|acq(?:uisition)?|data|log(?:ging)?){_GAP}"
# The short keys must stand alone, or "Heart rate" and "Baud rate" would match.
_ALONE = r"(?:^|(?<=[,;\t\"'#%/{(|])|(?<=[\d]\s)|(?<=\s\s))\s*"
_RATE = (
    rf"{_SAMPLING}(?:rate|freq(?:uency)?)|sampled{_GAP}at|samples{_GAP}per{_GAP}sec(?:ond)?|"
    rf"abtast(?:rate|frequenz)|\b(?:fs|sfreq|srate)|{_ALONE}(?:rate|sr|sps)"
)
_INTERVAL = (
    rf"{_SAMPLING}(?:interval|period|spacing|step)|time{_GAP}(?:step|interval|increment|resolution)|delta{_GAP}[xt]"
    rf"|\b(?:wf|[xt]){_GAP}(?:inc(?:r|rement)?|spacing|delta|step)|h(?:orizontal)?{_GAP}(?:resolution|interval)"
    rf"|abtast(?:intervall|zeit)|\b(?:dt|Δt)|{_ALONE}(?:interval|increment|ts|sample{_GAP}time)"
)
_START = rf"\b[xt]{_GAP}(?:0|zero|origin|org|start)|wf_start_offset|{_ALONE}start(?:{_GAP}time)?"
_KEY_UNIT = (
    r"(?:\s*[(\[](?P<bracketed>[^)\]]{1,12})[)\]]|(?:[_ ]|\s*/\s*|\sin\s)(?P<suffixed>[kMG]?hz|[munµ]?s|"
    r"sec)\b)?"
)
_LINK = r"(?P<link>[\s:=,;|\"']*)(?:(?:is|of)\s)?(?:ch\w*\s?\d:\s*)?"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_X_UNIT = re.compile(
    rf"\b(?:h(?:orizontal)?|x|time|wf_x){_GAP}units?(?:_label|_string)?[\s:=,;\"']+([^\s,;\"']+)",
    re.IGNORECASE,
)
_Y_UNIT = re.compile(
    rf"(?:\b(?:v(?:ertical)?|y){_GAP}|{_ALONE})units?(?:_label|_string)?\"?\s*[:=,;\t ](.*)", re.IGNORECASE
)
_LABELS = re.compile(rf"{_ALONE}(?:source|labels?|trace{_GAP}name)\"?\s*[:=,;\t](.*)", re.IGNORECASE)
_PER_SECOND = re.compile(r"([kKmMG]?)(?:(?i:hz|sa/s|s/s|sps|samples?/s(?:ec(?:ond)?)?|fps)|/s|1/s)")
_LONGEST_LINE = 4000


@dataclass
class Metadata:
    """The lists hold one entry for all channels, or one a channel."""

    intervals: list[float] = field(default_factory=list)
    time_unit: str = "s"
    start: float = 0.0
    axis_unit: str = ""
    """The unit of a time column that names none."""
    units: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)


def is_metadata(line: str) -> bool:
    return read_metadata([line]) != Metadata()


def read_metadata(lines: Iterable[str], separator: str = "", decimal: str = ".") -> Metadata:
    """The first statement of each kind counts."""
    found, texts = Metadata(), [line[:_LONGEST_LINE].strip("#% \t") for line in lines]
    for text in texts:
        if not found.axis_unit and (match := _X_UNIT.search(text)) and axis_unit(match[1]):
            found.axis_unit = match[1]
        elif not found.units and (match := _Y_UNIT.search(text)):
            found.units = [tidy_unit(cell) for cell in _listed(match[1]) if len(cell) <= 12]
        if not found.labels and (match := _LABELS.search(text)):
            found.labels = _listed(match[1])

    base, size = axis_unit(found.axis_unit) or ("s", 1.0)
    for keys in (_INTERVAL, _RATE):
        for numbers, unit in _statements(keys, texts, separator, decimal):
            rate, own = _PER_SECOND.fullmatch(unit), axis_unit(unit)
            if not all(0 < number < math.inf for number in numbers) or (is_unit(unit) and not (rate or own)):
                continue
            if rate or (keys == _RATE and not (own and own[0] == "s")):
                multiplier = (
                    {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3}.get(rate[1], 1.0) if rate else 1.0
                )
                multiplier = 1e6 if unit == "mhz" else multiplier
                found.intervals, found.time_unit = [1 / (number * multiplier) for number in numbers], "s"
            else:
                found.time_unit, factor = own or (base, size)
                found.intervals = [number * factor for number in numbers]
            break
        if found.intervals:
            break
    for numbers, unit in _statements(_START, texts, separator, decimal):
        start = numbers[0] * (axis_unit(unit) or (base, size))[1]
        found.start = start if math.isfinite(start) else 0.0
        break
    return found


def _listed(text: str) -> list[str]:
    cells = (
        re.sub(r"^(?:=|ch\w*\s?\d:)", "", cell.strip(), flags=re.IGNORECASE).strip(" \"'")
        for cell in re.split(r"[,;\t]", text)
    )
    return [cell for cell in cells if cell]


def _statements(
    keys: str, texts: list[str], separator: str, decimal: str
) -> Iterable[tuple[list[float], str]]:
    """For each "key: number unit", the numbers (one a channel, if there are several) and the unit."""
    pattern = re.compile(rf"(?:{keys}){_KEY_UNIT}{_LINK}(?P<rest>[-+.]?\d.*)", re.IGNORECASE)
    for text in texts:
        if not (match := pattern.search(text)) or not (match["link"] or match["bracketed"]):
            continue
        rest = match["rest"]
        if "," not in match["link"] or match["link"].endswith(
            '"'
        ):  # so a comma here may be part of the number
            if decimal == "." and (grouped := re.match(r"[1-9]\d{0,2}(?:,\d{3})+(?![\d,])", rest)):
                rest = grouped[0].replace(",", "") + rest[grouped.end() :]
            elif decimal == "," and (grouped := re.match(r"[1-9]\d{0,2}(?:\.\d{3})+(?=,|\s*Hz)", rest)):
                rest = (grouped[0].replace(".", "") + rest[grouped.end() :]).replace(",", ".", 1)
            elif "." not in re.split(r"[\s;]", rest)[0]:
                rest = re.sub(r"(?<=\d),(?=\d)", ".", rest)
        rest = re.sub(r"^(\d{1,3})[ \u00a0\u202f'](\d{3})\b", r"\1\2", rest)
        value = re.match(
            rf"({_NUMBER})(?:(?=[/:-]\d|\.\d)(?P<more>.)|[\s,;\"]*(?P<unit>[^\W\d][\w/]*|1?/s)?)", rest
        )
        if value is None:
            continue
        if value["more"]:  # a date or a clock time, unless it is a fraction such as 1/256
            if fraction := re.fullmatch(r"1/([1-9]\d*)\s*(\w*)", rest):
                yield [1 / float(fraction[1])], fraction[2]
            continue
        cells = [cell.strip(' "') for cell in rest.split(separator)] if separator.strip(" ") else []
        numbers = [float(cell) for cell in cells if re.fullmatch(_NUMBER, cell)]
        if len(numbers) != sum(map(bool, cells)) or not numbers:
            numbers = [float(value[1])]
        unit = value["unit"] or ""
        known = _PER_SECOND.fullmatch(unit) or is_unit(unit)
        if unit in ("k", "K", "M"):
            unit, known = unit + "Hz", True
        yield numbers, unit if known else match["bracketed"] or match["suffixed"] or ""
