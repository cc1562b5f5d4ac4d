"""Gives FIX messages the names and fields of their BOE counterparts, which scenarios are in."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from exchange.model.prices import format_price
from gateways.boe.requests.validation import RefusalError
from gateways.fix.gateway import END_OF_DAY, SHUTTING_DOWN
from gateways.fix.machine import LOGOUT_REQUESTED
from gateways.fix.requests import value_of
from protocol.fix import reading
from protocol.fix.fields import FIELDS
from strikebook.client.messages import Message

_REQUESTS = {
    "0": "Client Heartbeat",
    "5": "Logout Request",
    "A": "Login Request",
    "D": "New Order",
    "AB": "New Complex Order",
    "s": "New Order Cross",
    "As": "New Order Cross Multileg",
    "c": "New Complex Instrument",
    "F": "Cancel Order",
    "G": "Modify Order",
}
_REPORTS = {
    "0": "Order Acknowledgment",
    "1": "Order Execution",
    "2": "Order Execution",
    "3": "Done For Day",
    "4": "Order Cancelled",
    "5": "Order Modified",
    "8": "Order Rejected",
    "D": "Order Restated",
    "M": "Mass Cancel Acknowledgment",
    "P": "Purge Notification",
}
_ANSWERS = {"0": "Server Heartbeat", "5": "Logout Response", "UCC": "Trade Cancel or Correct"}
_ANSWERS |= {"A": "Login Response", "3": "Message Rejected", "j": "Message Rejected"}
_FIELDS = {47: "Capacity", 115: "ClearingFirm", 439: "CMTANumber", 552: "Groups", 555: "Legs"}
_LEFT_OUT = (8, 9, 10, 34, 35, 49, 50, 52, 56, 57, 122, 200, 205, 554)
_LOGOUTS = {"": "U", LOGOUT_REQUESTED: "U", END_OF_DAY: "E", SHUTTING_DOWN: "A"}


class Translator:
    """For one connection."""

    def __init__(self, port: str) -> None:
        self._port = port
        self._names: dict[int, str] = {}  # each OrderID's latest ClOrdID

    def messages(self, message: reading.Message, is_from_member: bool) -> list[Message]:
        fields = _fields(message)
        name = (self._request if is_from_member else self._answer)(message, fields)
        is_new = not ((is_from_member and message.get(43) == "Y") or message.kind in ("4", "A"))
        own = Message(name, fields, 0, (message.number(34) or 0) * is_new)
        return [own, Message("Replay Complete", {})] if name == "Login Response" else [own]

    def _request(self, message: reading.Message, fields: dict[str, Any]) -> str:
        if message.kind == "A":
            fields |= {"Username": message.get(49, " "), "SessionSubID": message.get(50, "")}
        elif message.kind in ("F", "G") and 41 not in message:
            fields["OrigClOrdID"] = self._names.get(fields.get("OrderID", 0), "")
        if message.kind == "F" and (7700 in message or self._port == "purge"):
            return "Purge Orders" if self._port == "purge" else "Mass Cancel Order"
        return _REQUESTS.get(message.kind, message.name)

    def _answer(self, message: reading.Message, fields: dict[str, Any]) -> str:
        text = message.get(58, "")
        code, words = (text[0], text[3:]) if text[1:3] == ": " else ("Z", text)
        if message.kind == "A":
            fields["LoginResponseStatus"] = "A"
        elif message.kind == "5":
            text = text.replace("MsgSeqNum", "The sequence number is")
            text = text.replace("a Test Request", "a Test Request, and no heartbeat")
            fields |= {"LogoutReason": _LOGOUTS.get(text, "!"), "LogoutReasonText": text}
        elif message.kind in ("3", "j"):
            fields.pop("SessionRejectReason", None), fields.pop("BusinessRejectReason", None)
            fields |= {"RejectReason": "Z", "Text": f"{text} {message.get(371, '')}".strip()}
        elif message.kind == "9":
            fields |= {"CancelRejectReason": code, "Text": words}
            return "Modify Rejected" if message.get(434) == "2" else "Cancel Rejected"
        elif message.kind == "d" and message.get(323) == "5":
            fields |= {"OrderRejectReason": code, "Text": words}
            return "New Complex Instrument Rejected"
        elif message.kind == "d":
            return "New Complex Instrument Accepted"
        elif message.kind == "8":
            return self._report(message, fields, code, words)
        return _ANSWERS.get(message.kind, message.name)

    def _report(
        self, message: reading.Message, fields: dict[str, Any], code: str, words: str
    ) -> str:
        name = _REPORTS[message[150]]
        if name == "Order Rejected":
            fields |= {"OrderRejectReason": code, "Text": words}
        elif name == "Order Cancelled":
            fields |= {"ClOrdID": fields.pop("OrigClOrdID", message[11]), "CancelReason": code}
        elif name == "Mass Cancel Acknowledgment" and self._port == "purge":
            return "Purge Acknowledgment"
        if 37 in message:
            self._names[fields["OrderID"]] = message.get(11, "")
        is_of_cross = 548 in message and name in ("Order Acknowledgment", "Order Rejected")
        return f"Cross {name}" if is_of_cross else name


def _fields(entry: reading.Entry) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for tag, text in entry.items():
        if tag in FIELDS and tag not in _LEFT_OUT:
            name, entries = _FIELDS.get(tag, FIELDS[tag].name), entry.groups.get(tag)
            fields[name] = _value(tag, text) if entries is None else list(map(_fields, entries))
    if 200 in entry and 205 in entry:
        fields["MaturityDate"] = _value(611, entry[200] + entry[205].zfill(2))
    return fields


def _value(tag: int, text: str) -> Any:
    """What cannot be read is the exchange's to refuse."""
    kind = FIELDS[tag].type
    if kind == "UTCTIMESTAMP" or (kind in ("STRING", "CHAR") and tag not in (37, 9370)):
        return text
    with suppress(RefusalError, ValueError):
        value = value_of(tag, text)
        return Decimal(format_price(value)) if kind == "PRICE" else value
    return 0
