"""Numbers and dates, as browsers and spreadsheets in any country write them."""

# ruff: noqa: RUF001

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal, InvalidOperation

from exchange.model.calendar import FIRST_YEAR, LAST_YEAR
from exchange.model.prices import DOLLAR

# How each month's name starts, without accents, in the languages that write one.
_MONTHS = (
    "jan ene gen sty led oca tam янв січ ιαν",
    "feb fev lut uno sub hel фев лют φεβ",
    "mar maa mrz mrt bre мар бер μαρ",
    "apr avr abr kwi dub nis huh апр кві απρ",
    "may mai mag mei maj kve tou мая маи тра μαι",
    "jun juin giu cze lipn lipan cervn haz kes июн чер ιουν",
    "jul juil lug lip srpnj srpan cervenc tem hei июл лип ιουλ",
    "aug aou ago sie srp agu elo авг сер αυγ",
    "sep set wrz zar eyl syy сен вер σεπ",
    "oct okt ott out paz rij eki lok окт жов οκτ",
    "nov lis kas marr ноя лис νοε",
    "dec dez dic des gru pro ara jou дек гру δεκ",
)
_STARTS = sorted(
    ((start, number) for number, own in enumerate(_MONTHS, 1) for start in own.split()),
    key=lambda each: -len(each[0]),
)
_TIME = re.compile(
    r"(?<!\d)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]\.?\s?m)?", re.IGNORECASE
)
_NUMERIC_DATE = re.compile(
    r"(?<!\d)(\d{1,4})\s*[-/.年년]\s*(\d{1,2})\s*[-/.月월]\s*(\d{1,4})(?!\d)"
)
_SERIAL_DAYS = re.compile(r"[3-7]\d{4}([.,]\d+)?")  # since 1899, as a spreadsheet keeps a date
_CROATIAN_OCTOBER = re.compile(r"(\d\.\s*)listopada")  # with no dot, it is November in Polish
_LONGEST_TO_EXPIRY = timedelta(days=6 * 366)  # as no option is listed for longer
_NOTHING = ("", "-", "--", "n/a", "na", "nan", "null", "none")
_DECORATION = str.maketrans("\u2212", "-", "$'\u2019 \u00a0\u202f")


class Numbers:
    def __init__(self, prices: Iterable[str]) -> None:
        """A table's prices show whether its decimal mark is a comma."""
        marks = [
            found[1] for each in prices if (found := re.search(r"([.,])(\d{1,2}|\d{4,})\s*$", each))
        ]
        self._has_commas = marks.count(",") > marks.count(".")

    def _read(self, text: str) -> Decimal:
        """Raises `ValueError`."""
        text = text.strip().translate(_DECORATION)
        if text.lower() in _NOTHING:
            return Decimal(0)
        grouping, mark = ".," if self._has_commas else ",."
        whole, _, fraction = text.partition(mark)
        if grouping in whole and not re.fullmatch(rf"-?\d{{1,3}}([{grouping}]\d{{3}})+", whole):
            whole, _, fraction = text.partition(grouping)  # a cell that kept the other mark
        try:
            number = Decimal(whole.replace(grouping, "") + f".{fraction}" * bool(fraction))
        except InvalidOperation:
            raise ValueError(f"{text!r} is not a number") from None
        if not number.is_finite() or number.adjusted() > 12:
            raise ValueError(f"{text!r} is out of range")
        return number

    def price(self, text: str) -> int:
        return round(self._read(text) * DOLLAR)

    def size(self, text: str) -> int:
        return round(self._read(text))


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.lower())
    return unicodedata.normalize("NFC", "".join(e for e in letters if not unicodedata.combining(e)))


def readings(text: str) -> list[datetime]:
    """What a date and time may mean: month first, and then day first if that differs."""
    text = text.strip()
    if _SERIAL_DAYS.fullmatch(text):
        seconds = round(Decimal(text.replace(",", ".")) * 86_400)
        return [datetime(1899, 12, 30) + timedelta(seconds=seconds)]
    clock, since_midnight = _TIME.search(text), timedelta()
    if clock:
        hour = int(clock[1]) % 12 + 12 * (clock[4][0] in "pP") if clock[4] else int(clock[1])
        since_midnight = timedelta(hours=hour, minutes=int(clock[2]), seconds=int(clock[3] or 0))
        text = text[: clock.start()] + " " + text[clock.end() :]
    found = []
    for year, month, day in _parts(text):
        try:
            found.append(datetime(year + 2000 * (year < 100), month, day) + since_midnight)
        except ValueError:
            continue
    return [each for each in dict.fromkeys(found) if FIRST_YEAR <= each.year <= LAST_YEAR]


def _parts(text: str) -> list[tuple[int, int, int]]:
    if numeric := _NUMERIC_DATE.search(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)\s*", text):
        first, second, third = map(int, numeric.groups())
        if len(numeric[1]) == 4:
            return [(first, second, third)]
        return [(third, first, second), (third, second, first)]
    words, numbers = re.findall(r"[^\W\d]{3,}", _plain(text)), re.findall(r"\d+", text)[:2]
    months = [next((n for start, n in _STARTS if word.startswith(start)), 0) for word in words]
    numbers.sort(key=len if any(len(each) == 4 for each in numbers) else bool)
    if len(numbers) < 2 or not any(months):
        return []
    return [(int(numbers[1]), next(filter(None, months)), int(numbers[0]))]


def date_before(text: str, first_expiry: date) -> date | None:
    """A download's date. Of two readings, the one that is the shorter time before an expiry."""
    days = [each.date() for each in readings(_CROATIAN_OCTOBER.sub(r"\1oct", text))]
    days = [each for each in days if abs(first_expiry - each) <= _LONGEST_TO_EXPIRY]
    return min(days, key=lambda day: (day > first_expiry, abs(first_expiry - day)), default=None)
