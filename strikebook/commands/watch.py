"""`strikebook watch`."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from typing import Any

from strikebook.client.feeds import FeedClient
from strikebook.client.messages import Message
from strikebook.errors import UserError

Filter = Callable[[Message], bool]
_TRADES = ("Order Executed", "Trade", "Auction Trade", "Top Trade")
_HOUSEKEEPING = ("Time", "Symbol Mapping", "Transaction Begin", "Transaction End")


def is_shown(message: Message, trades_only: bool, everything: bool) -> bool:
    if trades_only:
        return message.name.startswith(_TRADES)
    is_repeat = message.name.endswith("Definition Expanded") and not message.sequence
    return everything or not (is_repeat or message.name in _HOUSEKEEPING)


def watch(
    info: dict[str, Any], feed: str, unit: int | None, interface: str, chosen: Filter
) -> None:
    lines = [each for each in info["feeds"] if each["feed"] == feed]
    if not lines:
        known = ", ".join(dict.fromkeys(each["feed"] for each in info["feeds"]))
        raise UserError(f"this exchange has no feed {feed!r}: use one of {known}")
    addresses = [each["live"] for each in lines if unit in (None, each.get("unit"))]
    if not addresses:
        raise UserError(f"{feed} has no unit {unit}: use one of {[each['unit'] for each in lines]}")
    asyncio.run(_watch(feed, addresses, interface, chosen))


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
