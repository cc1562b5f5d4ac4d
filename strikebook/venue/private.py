"""A venue made safe to run many times at once: free ports, and nothing beyond this machine."""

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
