"""A DROP session: its settings, and the sequence numbers and reports that outlive a connection."""

from collections.abc import Callable
from dataclasses import dataclass, field
from time import time_ns
from typing import Any

import msgspec

from exchange.activity import Activity, Kind
from exchange.model.members import Firm
from exchange.past import Past
from gateways.fix.numbering import Numbering
from gateways.fix.reports import execution_report
from protocol import fix

COMP_ID = "EDGX"


@dataclass(frozen=True)
class DropSettings:
    username: str
    sub_id: str
    password: str = field(repr=False)
    firm: Firm
    firms: frozenset[Firm]  # its own, and those that have authorised it
    every_event: bool = False
    disabled: bool = False

    def wants(self, activity: Activity) -> bool:
        is_trade = activity.kind in (Kind.FILL, Kind.BREAK, Kind.CORRECTION)
        return (is_trade or self.every_event) and activity.ticket.port.firm in self.firms


class DropSession:
    def __init__(self, settings: DropSettings, past: Past, note: Callable[..., None]) -> None:
        self.settings = settings
        self.expected = 1
        self.numbers = Numbering()  # an administrative message has no report, and is never resent
        self.own_sub_id = ""  # whatever the member calls the exchange's side
        self._past = past
        self._stream = f"fix {settings.username}/{settings.sub_id}"
        self._note = note
        self._latest: tuple[int, Any] = (0, None)  # which a connected member is sent at once

    def add(self, activity: Activity) -> None:
        """A report is stored with the real time, as FIX's sending times are."""
        stream = self._past.stream(self._stream)
        tags = execution_report(activity, stream.last + 1)
        report = time_ns(), [(tag, str(value)) for tag, value in tags if value not in (None, "")]
        stream.add(msgspec.msgpack.encode(report), 1)
        self._latest = stream.last, report
        self.change("report", stream.last)

    def start_new_day(self) -> None:
        self.expected, self.numbers, self._latest = 1, Numbering(), (0, None)

    def save(self) -> list[Any]:
        return [self.expected, self.numbers.save()]

    def change(self, step: str, value: Any = 0) -> None:
        """The journal keeps every change, under these names."""
        self._note(self.settings.username, self.settings.sub_id, step, value)
        if step == "report":
            self.numbers.add(range(value, value + 1))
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
        elif step == "load":
            self.expected = value[0]
            self.numbers.load(value[1])

    def administrative(self, kind: str, tags: fix.Tags) -> bytes:
        self.change("administrative")
        return self.encode(kind, self.numbers.last, tags)

    def report(self, number: int, sequence: int, is_resent: bool) -> bytes:
        """Raises `PastError`."""
        report = self._latest[1]
        if number != self._latest[0]:
            run = self._past.stream(self._stream).run_from(number)
            report = msgspec.msgpack.decode(run.messages)
        if self.numbers.is_unsent(sequence):
            self.change("sent", sequence)
        return self.encode("8", sequence, report[1], report[0] if is_resent else None)

    def encode(
        self, kind: str, sequence: int, tags: fix.Tags, first_sent: int | None = None
    ) -> bytes:
        header: fix.Tags = [(49, COMP_ID), (56, self.settings.username), (34, sequence)]
        header += [
            (50, self.own_sub_id),
            (57, self.settings.sub_id),
            (52, fix.timestamp(time_ns())),
        ]
        if first_sent is not None:
            header += [(43, "Y"), (122, fix.timestamp(first_sent))]
        return fix.encode(kind, header + tags)
