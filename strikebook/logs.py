"""Logging that cannot hold up the exchange, whoever is or is not reading standard error."""

import logging
import os
import sys
from contextlib import suppress
from queue import Full, Queue
from threading import Thread

import structlog

MAX_WAITING_LINES = 10_000


class Sink:
    """Writes lines from a thread of its own, and drops those that find the queue full."""

    def __init__(self) -> None:
        self._lines: Queue[str | None] = Queue(MAX_WAITING_LINES)
        self._thread = Thread(target=self._write, daemon=True)
        self._thread.start()

    def put(self, line: str | None) -> None:
        with suppress(Full):
            self._lines.put_nowait(line)

    debug = info = warning = error = critical = put

    def close(self) -> None:
        self.put(None)
        self._thread.join(timeout=1)

    def _write(self) -> None:
        with suppress(OSError):
            while (line := self._lines.get()) is not None:
                os.write(sys.stderr.fileno(), f"{line}\n".encode())


def start_logging() -> Sink:
    sink = Sink()
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.processors.format_exc_info,
            structlog.dev.ConsoleRenderer(colors=sys.stderr.isatty(), repr_native_str=True),
        ],
        logger_factory=lambda *_: sink,
    )
    return sink


def log_errors_only() -> None:
    """For an exchange that is not what its user is looking at."""
    structlog.configure(
        wrapper_class=structlog.make_filtering_bound_logger(logging.ERROR),
        logger_factory=structlog.PrintLoggerFactory(sys.stderr),
    )
