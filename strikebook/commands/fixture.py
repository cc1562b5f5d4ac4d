"""The process behind `strikebook.testing.Exchange`. It answers with one line of JSON.

A byte on its standard input turns the silence time-outs off, and the end of that input stops it.
"""

import asyncio
import json
import os
import signal
import sys
from datetime import datetime
from pathlib import Path

import uvloop
from msgspec.structs import replace

from exchange.model.calendar import to_eastern, to_nanoseconds
from strikebook import collector
from strikebook.errors import UserError
from strikebook.logs import log_errors_only
from strikebook.server import Server
from strikebook.venue.load import load_venue
from strikebook.venue.members import with_firm
from strikebook.venue.private import made_private, rebuilt

_START = datetime(2027, 3, 1, 9, 45)


def main(name: str = "") -> int:
    config = Path(name) if name else None
    log_errors_only()
    try:
        venue = load_venue(config, None if config else to_nanoseconds(_START))
        file = replace(venue.file, clock=replace(venue.file.clock, mode="manual"))
        file, firm = with_firm(file if config else replace(file, background=None), "OTHER")
        notes = {"counterparty": firm}
        if file.clock.start is None and venue.download is None:
            today = f"{to_eastern(venue.start):%Y-%m-%dT%H:%M:%S}"
            notes["warning"] = (
                f"{name} has no clock.start, so its date follows today's, and tests will fail as "
                f"its series expire: under [clock], add start = {today}"
            )
        return uvloop.run(_serve(Server(rebuilt(venue, made_private(file), config)), notes))
    except UserError as error:
        print(json.dumps({"error": str(error)}), flush=True)
        return 2


async def _serve(server: Server, notes: dict[str, str]) -> int:
    def listen() -> None:
        if os.read(sys.stdin.fileno(), 64):
            server.allow_silence(0)
        else:  # a killed test leaves nothing behind
            loop.remove_reader(sys.stdin.fileno())
            server.stopping.set()

    loop = asyncio.get_running_loop()
    for number in (signal.SIGTERM, signal.SIGHUP):
        loop.add_signal_handler(number, server.stopping.set)
    async with server:
        collector.tune()  # so that a reset looks only at what the tests have made
        loop.add_reader(sys.stdin.fileno(), listen)
        print(json.dumps({"info": server.info, **notes}), flush=True)
        await server.stopping.wait()
    return int(server.has_failed)
