"""A line of the checklist, and how it stands."""

from dataclasses import dataclass, field
from enum import StrEnum

from exchange.model.members import Port
from gateways.boe.objections import Objection
from strikebook.certify.transcript import SESSION_MESSAGES, Seen

Counts = dict[tuple[Port, Objection], int]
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

    suite: str = ""  # of a step, where one sitting holds several

    def fail(self, finding: str, at: int | None = None) -> None:
        """The first finding stands."""
        if self.verdict is not Verdict.FAILED:
            self.verdict, self.finding, self.at = Verdict.FAILED, finding, at

    def succeed(self) -> None:
        if self.verdict is Verdict.WAITING:
            self.verdict = Verdict.PASSED

    def leave_untested(self, why: str) -> None:
        if self.verdict is Verdict.WAITING:
            self.verdict, self.finding = Verdict.SKIPPED, f"not tested: {why}"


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

    def by_suite(self) -> list["Result"]:
        """What is no step's, such as conduct, stays under this result's name, and goes last."""
        suites = dict.fromkeys([*(check.suite for check in self.checks if check.suite), ""])
        return [
            Result(
                name or self.suite,
                [check for check in self.checks if check.suite == name],
                self.transcript,
                self.seconds,
                [] if name else self.warnings,
            )
            for name in suites
        ]

    def explain(self, check: Check) -> list[str]:
        lines = [*check.finding.split("\n"), f"To do: {check.ask}"]
        lines += [f"See: {check.source}"] * bool(check.source)
        if check.at is not None:
            around = self.transcript[max(0, check.at - CONTEXT) : check.at + CONTEXT + 1]
            lines += [f"{'>' if seen.index == check.at else ' '}{seen}" for seen in around]
        return lines


def judge_strictness(result: Result, accepted: Counts, refused: Counts | None) -> None:
    """`refused` is None unless the venue is strict."""
    result.warnings = _listed(accepted)
    if refused is not None:
        check = Check("strict", "Send nothing that Cboe refuses.", "")
        if refused:
            check.fail("\n".join(_listed(refused)))
        if not any(e.is_from_member and e.name not in SESSION_MESSAGES for e in result.transcript):
            check.leave_untested("no request was sent")
        check.succeed()
        result.checks.append(check)


def _listed(counts: Counts) -> list[str]:
    lines = []
    for (port, objection), count in counts.items():
        times = "once" if count == 1 else f"{count} times"
        lines.append(f"{port.name} on the {port.listener} port, {times}. {objection.explained()}.")
    return lines
