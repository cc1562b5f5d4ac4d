"""A DROP session: its settings, and the sequence numbers and reports that outlive a connection."""

from collections.abc import Callable
from dataclasses import dataclass, field
from time import time_ns

from exchange.activity import Activity, Kind
from exchange.model.members import Firm
from gateways.fix.reports import execution_report
from protocol import fix

COMP_ID = "EDGX"


@dataclass(frozen=True)
class DropSettings:
    username: str
    sub_id: str
    password: str = field(repr=False)
    firms: frozenset[Firm]  # its own, and those that have authorised it
    every_event: bool = False
    disabled: bool = False

    def wants(self, activity: Activity) -> bool:
        is_trade = activity.kind in (Kind.FILL, Kind.BREAK)
        return (is_trade or self.every_event) and activity.ticket.port.firm in self.firms


@dataclass(slots=True)
class Report:
    activity: Activity
    number: int
    queued_at: int  # real time, as FIX's sending times are
    was_sent: bool = False


class DropSession:
    def __init__(self, settings: DropSettings, note: Callable[..., None]) -> None:
        self.settings = settings
        self.expected = 1
        self.sent: list[Report | None] = []
        """By sequence number, from 1. An administrative message is None: it is never resent."""
        self.own_sub_id = ""  # whatever the member calls the exchange's side
        self._note = note
        self._reports = 0
        self.missed: list[Report] = []
        """Reports that a reset left unsent. They take new numbers, a few at a time."""

    def add(self, activity: Activity) -> None:
        self._reports += 1
        self.sent.append(Report(activity, self._reports, time_ns()))

    def start_new_day(self) -> None:
        self.expected, self.sent, self.missed, self._reports = 1, [], [], 0

    def change(self, step: str, number: int = 0) -> None:
        """Every change that no event makes. The journal keeps them, under these names."""
        self._note("drop", self.settings.username, self.settings.sub_id, step, number)
        if step == "expect":
            self.expected = number
        elif step == "administrative":
            self.sent.append(None)
        elif step == "sent" and (report := self.sent[number - 1]):
            report.was_sent = True
        elif step == "reset":
            self.missed = [each for each in self.sent if each and not each.was_sent] + self.missed
            self.expected, self.sent = 1, []
        elif step == "requeue":
            self.sent += self.missed[:number]
            del self.missed[:number]

    def administrative(self, kind: str, tags: fix.Tags) -> bytes:
        self.change("administrative")
        return self.encode(kind, len(self.sent), tags)

    def report(self, report: Report, sequence: int, is_resent: bool) -> bytes:
        if not report.was_sent:
            self.change("sent", sequence)
        body = execution_report(report.activity, report.number)
        return self.encode("8", sequence, body, report.queued_at if is_resent else None)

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
