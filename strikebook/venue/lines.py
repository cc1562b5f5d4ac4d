"""Where each feed goes, and where its gap request proxy and spin server listen."""

from dataclasses import dataclass, field
from ipaddress import IPv4Address

from exchange.model.listing import Listing
from feeds import udp
from feeds.publisher import FEEDS, RECOVERABLE
from strikebook.errors import UserError
from strikebook.venue import schema

Key = tuple[str, int | str]
"""A feed and a unit, or "drop" and a firm."""

_UDP_NAMES = ("live", "gap", "live_b", "gap_b")  # in the order of their ports
_TCP_NAMES = ("gap_proxy", "spin")


@dataclass
class Plan:
    """By the names in the info file. Port 0 takes a free one."""

    addresses: dict[str, tuple[str, int]] = field(default_factory=dict)
    listeners: dict[str, int] = field(default_factory=dict)
    named: set[str] = field(default_factory=set)  # the listeners whose ports the file gives


def plan_lines(file: schema.Venue, listing: Listing) -> dict[Key, Plan]:
    feeds, base = file.feeds, file.feeds.base_port
    for key in ("address", "b_address", "interface"):
        if getattr(feeds, key) is not None:
            _check_host(f"feeds.{key}", getattr(feeds, key))
    offsets: dict[Key, int] = {
        (feed, unit): udp.port_offset(feed, unit) for feed in FEEDS for unit in listing.units
    }
    after_units = listing.units[-1] * udp.PORTS_PER_UNIT
    dropping = [firm.id for firm in file.firms if firm.drop_feed]
    offsets |= {("drop", firm): after_units + index for index, firm in enumerate(dropping)}
    if base > (highest := 65_536 - after_units - len(dropping)):
        raise UserError(f"feeds.base_port: must be at most {highest}, to leave room for each unit")

    plans = {key: Plan() for key in offsets}
    for (feed, owner), plan in plans.items():
        first = base + offsets[feed, owner]
        for index, name in enumerate(_UDP_NAMES):
            is_b, is_gap = name.endswith("_b"), name.startswith("gap")
            if (not is_b or (feeds.b_line and feed != "drop")) and (
                not is_gap or feed in RECOVERABLE
            ):
                host = (is_b and feeds.b_address) or feeds.address
                plan.addresses[name] = host, first + index if base else 0
        if feed in RECOVERABLE:
            plan.listeners = {name: first + n if base else 0 for n, name in enumerate(_TCP_NAMES)}
    for index, line in enumerate(feeds.lines):
        _override(f"feeds.lines[{index}]", line, plans)
    return plans


def _override(where: str, line: schema.Line, plans: dict[Key, Plan]) -> None:
    plan = plans.get((line.feed, line.firm if line.feed == "drop" else line.unit))
    if plan is None:
        cure = (
            "a firm that has drop_feed = true"
            if line.feed == "drop"
            else "a unit that a class is on"
        )
        raise UserError(f"{where}: there is no such feed: name {cure}")
    for name in (*_UDP_NAMES, *_TCP_NAMES):
        value = getattr(line, name)
        if value is None:
            continue
        if name in plan.listeners:
            plan.listeners[name] = value
            plan.named.add(name)
        elif name in plan.addresses:
            host, _, port = value.partition(":")
            _check_host(f"{where}.{name}", host)
            if not 0 < int(port) < 65_536:
                raise UserError(f"{where}.{name}: the port must be from 1 to 65535")
            plan.addresses[name] = host, int(port)
        else:
            hint = ", or set feeds.b_line = true" if name.endswith("_b") else ""
            raise UserError(f"{where}.{name}: this feed has none: remove it{hint}")


def _check_host(where: str, host: str) -> None:
    try:
        IPv4Address(host)
    except ValueError:
        raise UserError(f'{where}: must be an IPv4 address, such as "127.0.0.1"') from None
