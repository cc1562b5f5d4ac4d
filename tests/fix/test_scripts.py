"""Plays QuickFIX's acceptor scripts to the session layer, on a clock of the test's own.

STRIKEBOOK_FIX_SCRIPTS names the folder test/definitions/server/fix42 of QuickFIX's source.
"""

import os
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

from gateways.fix.machine import Machine, RefusedError
from gateways.fix.session import Login, Session
from protocol import fix
from protocol.fix.messages import HEADER
from protocol.fix.reading import Message

FOLDER = os.environ.get("STRIKEBOOK_FIX_SCRIPTS")
NOW = 1_800_000_000 * 10**9
NOT_HELD = {
    "14e_IncorrectEnumValue": "it needs SecurityType FUT, which EDGX lacks",
    "14i_RepeatingGroupCountNotEqual": "its group, NoTradingSessions, is not in Cboe's table",
    "21_RepeatingGroupSpecifierWithValueOfZero": "it sends a Security Definition, as only Cboe may",
    "2m_BodyLengthValueNotCorrect": "QuickFIX loses the sound message after one that is too short",
    "8_OnlyAdminMessages": "QuickFIX serves a Resend Request whose own number is too low",
}
OWN = """
iCONNECT
I8=FIX.4.2|35=A|34=1|49=TW|52=<TIME>|56=ISLD|98=0|108=30|
E35=A|34=1|98=0|108=30|
I8=FIX.4.2|35=c|34=2|49=TW|52=<TIME>|56=ISLD|11=a|555=2|654=x|
E35=3|34=2|45=2|58=Incorrect NumInGroup count for repeating group|371=555|372=c|
I8=FIX.4.2|35=1|34=4|49=TW|52=<TIME>|56=ISLD|112=second|
E35=2|34=3|7=3|16=0|
I8=FIX.4.2|35=1|34=3|49=TW|52=<TIME>|56=ISLD|112=first|
E35=0|34=4|112=first|
E35=0|34=5|112=second|
E35=0|34=6|
E35=1|34=7|112=TEST|
eDISCONNECT
"""


class Echo:
    """The scripts' application: it sends each order back, and starts afresh at each logon."""

    def __init__(self):
        self.machines, self.seen = {}, set()

    def authenticate(self, logon):
        if logon[49][:2] != "TW" or any(
            e.session and not e.is_closed for e in self.machines.values()
        ):
            raise RefusedError
        stored = []
        stream = SimpleNamespace(last=0, run_from=lambda n: SimpleNamespace(messages=stored[n - 1]))
        stream.add = lambda data, _: (stored.append(data), setattr(stream, "last", len(stored)))
        login = Login(SimpleNamespace(listener="order"), logon[49], "", "")
        return Session(login, SimpleNamespace(stream=lambda _: stream), lambda *_: None)

    def apply(self, session, message):
        if message.kind == "D" and not (message.get(97) == "Y" and message[11] in self.seen):
            self.seen.add(message[11])
            tags = [e for e in message.items() if e[0] == 97 or e[0] not in (10, *HEADER.tags)]
            session.add("D", tags, NOW)
            next(e for e in self.machines.values() if e.session is session).send_reports()
        return message.kind == "D"

    def log_on(self, session):
        self.seen.clear()

    def note(self, *flaw):
        pass


def completed(line):
    """With the BodyLength and the CheckSum that a script may leave out."""
    line = re.sub(r"<TIME([-+]\d+)?>", lambda e: fix.timestamp(NOW + int(e[1] or 0) * 10**9), line)
    line = line.replace("=ISLD", "=EDGX")
    if "\x019=" not in line and (parts := re.fullmatch(r"(8=.*?\x01)(.*?)((?<=\x01)10=.*)?", line)):
        line = f"{parts[1]}9={len(parts[2])}\x01{parts[2]}{parts[3] or ''}"
    data = line.encode()
    return data if b"\x0110=" in data else data + b"10=%03d\x01" % (sum(data) % 256)


def comparable(text):
    pairs = [each.split("=", 1) for each in text.rstrip("\x01").split("\x01")]
    left_out = ("8", "9", "10", "49", "52", "56")
    return {k: "" if k in ("60", "122") else v for k, v in pairs if k not in left_out}


def play(script):
    echo, unfinished, seconds = Echo(), {}, 0
    for line in [each for each in script.splitlines() if each[:1] in ("i", "e", "I", "E")]:
        action, number, text = re.fullmatch(r"(.)(?:(\d),)?(.*)", line).groups()
        machine = echo.machines.get(number)
        if line.endswith("DISCONNECT") and action == "i":
            machine.close("")
        elif action == "i":
            echo.machines[number], unfinished[number] = Machine(echo, True, seconds), b""
            echo.machines[number].now = NOW
        elif action == "I":
            data = unfinished[number] + completed(text)
            while (taken := fix.take(data))[1]:
                machine.receive(taken[0] and Message(taken[0], NOW))
                data = data[taken[1] :]
                while machine.has_input:
                    machine.take_early()
            unfinished[number] = data
        else:
            for _ in range(1000):
                if not (machine.output or machine.is_closed):
                    machine.seconds = seconds = seconds + 0.1
                    machine.tick(False)
            if action == "e":
                assert (machine.output, machine.is_closed) == ([], True)
            else:
                assert comparable(machine.output.pop(0).decode()) == comparable(text)


def test_a_script_of_our_own():
    play(OWN.replace("|", "\x01"))


@pytest.mark.parametrize("path", sorted(Path(FOLDER).glob("*.def")) if FOLDER else [None], ids=str)
def test_quickfixs_scripts(path):
    if path is None or path.stem in NOT_HELD:
        pytest.skip(NOT_HELD[path.stem] if path else "STRIKEBOOK_FIX_SCRIPTS is not set")
    play(path.read_text("latin-1"))
