"""A FIX session's sequence numbers and reports, which outlive its connections."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import msgspec

from exchange.activity import Activity, Kind
from exchange.model.calendar import trading_day_at
from exchange.model.editions import FILINGS
from exchange.model.members import Firm, Port
from exchange.past import Past
from gateways.boe.session.state import Sender
from gateways.fix.numbering import Numbering
from protocol import fix

COMP_ID = "EDGX"


def key_of(listener: str, username: str, sub_id: str) -> tuple[str, str]:
    """Part of the stored format."""
    return username if listener == "drop" else f"{listener} {username}", sub_id


@dataclass(frozen=True)
class Login:
    port: Port
    username: str
    sub_id: str
    password: str = field(repr=False)
    disabled: bool = False

    @property
    def key(self) -> tuple[str, str]:
        return key_of(self.port.listener, self.username, self.sub_id)


@dataclass(frozen=True)
class DropSettings:
    login: Login
    firms: frozenset[Firm]  # its own, and those that have authorised it
    every_event: bool = False

    def wants(self, activity: Activity) -> bool:
        is_trade = activity.kind in (Kind.FILL, Kind.BREAK, Kind.CORRECTION)
        return (is_trade or self.every_event) and activity.ticket.port.firm in self.firms


class Session:
    def __init__(
        self, login: Login, past: Past, note: Callable[..., None], sender: Sender | None = None
    ) -> None:
        """A DROP session has no `sender`."""
        self.login = login
        self.sender = sender
        self.expected = 1
        self.numbers = Numbering()  # an administrative message has no report, and is never resent
        self.own_sub_id = ""  # whatever the member calls the exchange's side
        self.usual_sub_id = ""  # if it does not
        self.is_connected = False  # or was, when the exchange last stopped
        self.corrections: dict[str, str] = {}  # each fill's latest one's ExecID
        self.cancels: dict[tuple[str, ...], None] = {}  # the latest requests, for PossResend
        self.hours = FILINGS.hours
        self.keeps_order = True  # which format 1 did not, after a reset
        self._past = past
        self._stream = "fix {}/{}".format(*login.key)
        self._note = note
        self._latest: tuple[int, Any] = (0, None)  # which a connected member is sent at once

    @property
    def next_report(self) -> int:
        """Reports are counted through the day."""
        return self._past.stream(self._stream).last + 1

    def dated_count(self, time: int) -> str:
        """Unique to the next report, as an order can outlive the day that the count is for."""
        return f"{trading_day_at(time, self.hours).date:%y%m%d}-{self.next_report}"

    def add(self, kind: str, tags: fix.Tags, now: int) -> None:
        """A report is stored with the real time, as FIX's sending times are."""
        stream = self._past.stream(self._stream)
        report = now, [(tag, str(value)) for tag, value in tags if value not in (None, "")], kind
        stream.add(msgspec.msgpack.encode(report), 1)
        self._latest = stream.last, report
        self.change("held" if self.numbers.missed and self.keeps_order else "report", stream.last)

    def start_new_day(self) -> None:
        self.expected, self.numbers, self._latest = 1, Numbering(), (0, None)
        self.corrections, self.cancels = {}, {}
        if self.sender is not None:
            self.sender.start_new_day()

    def save(self) -> list[Any]:
        own = [self.is_connected, self.corrections, self.disabled_efids()]
        return [self.expected, self.numbers.save(), *own]

    def disabled_efids(self) -> list[str]:
        duplicates = self.sender and self.sender.duplicates
        return sorted(duplicates.disabled) if duplicates else []

    def change(self, step: str, value: Any = 0) -> None:
        """The journal keeps every change, under these names."""
        self._note(*self.login.key, step, value)
        if step == "report":
            self.numbers.add(range(value, value + 1))
        elif step == "held":
            self.numbers.hold_back(value)
        elif step == "sent":
            self.numbers.mark_sent(value)
        elif step == "expect":
            self.expected = value
        elif step == "administrative":
            self.numbers.last += value or 1
        elif step == "reset":
            self.expected = 1
            self.numbers.reset()
        elif step == "requeue":
            self.numbers.requeue(value)
        elif step == "connected":
            self.is_connected = value
        elif step == "corrected":
            self.corrections[value[0]] = value[1]
        elif step == "disabled":
            self._disable(value)
        elif step == "load":
            self.expected = value[0]
            self.numbers.load(value[1])
            self.is_connected, self.corrections, efids = value[2:] or (False, {}, [])
            self._disable(efids)

    def _disable(self, efids: list[str]) -> None:
        if self.sender and self.sender.duplicates and self.sender.settings.disables_on_duplicates:
            self.sender.duplicates.disabled = set(efids)

    def administrative(self, kind: str, tags: fix.Tags, now: int) -> bytes:
        self.change("administrative")
        return self.encode(kind, self.numbers.last, tags, now)

    def report(self, number: int, sequence: int, is_resent: bool, now: int) -> bytes:
        """Raises `PastError`."""
        report = self._latest[1]
        if number != self._latest[0]:
            run = self._past.stream(self._stream).run_from(number)
            report = msgspec.msgpack.decode(run.messages)
        if self.numbers.is_unsent(sequence):
            self.change("sent", sequence)
        time, tags, kind = report[0], report[1], report[2] if len(report) > 2 else "8"
        return self.encode(kind, sequence, tags, now, min(time, now) if is_resent else None)

    def encode(
        self, kind: str, sequence: int, tags: fix.Tags, now: int, first_sent: int | None = None
    ) -> bytes:
        header: fix.Tags = [(49, COMP_ID), (56, self.login.username), (34, sequence)]
        header += [(50, self.own_sub_id or self.usual_sub_id), (57, self.login.sub_id)]
        header.append((52, fix.timestamp(now)))
        if first_sent is not None:
            header += [(43, "Y"), (122, fix.timestamp(first_sent))]
        return fix.encode(kind, header + tags)
