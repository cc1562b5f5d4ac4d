"""One suite from start to finish: a private exchange, and the member's program against it."""

import asyncio
import json
import os
import signal
from contextlib import suppress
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
RECONNECT_SECONDS = 30.0
POLL_SECONDS = 0.02
PROGRAM_ASK = "Exit with status 0, within the time-out."


async def sit(venue: Venue, scenario: Scenario, command: list[str], seconds: float) -> Result:
    with TemporaryDirectory(prefix="strikebook-") as folder:
        async with Server(venue) as server:
            examiner = Examiner(server, scenario)
            info, state = _announce(server, Path(folder)), Path(folder, "state.json")
            variables = {"INFO": str(info), "STATE": str(state), "SUITE": scenario.name}
            variables = {f"STRIKEBOOK_{name}": value for name, value in variables.items()}
            if command:
                examiner.result.checks.append(await _run(command, variables, seconds))
                await _settle(examiner)
            else:
                await _wait_for_member(examiner, server, variables, seconds)
            if server.has_failed:
                raise UserError("the exchange failed, so nothing was graded: please report its log")
            return examiner.finish(state)


def _announce(server: Server, folder: Path) -> Path:
    (folder / "info.json").write_text(json.dumps(server.info, indent=2) + "\n")
    return folder / "info.json"


async def _run(command: list[str], variables: dict[str, str], seconds: float) -> Check:
    check = Check("program", PROGRAM_ASK, "")
    try:
        # In a session of its own, so that whatever it starts can be ended with it.
        process = await asyncio.create_subprocess_exec(
            *command, env=os.environ | variables, start_new_session=True
        )
    except OSError as error:
        raise UserError(f"cannot run {command[0]!r} ({error.strerror}): check its path") from None
    try:
        if status := await asyncio.wait_for(process.wait(), seconds):
            check.fail(f"It exited with status {status}.")
    except TimeoutError:
        check.fail(f"It was still running after {seconds:g} s. --timeout gives it longer.")
    finally:
        try:
            _signal_group(process.pid, signal.SIGTERM)
            with suppress(TimeoutError):
                await asyncio.wait_for(process.wait(), GRACE_SECONDS)
        finally:
            _signal_group(process.pid, signal.SIGKILL)
        await process.wait()
    check.succeed()
    return check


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
    examiner: Examiner, server: Server, variables: dict[str, str], seconds: float
) -> None:
    print(f"Connect your client. {examiner.result.suite} is graded once it logs out, or on Ctrl-C.")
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


def _standing(result: Result) -> Text:
    colours = {Verdict.PASSED: "green", Verdict.FAILED: "red"}
    text = Text()
    for check in result.checks:
        words = check.finding if check.verdict is Verdict.FAILED else check.ask
        words = "" if check.verdict is Verdict.PASSED else words
        line = printable(f"  {check.verdict}  {check.name:18} {words}\n")
        text.append(line, colours.get(check.verdict))
    return text
