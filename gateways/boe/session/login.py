"""Reads a Login Request of either dialect, and decides on it (sections 2.2, 3.1.1 and 3.2.1)."""

from dataclasses import dataclass, field
from itertools import zip_longest
from time import monotonic

from gateways.boe.dialects import V2, Dialect
from gateways.boe.session.state import RESTATEMENT_FIELDS, Session, can_tell_restatements
from protocol.boe import MAX_FRAME
from protocol.boe2.common import UNIT_SEQUENCES
from protocol.fields import Fields, as_mask
from protocol.message import describe_first_bit
from protocol.passwords import LoginGuard

UNITIZED_REPLAY_LIMIT = 1000
REPLAY, SKIP, FAIL, DEEP = "R", "S", "F", "D"
_RESPONSE_ROOM = 1400  # what a v2 Login Response can add to the request that it echoes


class LoginError(Exception):
    def __init__(self, status: str, text: str, session: Session | None = None) -> None:
        super().__init__(text)
        self.status = status
        self.session = session  # given only where the response may show its sequence numbers


@dataclass
class Login:
    username: str
    sub_id: str
    password: str = field(repr=False)
    instruction: str = REPLAY
    sequences: dict[int, int] = field(default_factory=dict)
    bitfields: dict[int, bytes] = field(default_factory=dict)
    echo: Fields = field(default_factory=dict)


def read_login(dialect: Dialect, fields: Fields) -> Login:
    if fields["MatchingUnit"] or fields["SequenceNumber"] or fields.get("Reserved"):
        raise LoginError("M", "The header of a Login Request must end in zeros")
    if dialect is not V2:
        login = Login(fields["SessionID"], fields["SessionSubID"], fields["Password"])
        login.instruction, login.sequences = fields["ReplayInstruction"], _sequences(fields)
        return login

    if fields["MessageLength"] > MAX_FRAME - _RESPONSE_ROOM:
        raise LoginError("M", "The parameter groups are too long to echo")
    login = Login(fields["Username"], fields["SessionSubID"], fields["Password"])
    login.echo["ParamGroups"] = fields["ParamGroups"]
    for group in fields["ParamGroups"]:
        if group["ParamGroupType"] != UNIT_SEQUENCES:
            earlier = login.bitfields.get(group["MessageType"], b"")
            pairs = zip_longest(earlier, group["ReturnBitfields"], fillvalue=0)
            login.bitfields[group["MessageType"]] = bytes(one | other for one, other in pairs)
        elif "NoUnspecifiedUnitReplay" in login.echo:
            raise LoginError("M", "Only one Unit Sequences group is allowed")
        elif group["NoUnspecifiedUnitReplay"] > 1:
            raise LoginError("M", "NoUnspecifiedUnitReplay must be 0 or 1")
        else:
            login.echo["NoUnspecifiedUnitReplay"] = group["NoUnspecifiedUnitReplay"]
            login.instruction = SKIP if group["NoUnspecifiedUnitReplay"] else REPLAY
            login.sequences = _sequences(group)
    return login


def _sequences(fields: Fields) -> dict[int, int]:
    sequences = {unit["UnitNumber"]: unit["UnitSequence"] for unit in fields["Units"]}
    if len(sequences) < len(fields["Units"]):
        raise LoginError("M", "A unit is listed twice")
    return sequences


def authenticate(
    sessions: list[Session], login: Login, dialect: Dialect, listener: str, guard: LoginGuard
) -> Session:
    users = [each for each in sessions if each.settings.username == login.username]
    named = [each for each in users if each.settings.sub_id == login.sub_id]
    if not users and dialect is V2:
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
    if session.connection is not None and login.instruction != DEEP:
        raise LoginError("B", "This session is already connected")
    return session


def check_bitfields(session: Session, login: Login) -> None:
    for code, bitfields in login.bitfields.items():
        message = session.dialect.outbound.by_code(code)
        bit = message.invalid_bit(bitfields) if message else describe_first_bit(as_mask(bitfields))
        if bit:
            name = message.name if message else f"message type {code:#04x}"
            raise LoginError("F", f"Invalid {bit} for {name}")
    if session.settings.restatements and not can_tell_restatements(
        session.dialect, login.bitfields
    ):
        raise LoginError("F", f"Acks need {' and '.join(RESTATEMENT_FIELDS)}")


def replay_positions(session: Session, login: Login) -> dict[int, int]:
    """By unit, the last sequence number that the member does not need to be sent."""
    history, is_unitized = session.history, session.settings.unit != 0
    if login.instruction not in (REPLAY, SKIP, FAIL, DEEP):
        raise LoginError("X", "ReplayInstruction must be D, F, R or S")
    if login.instruction == DEEP and not is_unitized:
        raise LoginError("X", "A convenience port has no deep replay: R replays everything")
    for unit in login.sequences.keys() - history.keys():
        raise LoginError("I", f"This session has no unit {unit}")
    positions = {}
    for unit, events in history.items():
        if login.instruction == FAIL and unit not in login.sequences:
            raise LoginError("I", f"ReplayInstruction F, and unit {unit} is not listed")
        seen = login.sequences.get(unit, len(events) if login.instruction == SKIP else 0)
        if seen > len(events):
            raise LoginError("Q", f"Unit {unit} has sent only {len(events)}, not {seen}", session)
        if is_unitized and login.instruction != DEEP and len(events) - seen > UNITIZED_REPLAY_LIMIT:
            raise LoginError("R", "Over 1,000 messages behind: use ReplayInstruction D", session)
        positions[unit] = seen
    return positions
