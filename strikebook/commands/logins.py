"""Works out what a command's flags leave unsaid: where the exchange is, and how to log in."""

from pathlib import Path
from typing import Any, NamedTuple

from strikebook.commands.locate import ask, find_exchange
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.parse import parse
from strikebook.venue.text import read_text

DEMO_CONTROL = "http://127.0.0.1:17080"
_DEMO = "DEMO"


class Login(NamedTuple):
    """None stands for a flag that was not given."""

    username: str | None = None
    sub_id: str | None = None
    protocol: str | None = None
    password: str | None = None


def read_venue(config: Path | None) -> schema.Venue | None:
    """Just its keys, so that a long series file is not read."""
    text = None if config is None else read_text(config)
    try:
        return None if text is None else parse(text)
    except UserError as error:
        raise UserError(f"{config}: {error}") from None


def locate(venue: schema.Venue | None, info: Path | None, control: str | None) -> dict[str, Any]:
    """The info file's contents, as far as they can be had."""
    if venue is None or info or control:
        return find_exchange(info, control or DEMO_CONTROL)
    listen = venue.listen
    host, control_host = (_reachable(e) for e in (listen.host, listen.control_host or listen.host))
    if listen.control:
        return find_exchange(None, f"http://{control_host}:{listen.control}")
    if listen.order:
        return {"order": f"{host}:{listen.order}", "feeds": []}
    raise UserError(
        "the venue's ports are free ones: give --info, the file that serve --info wrote"
    )


def _reachable(host: str) -> str:
    return "127.0.0.1" if host == "0.0.0.0" else host


def find_login(given: Login, port: str, venue: schema.Venue | None, info: dict[str, Any]) -> Login:
    """The first session on that port that fits the flags. The demo's user goes before others."""
    if venue is not None:
        sessions = [each for each in venue.sessions if each.port == port]
        known = [Login(e.username, e.sub_id, e.protocol, e.password) for e in sessions]
    else:
        listed = (ask(info, "/v1/sessions", limit="10000") or {}).get("sessions", [])
        own = [each for each in listed if each["port"] == port]
        known = [Login(each["username"], each["sub_id"], each["protocol"]) for each in own]
    fitting = [
        each
        for each in known
        if all(mine in (None, its) for mine, its in zip(given[:3], each[:3], strict=True))
        and (each.protocol != "fix" or port != "order")
    ]
    usual = Login(_DEMO, f"000{(given.protocol or '3')[-1]}" if port == "order" else "0001", "boe3")
    fitting.sort(key=lambda each: (each.username != _DEMO, each[1:3] != usual[1:3]))
    found = fitting[0] if fitting else usual
    found = found._replace(password=_DEMO if found.password is None else found.password)
    return Login(*[its if mine is None else mine for mine, its in zip(given, found, strict=True)])


def hint(login: Login) -> str:
    """For a refused login."""
    tried = f"{login.username}/{login.sub_id} in {login.protocol}"
    flags = "--password, --username, --sub-id and --protocol"
    return (
        f"it tried {tried}: give the venue file as --config, or {flags}. It must be a BOE session"
    )
