"""The process behind `strikebook.testing.Exchange`. It answers with one line of JSON."""

import asyncio
import json
import signal
import sys
from datetime import datetime
from pathlib import Path

import uvloop
from msgspec.structs import replace

from exchange.model.calendar import to_nanoseconds
from strikebook.errors import UserError
from strikebook.logs import log_errors_only
from strikebook.server import Server
from strikebook.venue.load import load_venue
from strikebook.venue.private import rebuilt

_START = datetime(2027, 3, 1, 9, 45)


def main(name: str = "") -> int:
    config = Path(name) if name else None
    log_errors_only()
    try:
        venue = load_venue(config, None if config else to_nanoseconds(_START))
        file = replace(venue.file, clock=replace(venue.file.clock, mode="manual"))
        file = file if config else replace(file, background=None)
        return uvloop.run(_serve(Server(rebuilt(venue, file, config))))
    except UserError as error:
        print(json.dumps({"error": str(error)}), flush=True)
        return 2


async def _serve(server: Server) -> int:
    loop = asyncio.get_running_loop()
    for number in (signal.SIGTERM, signal.SIGHUP):
        loop.add_signal_handler(number, server.stopping.set)
    loop.add_reader(sys.stdin.fileno(), server.stopping.set)  # a killed test leaves nothing behind
    async with server:
        print(json.dumps(server.info), flush=True)
        await server.stopping.wait()
    return int(server.has_failed)
