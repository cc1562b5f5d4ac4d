"""Which of a session's sequence numbers carry which reports. It holds only ranges."""

from bisect import bisect_right
from typing import Any


class Numbering:
    """Reports are counted through the day. Sequence numbers start again at each reset."""

    def __init__(self) -> None:
        self.last = 0
        self.missed: list[range] = []
        """Reports that a reset left unsent. They take new numbers, a few at a time."""
        self._runs: list[tuple[int, range]] = []  # a first sequence number, and its reports
        self._unsent: list[range] = []  # of sequence numbers, in order

    @property
    def has_unsent(self) -> bool:
        return bool(self._unsent or self.missed)

    def add(self, reports: range) -> None:
        first, self.last = self.last + 1, self.last + len(reports)
        start, earlier = self._runs[-1] if self._runs else (0, range(0))
        if start + len(earlier) == first and earlier.stop == reports.start:
            self._runs[-1] = start, range(earlier.start, reports.stop)
        else:
            self._runs.append((first, reports))
        if self._unsent and self._unsent[-1].stop == first:
            first = self._unsent.pop().start
        self._unsent.append(range(first, self.last + 1))

    def hold_back(self, report: int) -> None:
        """Behind those that are missed, so that an order's reports keep their order."""
        if self.missed and self.missed[-1].stop == report:
            self.missed[-1] = range(self.missed[-1].start, report + 1)
        else:
            self.missed.append(range(report, report + 1))

    def next_report(self, sequence: int) -> tuple[int, int]:
        """The first number from `sequence` on that has a report, and that report, or else zero."""
        at = bisect_right(self._runs, sequence, key=lambda run: run[0] + len(run[1]))
        if at == len(self._runs):
            return self.last + 1, 0
        first, reports = self._runs[at]
        return max(first, sequence), reports[max(0, sequence - first)]

    def is_unsent(self, sequence: int) -> bool:
        at = self._find_unsent(sequence)
        return at < len(self._unsent) and sequence in self._unsent[at]

    def _find_unsent(self, sequence: int) -> int:
        return bisect_right(self._unsent, sequence, key=lambda each: each.stop)

    def mark_sent(self, sequence: int) -> None:
        if self.is_unsent(sequence):
            around = self._unsent[at := self._find_unsent(sequence)]
            rest = range(around.start, sequence), range(sequence + 1, around.stop)
            self._unsent[at : at + 1] = [each for each in rest if each]

    def reset(self) -> None:
        missed: list[range] = []
        for unsent in self._unsent:
            at = bisect_right(self._runs, unsent.start, key=lambda run: run[0]) - 1
            while at < len(self._runs) and self._runs[at][0] < unsent.stop:
                first, reports = self._runs[at]
                missed.append(reports[max(0, unsent.start - first) : unsent.stop - first])
                at += 1
        self.last, self.missed, self._runs, self._unsent = 0, missed + self.missed, [], []

    def requeue(self, count: int) -> None:
        while count and self.missed:
            taken, rest = self.missed[0][:count], self.missed[0][count:]
            self.missed[:1] = [rest] if rest else []
            self.add(taken)
            count -= len(taken)

    def save(self) -> list[Any]:
        runs = [(first, reports.start, reports.stop) for first, reports in self._runs]
        ranges = [[(each.start, each.stop) for each in own] for own in (self._unsent, self.missed)]
        return [self.last, runs, *ranges]

    def load(self, saved: list[Any]) -> None:
        self.last, self._runs = saved[0], [(run[0], range(*run[1:])) for run in saved[1]]
        self._unsent, self.missed = ([range(*each) for each in own] for own in saved[2:])
