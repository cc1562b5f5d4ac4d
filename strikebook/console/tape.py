"""The latest messages on the wire, decoded, each with the order that it is about."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any
from urllib.parse import urlencode

from exchange.model.calendar import format_time, trading_day_at
from exchange.model.members import Port
from feeds.publisher import FEEDS
from gateways.boe.session.state import Session
from protocol import feeds, fix
from protocol.feed import split_messages
from protocol.fix import reading
from protocol.message import InvalidBitError
from strikebook.client.messages import Message, from_fix, from_wire
from strikebook.core import Core

LINES = 60
_TIMES = ("TransactionTime", "RequestReceivedTime", "Time Offset")  # each line has its own
_HEADER = ("MsgType", "SenderCompID", "SenderSubID", "TargetCompID", "TargetSubID", "SendingTime")
Line = dict[str, Any]


def tape(core: Core, source: str, unit: int) -> list[Line]:
    """Newest first: one feed on `unit`, or else order entry."""
    lines = _feed(core, source, unit) if source in FEEDS else _boe(core)
    return list(islice(lines, LINES))


def _line(key: str, time: int, where: str, message: Message, order_id: int | None) -> Line:
    fields = {name: value for name, value in message.fields.items() if name not in _TIMES}
    return {
        "key": key,
        "time": format_time(time),
        "where": where,
        "sequence": message.sequence,
        "name": message.name,
        "text": str(Message("", fields)).partition(": ")[2],
        "order": str(order_id) if order_id else None,
    }


def _boe(core: Core) -> Iterator[Line]:
    orders: dict[tuple[Session, str], int] = {}  # by ClOrdID, learnt from the answers
    today, hours = core.engine.day.date, core.engine.listing.edition.hours
    for number, time, port, is_inbound, frames in reversed(core.gateway.traffic.latest):
        session = core.gateway.by_port.get(port)
        if session is None:
            yield from _fix(str(number), time, port, is_inbound, frames)
            continue
        way = session.dialect.inbound if is_inbound else session.dialect.outbound
        for index, (code, frame) in reversed(list(enumerate(way.split(frames)))):
            try:
                kind, fields = way.decode(code, frame)
            except InvalidBitError as error:
                kind, fields = error.message, error.fields
            if "Heartbeat" in kind.name:
                continue
            fields.pop("Password", None)
            message = from_wire(kind, fields, fields["MatchingUnit"], fields["SequenceNumber"])
            name = session, fields.get("ClOrdID") or fields.get("OrigClOrdID", "")
            if not is_inbound:
                orders[name] = _order_behind(
                    session, message, trading_day_at(time, hours).date == today
                )
            where = f"{session.port.name} {'→' if is_inbound else '←'}"
            line = _line(f"{number} {index}", time, where, message, orders.get(name))
            ids = [
                fields.get(key) for key in ("ClOrdID", "OrigClOrdID", "CrossID", "QuoteUpdateID")
            ]
            if request := next(filter(None, ids), None):
                line["request"] = urlencode({"session": port.name, "cl_ord_id": request})
            yield line


def _fix(key: str, time: int, port: Port, is_inbound: bool, frame: bytes) -> Iterator[Line]:
    message = reading.Message(fix.take(frame)[0] or [])
    if message.kind != "0":
        text = "" if is_inbound else message.get(37, "")
        order_id = int(text, 36) if text.isalnum() and text != "NONE" else None
        shown = from_fix(message)
        shown = replace(shown, fields={k: v for k, v in shown.fields.items() if k not in _HEADER})
        line = _line(key, time, f"{port.name} {'→' if is_inbound else '←'}", shown, order_id)
        if request := message.get(11) or message.get(548):
            line["request"] = urlencode({"session": port.name, "cl_ord_id": request})
        yield line


def _order_behind(session: Session, answer: Message, is_todays: bool) -> int:
    for unit, first, orders in session.sequenced.recent:
        if unit == answer.unit != 0 and 0 <= answer.sequence - first < len(orders) and is_todays:
            return orders[answer.sequence - first]
    quotes = answer.fields.get("Quotes") or [answer.fields]
    return int(quotes[0].get("OrderID", 0))


def _feed(core: Core, feed: str, unit: int) -> Iterator[Line]:
    for time, first, frames in reversed(core.publisher.units[unit].channels[feed].latest):
        for index, frame in reversed(list(enumerate(split_messages(frames)))):
            kind = feeds.MESSAGES[feed][frame[1]]
            if kind.name == "Time" or kind.name.startswith("Transaction"):
                continue
            message = from_wire(kind, kind.decode(frame), unit, first and first + index)
            parties = core.prints.parties.get(message.fields.get("Execution Id", 0))
            order_id = parties[0][2] if parties else message.fields.get("Order Id")
            key = f"{feed} {unit} {time} {message.sequence or frame.hex()}"
            yield _line(key, time, f"{feed} {unit}", message, order_id)
