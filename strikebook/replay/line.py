"""One recorded connection, and the new one that stands for it."""

import socket
from contextlib import suppress
from time import monotonic

from gateways.boe.dialects import BY_NAME
from protocol.wire import MalformedError
from strikebook.captures.conversations import Conversation
from strikebook.client.messages import Message, from_wire
from strikebook.commands.logins import Login
from strikebook.errors import UserError

HEARTBEATS = ("Client Heartbeat", "Server Heartbeat")


class Line:
    def __init__(self, conversation: Conversation, login: Login, port: str) -> None:
        self.conversation, self.login, self.port = conversation, login, port
        self.dialect = BY_NAME[conversation.items[0].protocol]
        self.recorded: list[Message] = []
        self.given: list[Message] = []
        self.socket: socket.socket | None = None
        self.excused = 0  # recorded answers that have been waited for in vain
        self.shift = 0  # from the recorded sequence numbers to the new
        self.skips_replay = False  # as what was replayed came from before the recording
        self.last_sent = 0.0
        self._unfinished = b""

    @property
    def name(self) -> str:
        return f"{self.login.username}/{self.login.sub_id} on the {self.port} port"

    def send(self, frame: bytes) -> None:
        if self.socket is not None:
            self.last_sent = monotonic()
            with suppress(OSError):  # its last words are still to be read
                self.socket.sendall(frame)

    def read(self) -> list[Message]:
        assert self.socket is not None
        try:
            data, found = self.socket.recv(65_536), list[Message]()
        except OSError:
            data, found = b"", []
        self._unfinished += data
        try:
            for code, frame in list(self.dialect.outbound.split(self._unfinished)):
                self._unfinished = self._unfinished[len(frame) :]
                kind, fields = self.dialect.outbound.decode(code, frame)
                found.append(
                    from_wire(kind, fields, fields["MatchingUnit"], fields["SequenceNumber"])
                )
        except MalformedError as error:
            raise UserError(f"the {self.port} port does not answer in BOE: {error}") from None
        if not data:
            self.close()
        found = [each for each in found if each.name not in HEARTBEATS]
        self.given += found
        return found

    def close(self) -> None:
        if self.socket is not None:
            self.socket.close()
            self.socket = None
