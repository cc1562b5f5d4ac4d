"""`strikebook watch FEED --ladder SYMBOL`."""

import asyncio
import sys
from contextlib import AsyncExitStack
from typing import Any

from strikebook.client.books import Books
from strikebook.client.recovering import RecoveringFeedClient
from strikebook.errors import UserError

DEPTH = 10
REFRESH_SECONDS = 0.1
_CLEAR_SCREEN = "\x1b[H\x1b[J"
_STATUSES = {"T": "trading", "H": "halted or closed", "Q": "queuing", "R": "opening"}


def show_ladder(lines: list[dict[str, Any]], symbol: str, **login: str) -> None:
    try:
        asyncio.run(_show(lines, symbol, login))
    except (OSError, ValueError) as error:
        raise UserError(f"cannot show a ladder: {error}") from None


async def _show(lines: list[dict[str, Any]], symbol: str, login: dict[str, str]) -> None:
    async with AsyncExitStack() as stack:
        units, tasks, shown = [Books() for _ in lines], [], ""
        for line, books in zip(lines, units, strict=True):
            client = await stack.enter_async_context(RecoveringFeedClient(line, **login))
            tasks.append(asyncio.create_task(_follow(client, books)))
            stack.callback(tasks[-1].cancel)
        while not (ended := (await asyncio.wait(tasks, timeout=REFRESH_SECONDS))[0]):
            found = [books for books in units if symbol in books.statuses]
            if not found:
                raise UserError(f"{symbol!r} is not on the {lines[0]['feed']} feed")
            if (ladder := _draw(found[0], symbol)) != shown:
                print(_CLEAR_SCREEN * sys.stdout.isatty() + (shown := ladder), flush=True)
        ended.pop().result()


async def _follow(client: RecoveringFeedClient, books: Books) -> None:
    async for message in client:
        books.apply(message)


def _draw(books: Books, symbol: str) -> str:
    status = books.statuses[symbol]
    rows = [f"{symbol}: {_STATUSES.get(status, status)}", f"{'Bid':>8} {'Price':>10} {'Ask':>8}"]
    rows += [f"{'':8} {p:>10} {size:>8}" for p, size in books.levels(symbol, "S")[:DEPTH][::-1]]
    rows += [f"{size:>8} {price:>10}" for price, size in books.levels(symbol, "B")[:DEPTH]]
    return "\n".join(rows) + "\n"
