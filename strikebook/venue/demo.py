"""The demo venue's file, with option chains that suit the date it starts on."""

from datetime import date, timedelta
from importlib.resources import files
from string import Template

from exchange.model.calendar import is_trading_day, to_eastern
from exchange.model.editions import FILINGS

_STRIKES = {"XYZ": range(44, 57, 2), "ABC": range(65, 96, 5), "QRS": range(17, 24)}
_FRIDAY = 4


def demo_venue(start: int, edition: str | None = None, strict: bool = False) -> str:
    moment = to_eastern(start)
    near = _monthly_expiry(moment.date() + timedelta(days=21))
    far = _monthly_expiry(near + timedelta(days=45))
    chains = {
        root: _chain(root, root, near, strikes) + _chain(root, f"{root[:2]}2", far, strikes)
        for root, strikes in _STRIKES.items()
    }
    template = Template(files(__package__).joinpath("demo.toml").read_text("utf-8"))
    start_text = f"{moment:%Y-%m-%dT%H:%M:%S}"
    edition = edition or FILINGS.name
    sessions = _maker_sessions(quotes_by_unit=strict or edition != FILINGS.name)
    keys = {"edition": f'"{edition}"', "strict": f"{str(strict).lower():5}"}
    return template.substitute(chains | keys, start=start_text, maker_sessions=sessions)


def _monthly_expiry(earliest: date) -> date:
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


def _maker_sessions(quotes_by_unit: bool) -> str:
    """At Cboe a v3 quote needs a unitized port, so each unit gets a bulk session."""
    sessions = [
        (port, version, version, 0) for port in ("order", "bulk", "purge") for version in (3, 2)
    ]
    if quotes_by_unit:
        sessions[2:3] = [("bulk", 3, 3, 1), ("bulk", 3, 4, 2)]
    return "".join(
        f'\n[[sessions]]\nfirm = "MAKE"\nport = "{port}"\nprotocol = "boe{version}"\n'
        f'username = "MAKE"\nsub_id = "000{sub_id}"\npassword = "MAKE"\n'
        + (f"unit = {unit}\n" if unit else "")
        for port, version, sub_id, unit in sessions
    )
