"""One suite from start to finish: a private exchange, and the member's program against it."""

import asyncio
import json
import os
import signal
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.live import Live
from rich.text import Text

from strikebook.certify.checks import Check, Result, Verdict
from strikebook.certify.examiner import Examiner
from strikebook.certify.reports import printable
from strikebook.certify.scenario import Scenario
from strikebook.errors import UserError
from strikebook.server import Server
from strikebook.venue.load import Venue

GRACE_SECONDS = 2.0
QUIET_SECONDS = 1.0
STOP_SECONDS = 5.0  # for a gateway to log out and exit
RECONNECT_SECONDS = 30.0
POLL_SECONDS = 0.02
PROGRAM_ASK = "Exit with status 0, within the time-out."


LASTING_PROGRAM_ASK = "Keep running until it is stopped, or exit with status 0."


@dataclass(frozen=True)
class Sitting:
    venue: Venue
    scenario: Scenario
    suites: Sequence[Scenario] = ()  # under --as-is, those that were merged into the scenario
    skips: Container[str] = ()


async def sit(sitting: Sitting, command: list[str], seconds: float) -> Result:
    is_as_is = bool(sitting.suites)
    with TemporaryDirectory(prefix="strikebook-") as folder:
        async with Server(sitting.venue) as server:
            examiner = Examiner(server, sitting.scenario, sitting.suites, sitting.skips)
            info, state = _announce(server, Path(folder)), Path(folder, "state.json")
            suites = ",".join(each.name for each in sitting.suites or [sitting.scenario])
            variables = {"INFO": str(info), "STATE": str(state), "SUITE": suites}
            variables = {f"STRIKEBOOK_{name}": value for name, value in variables.items()}
            if command:
                ender = examiner if is_as_is else None
                examiner.result.checks.append(await _run(command, variables, seconds, ender))
                await _settle(examiner)
            else:
                await _wait_for_member(examiner, server, variables, seconds, is_as_is)
            if server.has_failed:
                raise UserError("the exchange failed, so nothing was graded: please report its log")
            return examiner.finish(state)


def _announce(server: Server, folder: Path) -> Path:
    (folder / "info.json").write_text(json.dumps(server.info, indent=2) + "\n")
    return folder / "info.json"


async def _run(
    command: list[str], variables: dict[str, str], seconds: float, ender: Examiner | None
) -> Check:
    """With an `ender`, the program may keep running: it is stopped once every step is done."""
    check = Check("program", PROGRAM_ASK if ender is None else LASTING_PROGRAM_ASK, "")
    try:
        # In a session of its own, so that whatever it starts can be ended with it.
        process = await asyncio.create_subprocess_exec(
            *command, env=os.environ | variables, start_new_session=True
        )
    except OSError as error:
        raise UserError(f"cannot run {command[0]!r} ({error.strerror}): check its path") from None
    try:
        async with asyncio.timeout(seconds):
            while ender and process.returncode is None:
                if await _is_over(ender):
                    break
                await asyncio.sleep(POLL_SECONDS)
            if status := process.returncode if ender else await process.wait():
                check.fail(f"It exited with status {status}.")
    except TimeoutError:
        if ender is None:
            check.fail(f"It was still running after {seconds:g} s. --timeout gives it longer.")
    finally:
        try:
            if ender and process.returncode is None:
                ender.excuse()
            _signal_group(process.pid, signal.SIGTERM)
            with suppress(TimeoutError):
                await asyncio.wait_for(process.wait(), STOP_SECONDS if ender else GRACE_SECONDS)
        finally:
            _signal_group(process.pid, signal.SIGKILL)
        await process.wait()
    check.succeed()
    return check


async def _is_over(examiner: Examiner) -> bool:
    """Once every step is done, the member gets a moment to finish what it is doing."""
    if not examiner.is_done:
        return False
    done = examiner.seconds
    for _ in range(round(STOP_SECONDS / POLL_SECONDS)):
        if examiner.seconds > max(done, examiner.last_request) + QUIET_SECONDS:
            break
        await asyncio.sleep(POLL_SECONDS)
    return True


def _signal_group(leader: int, number: signal.Signals) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, number)
    for path in Path("/proc").glob("[0-9]*"):  # on Linux, its children in other groups too
        with suppress(ProcessLookupError, PermissionError):
            if os.getsid(pid := int(path.name)) == leader and os.getpgid(pid) != leader:
                os.kill(pid, number)


async def _settle(examiner: Examiner) -> None:
    """The program's last messages may still be on their way."""
    for _ in range(round(GRACE_SECONDS / POLL_SECONDS)):
        await asyncio.sleep(POLL_SECONDS)
        if not examiner.is_connected:
            return


async def _wait_for_member(
    examiner: Examiner, server: Server, variables: dict[str, str], seconds: float, is_as_is: bool
) -> None:
    ending = "when every step is done, when it logs out" if is_as_is else "once it logs out"
    what = "It" if is_as_is else examiner.result.suite
    print(f"Connect your client. {what} is graded {ending}, or on Ctrl-C.")
    for port in ("order", "bulk", "purge"):
        print(f"  {port:6} {server.info[port]}")
    print("".join(f"  export {name}={value}\n" for name, value in variables.items()), flush=True)
    away, printed = 0.0, set[str]()
    with (
        Live(auto_refresh=False, transient=True) as live,
        suppress(TimeoutError, asyncio.CancelledError),  # Ctrl-C ends the wait
    ):
        async with asyncio.timeout(seconds):
            while away < (GRACE_SECONDS if examiner.has_logged_out else RECONNECT_SECONDS):
                live.update(standing := _standing(examiner.result), refresh=True)
                if not live.console.is_terminal:
                    lines = standing.plain.splitlines(keepends=True)
                    print("".join(e for e in lines if e not in printed), end="", flush=True)
                    printed.update(lines)
                await asyncio.sleep(5 * POLL_SECONDS)
                away = away + 5 * POLL_SECONDS if examiner.has_left else 0
                if is_as_is and examiner.has_steps and await _is_over(examiner):
                    break
    if is_as_is:
        examiner.excuse()


def _standing(result: Result) -> Text:
    colours = {Verdict.PASSED: "green", Verdict.FAILED: "red"}
    text = Text()
    for check in result.checks:
        words = check.ask if check.verdict is Verdict.WAITING else check.finding
        words = "" if check.verdict is Verdict.PASSED else words
        line = printable(f"  {check.verdict}  {check.name:18} {words}\n")
        text.append(line, colours.get(check.verdict))
    return text
