"""Sends recorded requests, each once the answers that came before it have come again."""

import select
import socket
import sys
from datetime import datetime
from time import monotonic, sleep
from typing import Any

from exchange.model.calendar import MILLISECOND, format_time
from protocol.boe2.common import UNIT_SEQUENCES
from strikebook.captures import messages
from strikebook.client.messages import Message, split_address
from strikebook.commands.locate import ask, tell
from strikebook.errors import UserError
from strikebook.replay.differences import Pairs, request_of
from strikebook.replay.line import HEARTBEATS, Line

PATIENCE_SECONDS = 0.5  # for an answer that is overdue
LONGEST_WAIT_SECONDS = 35.0  # for one that came of a timer, under a running clock
_LEAST_GAP_SECONDS = 0.00025  # unless the recording was faster, to keep within a port's rate


class Player:
    def __init__(self, info: dict[str, Any], lines: list[Line]) -> None:
        self.pairs = Pairs()
        self.requests = 0
        self._info, self._lines = info, lines
        self._is_manual = (ask(info, "/v1/clock") or {}).get("mode") == "manual"
        self._time = 0  # on the recorded exchange's clock
        self._unit_shifts: dict[tuple[str, int], int] = {}
        self._latest: dict[tuple[str, int], int] = {}  # the number that each has been sent
        self._firsts: dict[tuple[Line, str, str], Message] = {}  # recorded answers that give an id
        self._previous: tuple[Line, int, float] | None = None  # request: its time then, and now

    def play(self, timeline: list[tuple[Line, messages.Seen | messages.Mark]]) -> None:
        times = self._times_of_requests(timeline)
        for index, (line, item) in enumerate(timeline):
            if isinstance(item, messages.Mark):
                if item.event == "closed" and line.socket is not None:
                    self._await_answers(0)
                    self._settle()
                    line.close()
            elif item.message.name in HEARTBEATS:
                continue
            elif item.is_from_member:
                self._await_answers(0)
                self._advance(times.get(index, 0))
                self._request(line, item)
            else:
                self._expect(line, item.message)
        self._await_answers(0)
        self._settle()

    def _times_of_requests(
        self, timeline: list[tuple[Line, messages.Seen | messages.Mark]]
    ) -> dict[int, int]:
        """A request came at the time of the first answer that names it."""
        times, waiting = {}, dict[tuple[Line, str], int]()
        for index, (line, item) in enumerate(timeline):
            if isinstance(item, messages.Seen):
                fields = item.message.fields
                name = request_of(item.message) or fields.get("OrigClOrdID", "")
                if item.is_from_member:
                    waiting[line, name] = index
                elif name and (line, name) in waiting:
                    times[waiting.pop((line, name))] = fields.get("TransactionTime", 0)
                self._firsts.setdefault((line, item.message.name, name), item.message)
        return times

    def _expect(self, line: Line, answer: Message) -> None:
        if answer.name == "Replay Complete":
            line.skips_replay = False
        elif line.skips_replay and answer.name != "Login Response":
            return
        if _is_unasked_logout(answer):
            return
        time = answer.fields.get("TransactionTime", 0)
        if self._time and time - self._time >= MILLISECOND:  # a timer, or another member's doing
            self._await_answers(0)
            gap = (time - self._time) / 1e9
            self._advance(time)
            line.recorded.append(answer)
            self._await_answers(0 if self._is_manual else min(gap, LONGEST_WAIT_SECONDS))
        else:
            line.recorded.append(answer)
            if not self._time:
                self._advance(time)

    def _advance(self, time: int) -> None:
        """By whole milliseconds, rounded up, so that a timer that had fired by then does."""
        if time and not self._time:
            self._catch_up(time)
        steps = -((self._time - time) // MILLISECOND) if self._time else 0
        if steps > 0 and self._is_manual:
            tell(self._info, "/v1/clock/advance", ms=steps)
        self._time = self._time + max(steps, 0) * MILLISECOND or time

    def _catch_up(self, time: int) -> None:
        """To the recording's first time, since expiries and the close go by the time of day."""
        shown = (ask(self._info, "/v1/clock") or {})["time"]
        now = round(datetime.fromisoformat(shown).timestamp() * 1000)
        behind = time // MILLISECOND - now
        if self._is_manual and behind > 0 and shown[:10] == format_time(time)[:10]:
            tell(self._info, "/v1/clock/advance", ms=behind)
        elif abs(behind) > 1000:
            print(
                f"strikebook: the recording starts at {format_time(time)[:19]} and the exchange's "
                f"clock is at {shown[:19]}, so answers that go by the time may differ",
                file=sys.stderr,
            )

    def _request(self, line: Line, item: messages.Seen) -> None:
        if self._previous is not None:
            other, then, now = self._previous
            if other is not line:
                ask(self._info, "/v1/clock")  # which waits for what has been sent to be applied
            sleep(
                max(
                    0.0,
                    now + min((item.packet.time - then) / 1e9, _LEAST_GAP_SECONDS) - monotonic(),
                )
            )
        self._previous = line, item.packet.time, monotonic()
        if item.message.name == "Login Request" and line.socket is None and not line.given:
            self._log_in(line, item)
        else:
            self.requests += item.message.name != "Logout Request"
            line.send(self._patched(line, item))

    def _log_in(self, line: Line, item: messages.Seen) -> None:
        try:
            line.socket = socket.create_connection(split_address(self._info[line.port]), 10)
        except (OSError, KeyError) as error:
            raise UserError(f"cannot reach the {line.port} port: {error}") from None
        line.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        line.skips_replay = not any(key[0] == line.name for key in self._unit_shifts)
        line.send(self._login_frame(line, item.frame))
        deadline = monotonic() + 10
        while (
            not any(e.name == "Replay Complete" for e in line.given[-1:])
            and self._poll(deadline)
            and line.socket
        ):
            pass
        response = line.given[0].fields if line.given else {}
        if response.get("LoginResponseStatus") != "A":
            why = response.get("LoginResponseText", "no answer")
            raise UserError(
                f"{line.name} cannot log in ({why}): "
                "check --password, or give --config, --username or --sub-id"
            )
        recorded = line.conversation.first("Login Response")
        assert recorded is not None
        line.shift = _last_received(response) - _last_received(recorded.message.fields)
        then = {e["UnitNumber"]: e["UnitSequence"] for e in recorded.message["Units"]}
        for each in response["Units"]:
            unit = each["UnitNumber"]
            self._unit_shifts.setdefault(
                (line.name, unit), each["UnitSequence"] - then.get(unit, 0)
            )
        self._latest.update(
            {(line.name, e["UnitNumber"]): e["UnitSequence"] for e in response["Units"]}
        )

    def _login_frame(self, line: Line, frame: bytes) -> bytes:
        """A session's first login asks for no replay. A later one asks for what it did."""
        inbound, login = line.dialect.inbound, line.login
        layout, fields = inbound.decode(inbound.peek(frame)[1], frame)
        fields |= {"Username": login.username, "SessionID": login.username}
        fields |= {"SessionSubID": login.sub_id, "Password": login.password}

        def units(claims: Any) -> list[dict[str, int]]:
            keys = [((line.name, e["UnitNumber"]), e["UnitSequence"]) for e in claims]
            return [
                {
                    "UnitNumber": key[1],
                    "UnitSequence": max(0, min(number + self._unit_shifts[key], self._latest[key])),
                }
                for key, number in keys
                if key in self._unit_shifts
            ]

        if not line.dialect.is_v2:
            fields["Units"] = units(fields["Units"])
            fields["ReplayInstruction"] = "S" if line.skips_replay else fields["ReplayInstruction"]
            return bytes(layout.encode(fields))
        groups = [dict(each) for each in fields["ParamGroups"]]
        own = [each for each in groups if each["ParamGroupType"] == UNIT_SEQUENCES]
        if not own:
            groups.append(
                {"ParamGroupType": UNIT_SEQUENCES, "NoUnspecifiedUnitReplay": 0, "Units": []}
            )
        for each in own or groups[-1:]:
            each["Units"] = units(each["Units"])
            each["NoUnspecifiedUnitReplay"] |= line.skips_replay
        return bytes(layout.encode(fields | {"ParamGroups": groups}))

    def _patched(self, line: Line, item: messages.Seen) -> bytes:
        """With this run's sequence number, and its ids for an auction and a strategy."""
        size, fields = line.dialect.inbound.header_size, item.message.fields
        header, body = item.frame[:size], item.frame[size:]
        if number := item.message.sequence:
            header = header[:-4] + (max(1, number + line.shift) % 2**32).to_bytes(4, "little")
        symbol = fields.get("Symbol", "")
        if strategy := self.pairs.now.get(("strategy", symbol)):
            at = body.find(symbol.encode(), len(request_of(item.message)))
            body = (
                body[:at] + strategy.encode().ljust(len(symbol), b"\0") + body[at + len(symbol) :]
            )
        if auction := fields.get("AuctionID") or fields.get("AuctionId"):
            new = (
                self.pairs.now.get(("order", auction))
                or self._running_auction(strategy or symbol)
                or auction
            )
            body = body.replace(auction.to_bytes(8, "little"), new.to_bytes(8, "little"))
        return header + body

    def _running_auction(self, symbol: str) -> int:
        """One that the member learnt of from a feed."""
        running = (ask(self._info, "/v1/auctions") or {}).get("auctions", [])
        own = [each for each in running if each["symbol"] == symbol] or running
        return int(own[-1]["auction_id"]) if own else 0

    def _await_answers(self, seconds: float) -> None:
        deadline = monotonic() + seconds + PATIENCE_SECONDS
        for line in self._lines:
            while line.socket is not None and len(line.given) + line.excused < len(line.recorded):
                count = len(line.given)
                if not self._poll(deadline):
                    line.excused = len(line.recorded) - len(line.given)
                elif len(line.given) > count:
                    deadline = max(deadline, monotonic() + PATIENCE_SECONDS)

    def _settle(self) -> None:
        """Takes in any answers that the recording did not have."""
        ask(self._info, "/v1/clock")
        while self._poll(monotonic() + 0.02):
            pass

    def _poll(self, deadline: float) -> bool:
        """Reads whatever comes first, and keeps the sessions alive. False if nothing did."""
        while True:
            live = {line.socket: line for line in self._lines if line.socket is not None}
            for line in live.values():
                if monotonic() - line.last_sent > 1:
                    line.send(bytes(line.dialect.inbound.by_name["Client Heartbeat"].encode({})))
            left = deadline - monotonic()
            ready = select.select(list(live), [], [], max(0, min(left, 0.5)))[0] if live else []
            for each in ready:
                for answer in live[each].read():
                    self._learn(live[each], answer)
            if ready or left <= 0 or not live:
                return bool(ready)

    def _learn(self, line: Line, answer: Message) -> None:
        if answer.sequence:
            self._latest[line.name, answer.unit] = answer.sequence
        recorded = self._firsts.get((line, answer.name, request_of(answer)))
        if recorded is not None and answer.name.endswith("Instrument Accepted"):
            self.pairs.agree("strategy", recorded["Symbol"], answer["Symbol"])
        elif recorded is not None and answer.name == "Cross Order Acknowledgment":
            key = "AuctionID" if "AuctionID" in answer.fields else "AuctionId"
            self.pairs.agree("order", recorded.fields.get(key), answer.fields.get(key))


def _is_unasked_logout(answer: Message) -> bool:
    """For a shutdown, the day's end or silence, none of which a request brings about."""
    fields = answer.fields
    is_for_silence = "heartbeat" in fields.get("LogoutReasonText", "").lower()
    return is_for_silence or fields.get("LogoutReason") in ("A", "E")


def _last_received(response: Any) -> int:
    return int(response.get("LastReceivedSequenceNumber") or response.get("ClientSequence", 0))
