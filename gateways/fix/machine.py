"""The FIX 4.2 session layer of one connection. It is told the time, and does no I/O."""

from collections.abc import Callable
from math import inf
from typing import Protocol

from gateways.fix.outflow import DamagedReportError, Outflow
from gateways.fix.session import COMP_ID, Session
from protocol import fix
from protocol.fix.framing import VERSION
from protocol.fix.messages import HEADER, KINDS, SESSION, is_message_type
from protocol.fix.reading import Message, Problem, Why

LOGON_SECONDS = 5.0
MAX_HEARTBEAT_SECONDS = 3600
MAX_CLOCK_ERROR = 120 * 10**9
MAX_EARLY = 1000  # messages kept while a gap is open. Later ones come again in the resend
LOGOUT_REQUESTED = "Logout requested"
_UNREADABLE = (Why.MISSING, Why.FORMAT, Why.REPEATED, Why.GROUP_COUNT)
_REVERSED = {115: 128, 116: 129, 144: 145, 128: 115, 129: 116, 145: 144}


class RefusedError(Exception):
    """A Logon that is not accepted, and why."""


class Application(Protocol):
    def authenticate(self, logon: Message) -> Session:
        """Raises `RefusedError`."""

    def log_on(self, session: Session) -> None: ...

    def apply(self, session: Session, message: Message) -> bool:
        """Returns False if the port does not take this type of message."""

    def note(self, session: Session, why: Why, is_refused: bool) -> None:
        """Of a flaw that only `strict` refuses."""


class Machine:
    """Its owner sets `seconds` and `now` before each call, and takes `output` after it."""

    def __init__(self, application: Application, is_strict: bool, seconds: float) -> None:
        self.session: Session | None = None
        self.output: list[bytes] = []
        self.is_closed = False
        self.why_closed = ""
        self.seconds = seconds  # on a steady clock
        self.now = 0  # real time, in nanoseconds since 1970
        self._application = application
        self._is_strict = is_strict
        self._outflow: Outflow | None = None
        self._early: dict[int, Message | None] = {}  # by number. None has been acted on
        self._awaited = 0  # the member's highest number, while its own resend is awaited
        self._interval = 0
        self._is_testing = False
        self._last_heard = self._last_tick = self.last_sent = seconds

    @property
    def has_backlog(self) -> bool:
        return not self.is_closed and self._outflow is not None and self._outflow.has_backlog

    @property
    def has_input(self) -> bool:
        """Whether a message that came early can now have its turn."""
        return not self.is_closed and bool(self.session and self.session.expected in self._early)

    def receive(self, message: Message | None) -> None:
        """None stands for what is garbled, which FIX has the receiver ignore."""
        if self.is_closed:
            return
        if message is None:
            if self.session is None and self._is_strict:
                self.close("The first message is garbled")
        elif self.session is None:
            self._log_on(message)
        else:
            self._last_heard, self._is_testing = self.seconds, False
            self._receive(self.session, message)

    def take_early(self) -> None:
        assert self.session is not None
        self._in_turn(self.session, self._early.pop(self.session.expected))

    def _log_on(self, message: Message) -> None:
        """A refusal sends nothing: the member would count a Logout, and skip a report for it."""
        try:
            self._check_logon(message)
            session = self._application.authenticate(message)
        except RefusedError as refusal:
            self.close(str(refusal))
            return
        is_low = (message.number(34) or 0) < session.expected and message.get(141) != "Y"
        if is_low and session.numbers.has_unsent:
            self.close(_too_low(session, message))
            return
        self.session, self._outflow = session, Outflow(session, self.output)
        self._last_heard, session.own_sub_id = self.seconds, message.get(57, "")
        if is_low:
            self.log_out(_too_low(session, message))
            return
        self._application.log_on(session)
        self._flaw_in(session, message)
        self._accept_logon(session, message)

    def _check_logon(self, message: Message) -> None:
        interval, problem = message.number(108), next(iter(message.problems), None)
        if message.kind != "A" or message[8] != VERSION:
            raise RefusedError(f"The first message must be a Logon, in {VERSION}")
        if message.get(56) != COMP_ID:
            raise RefusedError(f"TargetCompID must be {COMP_ID}")
        if not message.number(34):
            raise RefusedError("MsgSeqNum (34) is required, and must be above zero")
        if interval is None or interval > MAX_HEARTBEAT_SECONDS:
            raise RefusedError(f"HeartBtInt (108) must be from 0 to {MAX_HEARTBEAT_SECONDS}")
        if self._is_strict and problem:
            raise RefusedError(f"{problem.why.value[1]}: {problem.tag}")
        if self._is_strict and _is_stale(message):
            raise RefusedError("SendingTime is over two minutes from the real time")
        self._interval = interval

    def _accept_logon(self, session: Session, logon: Message) -> None:
        assert self._outflow is not None
        if resets := logon.get(141) == "Y":
            self._outflow.reset()
            self._early, self._awaited = {}, 0
        self._send("A", [(98, 0), (108, self._interval), (141, "Y" * resets)])
        self._take_number(session, logon.number(34) or 1, None)
        self.send_burst()

    def _receive(self, session: Session, message: Message) -> None:
        kind, sequence = message.kind, message.number(34)
        if sequence is None:
            self.log_out("Tag 34 is required, and must be a number")
        elif message[8] != VERSION:
            self._give_up(session, message, None, "Incorrect BeginString")
        elif any(
            message.get(t, own) != own for t, own in ((49, session.login.username), (56, COMP_ID))
        ):
            self._give_up(session, message, Why.COMP_ID, "The CompIDs differ from the Logon's")
        elif self._is_strict and _is_stale(message):
            self._give_up(session, message, Why.SENDING_TIME, "")
        elif kind == "A" and message.get(141) == "Y":
            self._accept_logon(session, message)
        elif kind == "4" and message.get(123) != "Y":
            if not self._rejects(session, message):
                self._skip_to(session, message)
        elif kind == "5":  # whatever its number, or two sides that both have a gap would wait
            session.change("expect", session.expected + (sequence == session.expected))
            self.log_out("" if self._is_strict else LOGOUT_REQUESTED)
        elif sequence < session.expected:
            self._take_old(session, message)
        elif kind == "2" and sequence > session.expected:  # likewise
            self._answer(session, message)
            self._take_number(session, sequence, None)
        else:
            self._take_number(session, sequence, message)

    def _take_old(self, session: Session, message: Message) -> None:
        if message.get(43) != "Y":
            self.log_out(_too_low(session, message))
        elif self._is_strict and message.kind != "4":
            if 122 not in message:
                self._reject(message, Problem(Why.MISSING, 122))
            elif (_time(message, 122) or 0) > (_time(message, 52) or inf):
                self._give_up(session, message, Why.SENDING_TIME, "")

    def _take_number(self, session: Session, sequence: int, message: Message | None) -> None:
        if sequence == session.expected:
            self._in_turn(session, message)
            return
        if len(self._early) < MAX_EARLY:
            self._early.setdefault(sequence, message)
        if self._awaited < session.expected:
            self._send("2", [(7, session.expected), (16, 0)])
            self._awaited = sequence

    def _in_turn(self, session: Session, message: Message | None) -> None:
        self._early.pop(session.expected, None)
        session.change("expect", session.expected + 1)
        if message is not None:
            self._answer(session, message)

    def _answer(self, session: Session, message: Message) -> None:
        kind, outflow = message.kind, self._outflow
        if self._rejects(session, message):
            return
        if kind == "1":
            self._send("0", [(112, message[112])])
        elif kind == "2" and outflow is not None:
            first, last = message.number(7) or 0, message.number(16) or 0
            self._guarded(lambda now: outflow.ask_again(first, last, now))
        elif kind == "4":
            self._skip_to(session, message)
        elif kind == "A":
            self.log_out("This connection is already logged on")
        elif kind not in (*SESSION, "j") and not self._application.apply(session, message):
            reason: fix.Tags = [(58, "Unsupported Message Type"), (372, kind), (380, 3)]
            self._send("j", [*_back(message), (45, message[34]), *reason])

    def _rejects(self, session: Session, message: Message) -> bool:
        is_known = is_message_type(message.kind)
        problem = self._flaw_in(session, message) if is_known else Problem(Why.MESSAGE_TYPE)
        if problem is not None:
            self._reject(message, problem)
        return problem is not None

    def _flaw_in(self, session: Session, message: Message) -> Problem | None:
        """The one to reject it for. Without `strict`, only what leaves its meaning in doubt."""
        kind = KINDS.get(message.kind)
        is_read = kind is not None and kind.is_inbound
        problems = [each for each in message.problems if is_read or each.tag in HEADER.tags]
        if self._is_strict:
            if problems:
                self._application.note(session, problems[0].why, True)
            return next(iter(problems), None)
        if message.kind not in SESSION and session.sender is None:
            return None  # a DROP session will not read it
        for each in problems:
            is_harmless = each.why is Why.REPEATED and message.kind in SESSION
            if each.why in _UNREADABLE and each.tag not in HEADER.tags and not is_harmless:
                return each
        for why in {each.why: None for each in problems}:
            self._application.note(session, why, False)
        if _is_stale(message):
            self._application.note(session, Why.SENDING_TIME, False)
        return None

    def _skip_to(self, session: Session, message: Message) -> None:
        if (new := message.number(36) or 0) >= session.expected:
            session.change("expect", new)
            self._early = {number: e for number, e in self._early.items() if number >= new}
        else:
            self._reject(message, Problem(Why.VALUE, None if self._is_strict else 36))

    def _reject(self, message: Message, problem: Problem) -> None:
        code, text = problem.why.value
        reason: fix.Tags = [(58, text), (371, problem.tag), (372, message.kind[:20]), (373, code)]
        self._send("3", [*_back(message), (45, message[34]), *reason])

    def _give_up(self, session: Session, message: Message, why: Why | None, text: str) -> None:
        session.change("expect", session.expected + (message.number(34) == session.expected))
        if why is not None:
            self._reject(message, Problem(why))
            if self._is_strict:
                self._application.note(session, why, True)
        self.log_out("" if why and self._is_strict else text)

    def send_reports(self) -> None:
        if self._outflow is not None:
            self._guarded(self._outflow.send_reports)

    def send_burst(self) -> None:
        """Of the backlog. Its owner paces these."""
        if self._outflow is not None:
            self._guarded(self._outflow.send_burst)

    def _send(self, kind: str, tags: fix.Tags) -> None:
        if (outflow := self._outflow) is not None:
            self._guarded(lambda now: outflow.send(kind, tags, now))

    def _guarded(self, write: Callable[[int], None]) -> None:
        count = len(self.output)
        try:
            if not self.is_closed:
                write(self.now)
        except DamagedReportError as error:
            self.log_out(str(error))
        if len(self.output) > count:
            self.last_sent = self.seconds

    def tick(self, is_patient: bool) -> None:
        # Silence counts only up to the tick before, so that input gets its turn first if it was
        # the exchange that stalled.
        silence, self._last_tick = self._last_tick - self._last_heard, self.seconds
        patience = inf if is_patient else self._interval * 1.2 + 1
        if self.session is None:
            if silence > LOGON_SECONDS:
                self.close("No Logon")
        elif not self._interval:
            return
        elif silence > 2 * patience:
            (self.close if self._is_strict else self.log_out)("No answer to a Test Request")
        elif silence > patience and not self._is_testing:
            self._is_testing = True
            self._send("1", [(112, "TEST")])
        elif self._is_testing and self._is_strict:
            return
        elif self.seconds - self.last_sent >= self._interval:
            self._send("0", [])

    def log_out(self, text: str) -> None:
        self._send("5", [(58, text)])
        self.close(text)

    def close(self, why: str) -> None:
        self.is_closed, self.why_closed = True, self.why_closed or why


def _time(message: Message, tag: int) -> int | None:
    try:
        return fix.nanoseconds(message.get(tag, ""))
    except ValueError:
        return None


def _is_stale(message: Message) -> bool:
    sent = _time(message, 52)
    return sent is not None and abs(message.arrived - sent) > MAX_CLOCK_ERROR


def _back(message: Message) -> fix.Tags:
    """The header's routing tags, turned round."""
    return [(back, message[tag][:64]) for tag, back in _REVERSED.items() if tag in message]


def _too_low(session: Session, message: Message) -> str:
    return f"MsgSeqNum too low, expecting {session.expected} but received {message.number(34)}"
