"""`strikebook send`."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from strikebook.client.messages import Message
from strikebook.client.orders import LoginError, OrderClient, Side
from strikebook.commands.locate import ask
from strikebook.commands.logins import Login, hint
from strikebook.errors import UserError

Act = Callable[[OrderClient], Awaitable[None]]
_OSI_REST = re.compile(r"[0-9]{6}[CPcp][0-9]{8}")
_LEG = re.compile(r"([+-])(?:([0-9]{1,6}):)?([\w./ ]+)")


def parse_fields(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair or not pair[0].isupper():
            raise UserError(f"--field {pair!r} must look like MaxFloor=10")
    return dict(pair.split("=", 1) for pair in pairs)


def join_osi(words: list[str]) -> list[str]:
    """A shell splits a padded OSI symbol that was not put in quotes."""
    joined = words[:1]
    for word in words[1:]:
        if _OSI_REST.match(word) and len(joined) > 1:
            joined[-1] += word
        else:
            joined.append(word)
    return joined


async def order(
    client: OrderClient,
    side: Any,
    quantity: int,
    symbol: str,
    price: str | None = None,
    cross: str | None = None,
    **terms: Any,
) -> None:
    """`symbol` names a series, or lists a strategy's legs. `cross` is a kind of cross."""
    if cross and price is None:
        raise ValueError("a cross needs a price")
    enter: Callable[..., str] = client.new_order
    if "," in symbol:
        legs = [_leg(text) for text in symbol.split(",")]
        answer = await client.create_strategy(legs)
        if answer.name.endswith("Rejected"):
            return
        terms["positions"] = _positions(legs, answer["Legs"], terms.pop("OpenClose", "O"))
        symbol, enter = answer["Symbol"], client.new_complex_order
    if cross:
        enter, terms["kind"] = client.cross, cross
    enter(side, quantity, symbol, price, **terms)


def _positions(asked: list[tuple[Side, int, str]], legs: list[dict[str, Any]], code: str) -> str:
    """`legs` are the strategy's, as the exchange has answered."""
    legs = [{name.removeprefix("Leg"): value for name, value in leg.items()} for leg in legs]
    if sum(leg["RatioQty"] for leg in legs) != sum(ratio for _, ratio, _ in asked):
        raise ValueError("give the legs' ratios in lowest terms")  # or the order would shrink
    return "".join("N" if leg["CFICode"] == "E" else code for leg in legs)


def _leg(text: str) -> tuple[Side, int, str]:
    match = _LEG.fullmatch(text)
    if not match:
        raise ValueError(f"{text!r} is not a leg such as +XYZC50 or -2:XYZC54")
    return "buy" if match[1] == "+" else "sell", int(match[2] or 1), match[3]


def send(info: dict[str, Any], login: Login, act: Act, wait: float) -> int:
    """Returns the exit code: 1 if the request was rejected."""
    keys: dict[str, Any] = login._asdict()
    try:
        answers = asyncio.run(_send(OrderClient(info["order"], **keys), act, wait))
    except ValueError as error:
        raise UserError(str(error)) from None
    except LoginError as error:
        raise UserError(f"cannot trade: {error}: {hint(login)}") from None
    except OSError as error:
        raise UserError(f"cannot trade: {error or 'no answer'}") from None
    rejects = [message for message in answers if message.name.endswith("Rejected")]
    for message in rejects:
        _explain(info, f"{login.username}/{login.sub_id}", message)
    return int(bool(rejects))


def _explain(info: dict[str, Any], session: str, reject: Message) -> None:
    name = reject.fields.get("ClOrdID") or reject.fields.get("CrossID", "")
    found = ask(info, "/v1/orders", session=session, cl_ord_id=name) if name else None
    steps = [step for order in (found or {}).get("orders", []) for step in order["steps"]]
    rejected = [step for step in steps if step["event"] == "rejected"]
    for step in sorted(rejected, key=lambda step: step["time"])[-1:]:
        print(f"Why: {step['text']} [{step['rule']}]")


async def _send(client: OrderClient, act: Act, wait: float) -> list[Message]:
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
    return answers


def _is_final(message: Message) -> bool:
    return message.name.endswith(("Rejected", "Cancelled")) or (
        message.fields.get("LeavesQty") == 0
    )
