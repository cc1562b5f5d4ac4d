"""A DROP session: its settings, and the sequence numbers and reports that outlive a connection."""

from dataclasses import dataclass, field
from time import time_ns

from exchange.activity import Activity, Kind
from exchange.members import Firm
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
    def __init__(self, settings: DropSettings) -> None:
        self.settings = settings
        self.expected = 1
        self.sent: list[Report | None] = []
        """By sequence number, from 1. An administrative message is None: it is never resent."""
        self.own_sub_id = ""  # whatever the member calls the exchange's side
        self._reports = 0

    def add(self, activity: Activity) -> None:
        self._reports += 1
        self.sent.append(Report(activity, self._reports, time_ns()))

    def reset(self) -> list[Report]:
        """Starts the numbers again. Returns the reports that the member never got."""
        missed = [report for report in self.sent if report and not report.was_sent]
        self.expected, self.sent = 1, []
        return missed

    def administrative(self, kind: str, tags: fix.Tags) -> bytes:
        self.sent.append(None)
        return self.encode(kind, len(self.sent), tags)

    def report(self, report: Report, sequence: int, is_resent: bool) -> bytes:
        report.was_sent = True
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
