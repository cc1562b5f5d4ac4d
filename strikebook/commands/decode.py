"""`strikebook decode`."""

import json
import signal
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from strikebook.captures.messages import Seen, read_messages
from strikebook.captures.packets import Packet, read_packets

_LAST_SECOND = 253_402_300_799  # of the year 9999


def decode(path: Path, as_json: bool) -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # so that `| head` ends it quietly

    @cache  # the file is read twice
    def warn(text: str) -> None:
        print(f"strikebook: {text}", file=sys.stderr)

    def packets() -> Iterator[Packet]:
        return read_packets(path, warn)

    seen = None
    for seen in read_messages(packets):
        print(_as_json(seen) if as_json else _as_text(seen))
    if seen is None:
        warn(f"{path} has no BOE or feed messages")


def _time(seen: Seen) -> str:
    moment = datetime.fromtimestamp(min(max(seen.time, 0), _LAST_SECOND), UTC)
    return moment.isoformat(timespec="microseconds")


def _as_text(seen: Seen) -> str:
    message = seen.message
    place = f" unit {message.unit} #{message.sequence}" if message.sequence else ""
    return f"{_time(seen)[11:26]} {' > '.join(seen.flow)} {seen.protocol}{place} {message}"


def _as_json(seen: Seen) -> str:
    message = seen.message
    line = {"time": _time(seen), "source": seen.flow[0], "destination": seen.flow[1]}
    line |= {"protocol": seen.protocol, "message": message.name}
    place = {"unit": message.unit, "sequence": message.sequence}
    return json.dumps({**line, **place, "fields": message.fields}, default=str)
