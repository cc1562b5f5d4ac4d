"""What one connection has still to send: new reports, resent ones, and those that a reset left."""

from exchange.past import PastError
from gateways.fix.session import Session
from protocol import fix

BURST = 50


class DamagedReportError(Exception):
    """The journal cannot give a report back."""


class Outflow:
    def __init__(self, session: Session, output: list[bytes]) -> None:
        self._session = session
        self._output = output
        self._written = session.numbers.last  # the last number that was, or need not be
        self._resend = range(0)

    @property
    def has_backlog(self) -> bool:
        return bool(self._resend or self._session.numbers.missed)

    def reset(self) -> None:
        self._session.change("reset")
        self._written, self._resend = 0, range(0)

    def send(self, kind: str, tags: fix.Tags, now: int) -> None:
        """A message that is never resent."""
        self.send_reports(now)
        self._output.append(self._session.administrative(kind, tags, now))
        self._written += 1

    def send_reports(self, now: int) -> None:
        """Those that have been numbered since the last call."""
        numbers = self._session.numbers
        while self._written < numbers.last:
            sequence, report = numbers.next_report(self._written + 1)
            self._written = min(sequence, numbers.last)
            if report:
                self._send_report(report, sequence, False, now)

    def ask_again(self, first: int, last: int, now: int) -> None:
        """A `last` of zero is the latest."""
        last, was = min(last or self._written, self._written), self._resend
        if 0 < first <= last:
            self._resend = range(
                min(first, was.start if was else first), max(last + 1, was.stop * bool(was))
            )
            if not was:
                self.send_burst(now)

    def send_burst(self, now: int) -> None:
        """Each run of administrative messages becomes one gap fill."""
        session = self._session
        for _ in range(BURST):
            if not self._resend:
                break
            first, stop = self._resend.start, self._resend.stop
            end, report = session.numbers.next_report(first)
            if end == first:
                self._send_report(report, first, True, now)
            else:
                end = min(end, stop)
                self._output.append(session.encode("4", first, [(123, "Y"), (36, end)], now, now))
            self._resend = range(max(end, first + 1), stop)
        if session.numbers.missed:
            session.change("requeue", BURST)
            self.send_reports(now)

    def _send_report(self, report: int, sequence: int, is_resent: bool, now: int) -> None:
        try:
            self._output.append(self._session.report(report, sequence, is_resent, now))
        except PastError as error:
            self._written, self._resend = self._session.numbers.last, range(0)
            text = f"The journal is damaged, so message {sequence} cannot be sent"
            raise DamagedReportError(text) from error
