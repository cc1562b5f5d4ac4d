"""`strikebook watch`."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from typing import Any

from strikebook.client.feeds import FeedClient
from strikebook.client.messages import Message
from strikebook.errors import UserError

Filter = Callable[[Message], bool]
Line = dict[str, Any]
_TRADES = ("Order Executed", "Trade", "Auction Trade", "Top Trade")
_HOUSEKEEPING = ("Time", "Symbol Mapping", "Transaction Begin", "Transaction End")


def is_shown(message: Message, trades_only: bool, everything: bool) -> bool:
    if trades_only:
        return message.name.startswith(_TRADES) or message.fields.get("Report Type") in ("F", "B")
    is_repeat = message.name.endswith("Definition Expanded") and not message.sequence
    return everything or not (is_repeat or message.name in _HOUSEKEEPING)


def choose_lines(info: dict[str, Any], feed: str, unit: int | None, firm: str | None) -> list[Line]:
    lines = [each for each in info["feeds"] if each["feed"] == feed]
    if not lines:
        known = ", ".join(dict.fromkeys(each["feed"] for each in info["feeds"]))
        raise UserError(f"this exchange has no feed {feed!r}: use one of {known}")
    key, wanted = ("firm", firm) if feed == "drop" else ("unit", unit)
    chosen = [each for each in lines if wanted in (None, each[key])]
    if not chosen:
        raise UserError(f"{feed} has no {key} {wanted}: use one of {[each[key] for each in lines]}")
    return chosen


def watch(lines: list[Line], interface: str, chosen: Filter) -> None:
    addresses = list(dict.fromkeys(each["live"] for each in lines))  # units may share one
    asyncio.run(_watch(lines[0]["feed"], addresses, interface, chosen))


async def _watch(feed: str, addresses: list[str], interface: str, chosen: Filter) -> None:
    async with AsyncExitStack() as stack:
        clients = []
        for address in addresses:
            try:
                clients.append(
                    await stack.enter_async_context(
                        FeedClient(address, feed=feed, interface=interface)
                    )
                )
            except OSError as error:
                raise UserError(
                    f"cannot receive {address} on {interface} ({error}): set --interface to "
                    'the venue\'s feeds.interface, or its feeds.address to "127.0.0.1"'
                ) from None
        print(f"Watching {', '.join(addresses)}. Ctrl-C stops.", flush=True)
        await asyncio.gather(*(_print(client, chosen) for client in clients))


async def _print(client: FeedClient, chosen: Filter) -> None:
    missed = 0
    async for message in client:
        if client.missed > missed:
            print(f"unit {message.unit}: missed {client.missed - missed} messages", flush=True)
            missed = client.missed
        if chosen(message):
            print(f"unit {message.unit} #{message.sequence:<6} {message}", flush=True)
