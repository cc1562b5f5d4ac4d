"""`strikebook send`."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from math import gcd
from typing import Any

from strikebook.client.messages import Message
from strikebook.client.orders import OrderClient, Side
from strikebook.errors import UserError

Act = Callable[[OrderClient], Awaitable[None]]
_LEG = re.compile(r"([+-])(?:([0-9]{1,5}):)?(\w+)")


def parse_fields(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair or not pair[0].isupper():
            raise UserError(f"--field {pair!r} must look like MaxFloor=10")
    return dict(pair.split("=", 1) for pair in pairs)


async def order(
    client: OrderClient,
    side: Any,
    quantity: int,
    symbol: str,
    price: str | None = None,
    **terms: Any,
) -> None:
    """`symbol` names a series, or lists a strategy's legs."""
    if "," not in symbol:
        client.new_order(side, quantity, symbol, price, **terms)
        return
    legs = [_leg(text) for text in symbol.split(",")]
    if gcd(*(ratio for _, ratio, _ in legs)) > 1:  # the exchange would reduce them, and the order
        raise ValueError("give the legs' ratios in lowest terms")
    answer = await client.create_strategy(legs)
    if not answer.name.endswith("Rejected"):
        terms["positions"] = terms.pop("OpenClose", "O") * len(legs)
        client.new_complex_order(side, quantity, answer["Symbol"], price, **terms)


def _leg(text: str) -> tuple[Side, int, str]:
    match = _LEG.fullmatch(text)
    if not match:
        raise ValueError(f"{text!r} is not a leg such as +XYZC50 or -2:XYZC54")
    return "buy" if match[1] == "+" else "sell", int(match[2] or 1), match[3]


def send(connect: Callable[[], OrderClient], act: Act, wait: float) -> int:
    """Returns the exit code: 1 if the request was rejected."""
    try:
        return asyncio.run(_send(connect(), act, wait))
    except ValueError as error:
        raise UserError(str(error)) from None
    except OSError as error:
        raise UserError(f"cannot trade: {error or 'no answer'}") from None


async def _send(client: OrderClient, act: Act, wait: float) -> int:
    answers: list[Message] = []

    def show(message: Message) -> None:
        if not (message.name.startswith("Logout") and message["LogoutReason"] == "U"):
            answers.append(message)
            print(message, flush=True)

    async with client:
        await act(client)
        with suppress(TimeoutError):
            async with asyncio.timeout(wait):
                async for message in client:
                    show(message)
                    if _is_final(message):
                        break
    async for message in client:  # whatever came before the logout
        show(message)
    return int(any(message.name.endswith("Rejected") for message in answers))


def _is_final(message: Message) -> bool:
    return message.name.endswith(("Rejected", "Cancelled")) or message.fields.get("LeavesQty") == 0
