"""The time column of a contact list: whole numbers, or date-times as Unix seconds."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from ..model.errors import InputError, shown
from ..model.matrix import Ints
from .files import Note
from .numerals import decimal_mark, is_numeral, looks_rounded, whole
from .source import Options

CLOCK = re.compile(
    r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?( ?[AaPp][Mm])?( ?(Z|UTC|GMT|[+-][0-9:]{2,5}))?"
)

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = re.compile(
    r"(?:[A-Za-z]{3,9},? )??([0-9]{1,4}|[A-Za-z]{3,9})([-/. ])([0-9]{1,2}|[A-Za-z]{3,9}),?\2([0-9]{1,4})"
    r"(?:(?:,? +|T)([0-9].*))?"
)
_EPOCH, _NAIVE_EPOCH = datetime(1970, 1, 1, tzinfo=UTC), datetime(1970, 1, 1)


class TimeError(InputError):
    """A bad time, with its place among the words."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position = position


def is_date(word: str) -> bool:
    match = _DATE.fullmatch(word)
    parts = match.group(1, 3) if match else ("",)
    return all(part.isdigit() or part[:3].lower() in _MONTHS for part in parts) and not is_numeral(word)


def times_of(words: list[str], separator: str, options: Options, note: Note) -> Ints:
    """The time that each word spells."""
    if options.time_format is not None:
        pattern = options.time_format
        return _seconds(_each(words, lambda word: _formatted(word, pattern)), note)
    joined = "".join(words)
    if joined.isascii() and joined.isdigit() and all(words) and max(map(len, words)) < 19:
        return np.fromiter(map(int, words), dtype=np.int64, count=len(words))
    if 2 * sum(map(is_date, words[:99])) > len(words[:99]):
        day_first = cache(lambda: _day_first(words, note))
        return _seconds(_each(words, lambda word: _moment(word, day_first)), note)
    mark = options.decimal or decimal_mark(words, separator)
    if rounded := next(filter(looks_rounded, words), None):
        note(f"times such as {rounded} are taken as exact, but look rounded by the program that wrote them")
    return np.array(_each(words, lambda word: _number(word, mark)), dtype=np.int64)


def _each(words: list[str], read: Callable[[str], object]) -> list:
    values: list = []
    try:
        for word in words:
            values.append(read(word))
    except InputError as error:
        raise TimeError(len(values), str(error) if word else "the time is empty") from None
    return values


def _number(word: str, mark: str | None) -> int:
    value = whole(word, mark)
    if value is None:
        raise InputError(f"the time {shown(word)} is not a whole number; for date-times see --time-format")
    return value


def _formatted(word: str, pattern: str) -> datetime:
    try:
        return datetime.strptime(word, pattern)
    except (ValueError, re.error):
        raise InputError(f"the time {shown(word)} does not fit --time-format {shown(pattern)}") from None


def _moment(word: str, day_first: Callable[[], bool | None]) -> datetime:
    try:
        if word[4:5] == "-":
            return datetime.fromisoformat(word)
    except ValueError:
        pass
    match = _DATE.fullmatch(word)
    try:
        if match and is_date(word):
            return datetime.fromisoformat(f"{_iso_date(match, day_first)}T{_iso_clock(match[5] or '0:00')}")
    except InputError:
        raise
    except ValueError:
        pass
    raise InputError(f"{shown(word)} is not a date-time of a known form; describe it with --time-format")


def _iso_date(match: re.Match[str], day_first: Callable[[], bool | None]) -> str:
    first, mark, second, third = match.group(1, 2, 3, 4)
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif len(third) != 4:
        raise InputError(f"{shown(match[0])} has no four-digit year; describe it with --time-format")
    else:
        order = first.isdigit() and (mark == "." or not second.isdigit() or day_first())
        if order is None:
            clock = " %H:%M" + ":%S" * (match[5].count(":") > 1) if match[5] else ""
            raise InputError(
                f"{shown(match[0])} is ambiguous: the day or the month may come first; give --time-format "
                f"'%d{mark}%m{mark}%Y{clock}' or '%m{mark}%d{mark}%Y{clock}'"
            )
        year, month, day = (third, second, first) if order else (third, first, second)
    return (
        f"{year}-{int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1:02}-{int(day):02}"
    )


def _iso_clock(clock: str) -> str:
    if not CLOCK.fullmatch(clock):
        raise ValueError(clock)
    hour, _, rest = clock.upper().replace(" ", "").replace("UTC", "Z").replace("GMT", "Z").partition(":")
    if "M" in rest:
        hour = str(int(hour) % 12 + 12 * ("PM" in rest)) if int(hour) <= 12 else "99"
    return f"{hour:0>2}:{re.sub('[AP]M', '', rest)}"


def _day_first(words: list[str], note: Note) -> bool | None:
    """The order of day and month, where a number above 12 shows it."""
    for word in words:
        if match := re.match(r"([0-9]{1,2})[-/ ]([0-9]{1,2})[-/ ]", word):
            first, second = int(match[1]), int(match[2])
            if max(first, second) > 12:
                note(f"dates have the {'day' if first > 12 else 'month'} first, as {shown(word)} shows")
                return first > 12
    return None


def _seconds(moments: list[datetime], note: Note) -> Ints:
    spans: list[timedelta] = [moment - (_EPOCH if moment.tzinfo else _NAIVE_EPOCH) for moment in moments]
    if any(span.microseconds for span in spans):
        note("fractions of a second were dropped")
    return np.array([span.days * 86400 + span.seconds for span in spans], dtype=np.int64)
