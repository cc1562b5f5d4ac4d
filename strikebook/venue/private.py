"""A venue made safe to run many times at once: free ports, and nothing beyond this machine."""

from itertools import count
from pathlib import Path

from msgspec.structs import replace

from strikebook.venue import schema
from strikebook.venue.load import Venue, check_venue


def made_private(file: schema.Venue) -> schema.Venue:
    usual = schema.Feeds()
    address = file.feeds.address if file.feeds.address.startswith("127.") else usual.address
    feeds = replace(file.feeds, address=address, b_address=None, base_port=0, lines=[])
    feeds = replace(feeds, interface=usual.interface, ttl=0)
    return replace(file, listen=schema.Listen(), feeds=feeds)


def rebuilt(venue: Venue, file: schema.Venue, config: Path | None) -> Venue:
    """`venue`, which came from `config`, with `file` in place of its own."""
    return check_venue(file, venue.name, config.parent if config else Path())


def with_counterparty(file: schema.Venue, name: str) -> tuple[schema.Venue, str]:
    """Adds a firm to play the other side. Also returns its id, which is `name` if that is free."""
    taken = {each for firm in file.firms for each in (firm.id, *firm.efids)}
    efid = next(each for n in count() if (each := f"Z{n:03d}") not in taken)
    name = next(each for n in count(1) if (each := name + str(n) * (n > 1)) not in taken)
    return replace(file, firms=[*file.firms, schema.Firm(id=name, efids=[efid])]), name
