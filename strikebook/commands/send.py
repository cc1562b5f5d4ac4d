"""`strikebook send`."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from strikebook.client.messages import Message
from strikebook.client.orders import OrderClient
from strikebook.errors import UserError


def parse_fields(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair or not pair[0].isupper():
            raise UserError(f"--field {pair!r} must look like MaxFloor=10")
    return dict(pair.split("=", 1) for pair in pairs)


def send(
    connect: Callable[[], OrderClient], act: Callable[[OrderClient], object], wait: float
) -> int:
    """Returns the exit code: 1 if the request was rejected."""
    try:
        return asyncio.run(_send(connect(), act, wait))
    except ValueError as error:
        raise UserError(str(error)) from None
    except OSError as error:
        raise UserError(f"cannot trade: {error or 'no answer'}") from None


async def _send(client: OrderClient, act: Callable[[OrderClient], object], wait: float) -> int:
    answers: list[Message] = []

    def show(message: Message) -> None:
        if not (message.name.startswith("Logout") and message["LogoutReason"] == "U"):
            answers.append(message)
            print(message, flush=True)

    async with client:
        act(client)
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
