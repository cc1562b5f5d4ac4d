"""Reads a Login Request of either dialect, and decides on it (sections 2.2, 3.1.1 and 3.2.1)."""

from dataclasses import dataclass, field
from itertools import zip_longest
from time import monotonic

from gateways.boe.dialects import Dialect
from gateways.boe.session.state import RESTATEMENT_FIELDS, Session, can_tell_restatements
from protocol.boe import MAX_FRAME, START_SIZE
from protocol.boe2.common import UNIT_SEQUENCES
from protocol.generated.records import ParamGroup, Unit
from protocol.generated.requests import LoginRequest
from protocol.passwords import LoginGuard
from protocol.wire import first_invalid_bit

UNITIZED_REPLAY_LIMIT = 1000
REPLAY, SKIP, FAIL, DEEP = "R", "S", "F", "D"
_RESPONSE_ROOM = 1400  # what a v2 Login Response can add to the request that it echoes


class LoginError(Exception):
    def __init__(
        self, status: str, text: str, session: Session | None = None, held: Session | None = None
    ) -> None:
        super().__init__(text)
        self.status = status
        self.session = session  # given only where the response may show its sequence numbers
        self.held = held  # by another connection


@dataclass
class Login:
    username: str
    sub_id: str
    password: str = field(repr=False)
    instruction: str = REPLAY
    sequences: dict[int, int] = field(default_factory=dict)
    bitfields: dict[int, bytes] = field(default_factory=dict)
    groups: tuple[ParamGroup, ...] = ()  # which a v2 response repeats
    skips_unlisted: int = 0


def read_login(dialect: Dialect, request: LoginRequest) -> Login:
    if request.matching_unit or request.sequence_number or request.reserved:
        raise LoginError("M", "The header of a Login Request must end in zeros")
    login = Login(request.username, request.session_sub_id, request.password)
    if not dialect.is_v2:
        login.instruction, login.sequences = request.replay_instruction, _sequences(request.units)
        return login

    if len(request.frame) - START_SIZE > MAX_FRAME - _RESPONSE_ROOM:
        raise LoginError("M", "The parameter groups are too long to echo")
    login.groups, has_sequences = request.param_groups, False
    for group in request.param_groups:
        if group.param_group_type != UNIT_SEQUENCES:
            earlier = login.bitfields.get(group.message_type, b"")
            pairs = zip_longest(earlier, group.return_bitfields, fillvalue=0)
            login.bitfields[group.message_type] = bytes(one | other for one, other in pairs)
        elif has_sequences:
            raise LoginError("M", "Only one Unit Sequences group is allowed")
        elif group.no_unspecified_unit_replay > 1:
            raise LoginError("M", "NoUnspecifiedUnitReplay must be 0 or 1")
        else:
            login.skips_unlisted, has_sequences = group.no_unspecified_unit_replay, True
            login.instruction = SKIP if login.skips_unlisted else REPLAY
            login.sequences = _sequences(group.units)
    return login


def _sequences(units: tuple[Unit, ...]) -> dict[int, int]:
    sequences = {unit.unit_number: unit.unit_sequence for unit in units}
    if len(sequences) < len(units):
        raise LoginError("M", "A unit is listed twice")
    return sequences


def authenticate(
    sessions: list[Session], login: Login, dialect: Dialect, listener: str, guard: LoginGuard
) -> Session:
    users = [each for each in sessions if each.settings.username == login.username]
    named = [each for each in users if each.settings.sub_id == login.sub_id]
    if not users and dialect.is_v2:
        raise LoginError("N", "Wrong username or password")
    if not named:
        raise LoginError("S", "No such session: check its id and sub id")
    session = next((each for each in named if each.settings.listener == listener), named[0])
    settings = session.settings
    if refusal := guard.refusal(session, login.password, settings.password, monotonic()):
        raise LoginError("N", refusal)
    if settings.dialect is not dialect:
        raise LoginError("S", f"This session speaks {settings.dialect.title}, not {dialect.title}")
    if settings.listener != listener:
        raise LoginError("S", f"This session belongs on the {settings.listener} port")
    if settings.disabled:
        raise LoginError("D", "This session is disabled")
    if session.outbox is not None and login.instruction != DEEP:
        raise LoginError("B", "This session is already connected", held=session)
    return session


def check_bitfields(session: Session, login: Login) -> None:
    for code, bitfields in login.bitfields.items():
        message = session.dialect.outbound.by_code(code)
        if bit := first_invalid_bit(bitfields, message.permitted if message else b""):
            name = message.name if message else f"message type {code:#04x}"
            raise LoginError("F", f"Invalid {bit} for {name}")
    if session.settings.restatements and not can_tell_restatements(
        session.dialect, login.bitfields
    ):
        raise LoginError("F", f"Acks need {' and '.join(RESTATEMENT_FIELDS)}")


def replay_positions(session: Session, login: Login) -> dict[int, int]:
    """By unit, the last sequence number that the member does not need to be sent."""
    sent, is_unitized = session.sequenced.last_numbers(), session.settings.unit != 0
    if login.instruction not in (REPLAY, SKIP, FAIL, DEEP):
        raise LoginError("X", "ReplayInstruction must be D, F, R or S")
    if login.instruction == DEEP and not is_unitized:
        raise LoginError("X", "A convenience port has no deep replay: R replays everything")
    for unit in login.sequences.keys() - sent.keys():
        raise LoginError("I", f"This session has no unit {unit}")
    positions = {}
    for unit, last in sent.items():
        if login.instruction == FAIL and unit not in login.sequences:
            raise LoginError("I", f"ReplayInstruction F, and unit {unit} is not listed")
        seen = login.sequences.get(unit, last if login.instruction == SKIP else 0)
        if seen > last:
            raise LoginError("Q", f"Unit {unit} has sent only {last}, not {seen}", session)
        if is_unitized and login.instruction != DEEP and last - seen > UNITIZED_REPLAY_LIMIT:
            raise LoginError("R", "Over 1,000 messages behind: use ReplayInstruction D", session)
        positions[unit] = seen
    return positions
