"""The demo venue's file, with option chains that suit the date it starts on."""

import json
from datetime import date, timedelta
from importlib.resources import files
from string import Template
from typing import NamedTuple

from exchange.model.calendar import is_trading_day, to_eastern
from exchange.model.editions import FILINGS

_STRIKES = {"XYZ": range(44, 57, 2), "ABC": range(65, 96, 5), "QRS": range(17, 24)}
_FRIDAY = 4
_FIX_SESSION = """[[sessions]]
firm = "DEMO"
protocol = "fix"
username = "DEMO"
sub_id = "0004"
password = "DEMO"

"""


class Market(NamedTuple):
    """What differs from one written venue to another, in TOML."""

    background: str
    classes: str
    underlyings: list[str]
    units: int = 1
    series_file: str = ""


def demo_venue(start: int, edition: str | None = None, strict: bool = False) -> str:
    moment = to_eastern(start)
    near = monthly_expiry(moment.date() + timedelta(days=21))
    far = monthly_expiry(near + timedelta(days=45))
    chains = {
        root: _chain(root, root, near, strikes) + _chain(root, f"{root[:2]}2", far, strikes)
        for root, strikes in _STRIKES.items()
    }
    background, classes = _template("demo_market.toml").substitute(chains).split("---\n")
    return venue_text(Market(background, classes, list(_STRIKES), 2), start, edition, strict)


def venue_text(market: Market, start: int, edition: str | None, strict: bool) -> str:
    """The demo's firms and sessions, around any market."""
    edition = edition or FILINGS.name
    appointments = json.dumps(market.underlyings)
    third = f'[[firms]]\nid = "MMCC"\nappointments = {appointments}\n\n'
    return _template("demo.toml").substitute(
        edition=f'"{edition}"',
        strict=f"{str(strict).lower():5}",
        start=f"{to_eastern(start):%Y-%m-%dT%H:%M:%S}",
        fix_session=_FIX_SESSION * (edition != FILINGS.name),
        maker_sessions=_maker_sessions(market.units if strict or edition != FILINGS.name else 0),
        background=market.background,
        classes=market.classes,
        appointments=appointments,
        series_file=market.series_file and f"series_file = {quoted(market.series_file)}\n",
        third_maker=third * ("MMCC" in market.background),
    )


def quoted(text: str) -> str:
    """As a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _template(name: str) -> Template:
    return Template(files(__package__).joinpath(name).read_text("utf-8"))


def monthly_expiry(earliest: date) -> date:
    """The next third Friday, or the day before if that is a holiday."""
    day = earliest
    while not (day.weekday() == _FRIDAY and 15 <= day.day <= 21):
        day += timedelta(days=1)
    return day if is_trading_day(day) else day - timedelta(days=1)


def _chain(root: str, prefix: str, expiry: date, strikes: range) -> str:
    return "".join(
        f'    {{ symbol = "{prefix}{kind}{strike}", '
        f'osi = "{root:6}{expiry:%y%m%d}{kind}{strike * 1000:08d}" }},\n'
        for strike in strikes
        for kind in "CP"
    )


def _maker_sessions(units: int) -> str:
    """At Cboe a v3 quote needs a unitized port, so each of `units` gets a bulk session."""
    sessions = [
        (port, version, version, 0) for port in ("order", "bulk", "purge") for version in (3, 2)
    ]
    if units:
        sessions[2:3] = [("bulk", 3, 2 + unit, unit) for unit in range(1, units + 1)]
    return "".join(
        f'\n[[sessions]]\nfirm = "MAKE"\nport = "{port}"\nprotocol = "boe{version}"\n'
        f'username = "MAKE"\nsub_id = "000{sub_id}"\npassword = "MAKE"\n'
        + (f"unit = {unit}\n" if unit else "")
        for port, version, sub_id, unit in sessions
    )
