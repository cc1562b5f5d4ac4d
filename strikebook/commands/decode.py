"""`strikebook decode`."""

import json
import sys
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from exchange.model.listing import as_osi
from strikebook.captures.filters import Filter
from strikebook.captures.messages import Seen, read_messages
from strikebook.captures.source import Source

_LAST_SECOND = 253_402_300_799  # of the year 9999


def decode(
    path: Path,
    as_json: bool,
    names: Sequence[str] = (),
    symbols: Sequence[str] = (),
    orders: Sequence[str] = (),
) -> None:
    source, wanted = Source(path), Filter(names, symbols, orders)
    preview = wanted.learn if symbols or orders else None
    read = shown = 0
    for read, seen in enumerate(read_messages(source, preview), 1):  # noqa: B007
        if not (names or symbols or orders) or wanted.passes(seen):
            print(_as_json(seen) if as_json else _as_text(seen), flush=source.is_pipe)
            shown += 1
    source.warn()
    if not read:
        print(f"strikebook: {source.name} has no BOE, FIX or feed messages", file=sys.stderr)
    elif not shown:
        cure = ". An OSI symbol needs its Symbol Mapping" * any(map(as_osi, symbols))
        print(f"strikebook: none of the {read} messages passes the filters{cure}", file=sys.stderr)


def _time(seen: Seen) -> str:
    seconds, rest = divmod(seen.packet.time, 10**9)
    moment = datetime.fromtimestamp(min(seconds, _LAST_SECOND), UTC)
    fraction = f"{rest:09d}" if seen.packet.is_precise else f"{rest // 1000:06d}"
    return f"{moment:%Y-%m-%dT%H:%M:%S}.{fraction}"


def _as_text(seen: Seen) -> str:
    message = seen.message
    place = f" unit {message.unit} #{message.sequence}" if message.sequence else ""
    return f"{_time(seen)[11:]} {' > '.join(seen.packet.flow)} {seen.protocol}{place} {message}"


def _as_json(seen: Seen) -> str:
    message, (source, destination) = seen.message, seen.packet.flow
    line = {"time": f"{_time(seen)}+00:00", "source": source, "destination": destination}
    line |= {"protocol": seen.protocol, "message": message.name}
    place = {"unit": message.unit, "sequence": message.sequence}
    return json.dumps({**line, **place, "fields": message.fields}, default=str)
