"""A line of the checklist, and how it stands."""

from dataclasses import dataclass, field
from enum import StrEnum

from strikebook.certify.transcript import Seen

CONTEXT = 4  # messages shown on each side of a failure


class Verdict(StrEnum):
    WAITING = "WAIT"
    PASSED = "PASS"
    FAILED = "FAIL"
    SKIPPED = "SKIP"


@dataclass
class Check:
    name: str
    ask: str
    source: str
    verdict: Verdict = Verdict.WAITING
    finding: str = ""
    at: int | None = None  # the place in the transcript that the finding is about

    def fail(self, finding: str, at: int | None = None) -> None:
        """The first finding stands."""
        if self.verdict is not Verdict.FAILED:
            self.verdict, self.finding, self.at = Verdict.FAILED, finding, at

    def succeed(self) -> None:
        if self.verdict is Verdict.WAITING:
            self.verdict = Verdict.PASSED


@dataclass
class Result:
    suite: str
    checks: list[Check]
    transcript: list[Seen] = field(default_factory=list)
    seconds: float = 0
    warnings: list[str] = field(default_factory=list)  # what Cboe would have refused

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if check.verdict is Verdict.FAILED]

    def explain(self, check: Check) -> list[str]:
        lines = [*check.finding.split("\n"), f"To do: {check.ask}"]
        lines += [f"See: {check.source}"] * bool(check.source)
        if check.at is not None:
            around = self.transcript[max(0, check.at - CONTEXT) : check.at + CONTEXT + 1]
            lines += [f"{'>' if seen.index == check.at else ' '}{seen}" for seen in around]
        return lines
