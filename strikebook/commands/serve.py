"""`strikebook serve`."""

import asyncio
import os
import shutil
import signal
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

import structlog
import uvloop

from exchange.model.calendar import to_eastern
from feeds.publisher import FEEDS
from strikebook import collector
from strikebook.commands.check import edition_line, notices
from strikebook.commands.info_file import announced, withdraw_if_stale
from strikebook.errors import UserError
from strikebook.logs import start_logging
from strikebook.server import Server
from strikebook.sockets import SERVICES
from strikebook.storage.recovery import first_start
from strikebook.venue.load import Overrides, load_venue

_PCAP_STARTS = (b"", b"\xd4\xc3\xb2\xa1", b"\xa1\xb2\xc3\xd4")


def serve(
    config: Path | None,
    info: Path | None,
    capture: Path | None,
    data: Path | None,
    overrides: Overrides,
) -> int:
    if capture is not None:
        _check_capture(capture)
    if info is not None:
        withdraw_if_stale(info, config)
    venue = load_venue(config, first_start(data) if data else None, overrides)
    with closing(start_logging()):
        return uvloop.run(_run(Server(venue, capture, data), info, is_demo=config is None))


async def _run(server: Server, info: Path | None, is_demo: bool) -> int:
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
        numbers.append(signal.SIGHUP)
    for number in numbers:
        asyncio.get_running_loop().add_signal_handler(number, server.stopping.set)
    with ExitStack() as announcement:
        async with server:
            collector.tune()
            sweeper = asyncio.create_task(
                collector.sweep_when_quiet(
                    lambda: sum(server.core.gateway.traffic.received.values())
                )
            )
            for notice in notices(server.venue):
                structlog.get_logger().warning(notice)
            print(_banner(server, is_demo), flush=True)
            if info is not None:
                announcement.enter_context(announced(info, server.info))
            await server.stopping.wait()
            sweeper.cancel()
    return int(server.has_failed)


def _check_capture(path: Path) -> None:
    """An earlier capture may be replaced, but nothing else."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                if file.read(4) not in _PCAP_STARTS:
                    raise UserError(f"{path}: --capture would overwrite it: name another file")


def _addresses(lines: list[dict[str, Any]], feed: str) -> str:
    shown = [f"{each['live']} (unit {each['unit']})" for each in lines if each["feed"] == feed]
    return ", ".join(shown[:2] + ["..."] * (len(shown) > 2))


def _banner(server: Server, is_demo: bool) -> str:
    venue, info = server.venue, server.info
    start = f"{to_eastern(server.core.clock.now()):%A %Y-%m-%d %H:%M} US Eastern"
    lines = [
        f"Strikebook is running {venue.name}: {len(venue.listing.series)} series.",
        edition_line(venue),
        f"The clock is {venue.file.clock.mode}, from {start}.",
        "",
        *(f"  {name:16} {info[name]}" for name in SERVICES),
        *(f"  {feed:16} {_addresses(info['feeds'], feed)}" for feed in FEEDS),
        "",
        f"The console: {info['control']}/",
        f"All addresses, with those for recovery: {info['control']}/v1/info",
    ]
    if is_demo:
        program = "strikebook" if shutil.which("strikebook") else os.path.relpath(sys.argv[0])
        if program.endswith(".py"):
            program = "python -m strikebook"
        lines += [
            "",
            "Logins (username, sub id, password):",
            "  DEMO 0003 DEMO   BOE v3, order port",
            "  DEMO 0002 DEMO   BOE v2, order port",
            *["  DEMO 0004 DEMO   FIX 4.2, order port" for each in venue.sessions if each.is_fix],
            "  MAKE 0003 MAKE   BOE v3, a market maker on the order, bulk and purge ports",
            "  MAKE 0002 MAKE   BOE v2, likewise",
            *[
                f"  MAKE {each.sub_id} MAKE   BOE v3, on the bulk port for unit {each.unit} alone"
                for each in venue.sessions
                if each.unit
            ],
            "  DEMO 0001 DEMO   FIX DROP, gap request proxies and spin servers",
            "",
            "Try, each in a terminal of its own:",
            f"  {program} watch pitch --trades",
            f"  {program} send buy 5 XYZC50",
        ]
    return "\n".join(lines) + "\n"
