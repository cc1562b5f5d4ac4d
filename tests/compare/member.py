"""One BOE session, at both exchanges: its logins, its writes and its departures."""

from functools import partial
from time import monotonic

from tests.compare import venue
from tests.compare.frames import Request, mutilate
from tests.compare.pair import StalledError
from tests.compare.streams import DIALECTS, BoeStream, DifferenceError, describe_boe

_UNIT_SEQUENCES, _RETURN_BITFIELDS = 0x80, 0x81
_RESTATEMENT_FIELDS = ["BaseLiquidityIndicator", "SubLiquidityIndicator"]
_SHORTEST_WINDOW = 0.1  # seconds, in which v3 refuses the same risk reset


class Member:
    def __init__(self, settings, pair, knowledge, random):
        self.settings, self.pair, self.knowledge, self.random = settings, pair, knowledge, random
        self.protocol, self.port, self.firm = (settings[e] for e in ("protocol", "port", "firm"))
        self.name = f"{self.protocol} {self.port} {self.firm}/{settings['sub_id']}"
        self.is_v2, self.tag = self.protocol == "boe2", settings["sub_id"][-1]
        self.inbound = DIALECTS[self.protocol].INBOUND
        self.outbound = DIALECTS[self.protocol].OUTBOUND
        self.units = [settings["unit"]] if "unit" in settings else list(venue.UNITS)
        self.series = [each for each in venue.SERIES.values() if each.unit in self.units]
        self.stream = None
        self.sequence = 0
        self.received = {}  # the last sequence number, by unit
        self.asked, self.live = {}, {}  # orders' fields, by ClOrdID
        self.habits = {}  # earlier requests to repeat, by kind
        self._heard = set()

    @property
    def is_connected(self):
        return self.stream is not None and not self.stream.has_ended

    def request(self, name, **fields):
        return Request(self.inbound.by_name[name], fields)

    def _take(self, frame):
        message, fields = self.outbound.decode(*next(iter(self.outbound.split(frame))))
        self._heard.update([message.name, (message.name, fields.get("ClOrdID"))])
        if fields["SequenceNumber"]:
            self.received[fields["MatchingUnit"]] = fields["SequenceNumber"]
        if fields.get("LoginResponseStatus") == "A":
            self.sequence = fields["LastReceivedSequenceNumber" if self.is_v2 else "ClientSequence"]
        if message.name == "Login Response":
            self.knowledge.coverage.add("login statuses", fields["LoginResponseStatus"])
        if fields.get("ClOrdID") != "mark":
            self.knowledge.take_report(self, message.name, fields)

    def _write(self, stream, frames):
        self._heard.clear()
        self.pair.requests += [partial(self._describe, frame) for frame in frames]
        stream.write(b"".join(frames))

    def _describe(self, frame):
        try:
            return f"{self.name}: {describe_boe(self.inbound, frame)}"
        except Exception:
            return f"{self.name}: malformed, {frame.hex()}"

    def _encode(self, request, sequence=None):
        message = request.message
        layouts = [each for each in self.inbound.messages if each.code == message.code]
        older = " (older layout)" * layouts.index(message)
        self.knowledge.coverage.add(f"{self.protocol} in", message.name + older)
        if not message.sequenced:
            return request.encode(request.fields.get("SequenceNumber", 0))
        if sequence is None:
            self.sequence += self.random.choice([1] * 20 + [2, 100])
            sequence = self.sequence if self.random.random() < 0.97 else 0
        return request.encode(sequence)

    def _returns(self):
        """Parameter groups that ask for all the optional fields, for none, or for some."""
        random, groups = self.random, []
        style = random.choice([1, 1, 1, 0, 0.5, None, None])
        for message in (each for each in self.outbound.messages if each.bits):
            share = random.choice([0, 0.1, 0.5, 0.9, 1]) if style is None else style
            for _ in range(1 if random.random() < 0.9 else 2):  # two for one type add up
                names = [name for name in message.bits if random.random() < share]
                if self.settings.get("restatements") and message.name == "Order Acknowledgment":
                    names += _RESTATEMENT_FIELDS
                bits = [*message.bitfields_for(names), *[0] * random.choice([0, 0, 0, 1, 3])]
                if bits or random.random() < 0.3:
                    group = {"MessageType": message.code, "ReturnBitfields": bits}
                    groups.append({"ParamGroupType": _RETURN_BITFIELDS} | group)
        return groups

    def login_request(self, instruction=None, seen=None):
        """By default it asks for a little replay or for none, and now and then for all."""
        random = self.random
        if seen is None:
            behind = random.choice([0, 0, 5, 30, 10**6])
            seen = {unit: max(0, self.received.get(unit, 0) - behind) for unit in self.units}
            seen = {unit: number for unit, number in seen.items() if random.random() < 0.85}
        instruction = instruction or random.choice("RRSF" if len(seen) == len(self.units) else "RS")
        units = [{"UnitNumber": unit, "UnitSequence": number} for unit, number in seen.items()]
        fields = {"Username": self.firm, "SessionID": self.firm, "Password": venue.PASSWORD}
        fields |= {"SessionSubID": self.settings["sub_id"], "ReplayInstruction": instruction}
        if not self.is_v2:
            return self.request("Login Request", **fields, Units=units)
        groups, skips = self._returns(), int(instruction == "S")
        if units or skips:
            group = {"ParamGroupType": _UNIT_SEQUENCES, "NoUnspecifiedUnitReplay": skips}
            groups.insert(random.randint(0, len(groups)), group | {"Units": units})
        return self.request("Login Request", **fields, ParamGroups=groups)

    def _connect(self, port=None):
        stream = BoeStream(self.name, self._take, self.protocol)
        return self.pair.connect(stream, lambda info: info[port or self.port])

    def log_in(self, login=None, early=()):
        """`early` requests go in the same write, and so come during any replay."""
        self._end_windows(early)
        stream = self.stream = self._connect()
        frames = [self._encode(login or self.login_request())]
        self._write(stream, frames + [self._encode(each, 0) for each in early])
        stream.heartbeat = self.inbound.by_name["Client Heartbeat"].encode({})
        self._await("Replay Complete")
        if early:
            self.send()

    def visit(self, requests, port=None, breaks=False):
        """A connection of its own, which says all it has to say and leaves."""
        stream, frames = self._connect(port), [self._encode(each, 0) for each in requests]
        self._write(stream, [mutilate(self.random, frames[0])] if breaks else frames)
        self.pair.hang_up(stream)

    def _end_windows(self, requests):
        """By the exchanges' clock, so that it no longer matters whether real time has."""
        if any(map(_is_throttled, requests)):
            self.pair.call("POST", "/v1/clock/advance", ms=1000)

    def _await(self, sign):
        stream = self.stream
        self.pair.wait(lambda: sign in self._heard or stream.has_ended, f"{self.name}'s {sign}")
        self.pair.settle()

    def send(self, *requests, splits=False):
        """In one write, which a refused cancel follows to mark the end of the answers."""
        if not self.is_connected:
            self.log_in()
        if not self.is_connected:
            self.log_in(self.login_request("S", {}))
        self._end_windows(requests)
        frames = [self._encode(each) for each in requests]
        self.sequence += 1
        mark = self.request("Cancel Order", OrigClOrdID="mark").encode(self.sequence)
        self._heard.clear()
        self.pair.requests += [partial(self._describe, frame) for frame in frames]
        data, started = b"".join([*frames, mark]), monotonic()
        if splits:  # within the first frame, so that the batch is the same however it is read
            at, heartbeat = self.random.randrange(1, len(frames[0])), self.stream.heartbeat
            self.stream.heartbeat = b""
            self.stream.write(data[:at])
            self.pair.settle()
            data, self.stream.heartbeat = data[at:], heartbeat
        self.stream.write(data)
        try:
            self._await(("Cancel Rejected", "mark"))
        except DifferenceError as error:
            if sum(map(_is_throttled, requests)) > 1 and monotonic() - started > _SHORTEST_WINDOW:
                raise StalledError(f"a throttle's window may have ended: {error}") from None
            raise

    def leave(self, request=None, sequence=None, breaks=False):
        """Hangs up, perhaps after a last request."""
        if self.is_connected:
            if request:
                self._end_windows([request])
                frame = self._encode(request, sequence)
                self._write(self.stream, [mutilate(self.random, frame) if breaks else frame])
            self.pair.note(f"{self.name} hangs up")
            self.pair.hang_up(self.stream)


def _is_throttled(request):
    """Whether identical ones are counted in a window, which real time too can end."""
    is_mass_cancel = request.fields.get("MassCancelInst") or request.fields.get("MassCancel")
    return bool(is_mass_cancel) or request.message.name == "Reset Risk"
