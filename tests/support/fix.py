"""A FIX client, written from the standard."""

import re
from datetime import UTC, datetime, timedelta
from itertools import count

_NAMES = count(1)
LEGS = [
    {654: "low", 600: "XYZC50", 623: 1, 624: "1", 564: "O"},
    {654: "high", 600: "XYZC55", 623: 1, 624: "2", 564: "C"},
]


def stamp(seconds=0):
    return f"{datetime.now(UTC) + timedelta(seconds=seconds):%Y%m%d-%H:%M:%S.%f}"[:-3]


def framed(body, version="FIX.4.2"):
    data = f"8={version}\x019={len(body)}\x01{body}".encode("latin-1")
    return data + b"10=%03d\x01" % (sum(data) % 256)


def flat(tags):
    """A list is a repeating group, and None leaves a tag out."""
    for tag, value in tags.items():
        if isinstance(value, list):
            yield f"{tag}={len(value)}\x01"
            for entry in value:
                yield from flat(entry)
        elif value is not None:
            yield f"{tag}={value}\x01"


def pick(messages, *tags):
    return [tuple(message.get(tag) for tag in tags) for message in messages]


def order(side, size, price, tags=()):
    usual = {11: f"o{next(_NAMES)}", 55: "XYZC50", 54: "1" if side == "buy" else "2", 38: size}
    return usual | {40: "2", 44: price, 47: "F", 77: "O", 60: stamp()} | dict(tags)


def sides():
    contras = [{80: 6, 11: "c1", 47: "F", 77: "O"}, {80: 4, 11: "c2", 47: "F", 77: "O"}]
    return [{54: "1", 11: "agency", 47: "C", 77: "O"}, {54: "2", 78: contras}]


class Fix:
    def __init__(self, exchange, user="AAAA", sequence=1, logon=(), port="drop"):
        self.socket, self.user, self.sequence = exchange.open(exchange.info[port]), user, sequence
        self.file, self.raw = self.socket.makefile("rb"), b""
        if logon is not None:
            self.send("A", {98: 0, 108: 30, 554: "SECRET"} | dict(logon))
            self.answer = self.receive()

    def frame(self, kind, tags=()):
        tags = dict(tags)
        fields = {35: kind, 49: self.user, 50: "0001", 56: "EDGX", 34: self.sequence, 52: stamp()}
        fields |= {tag: tags[tag] for tag in (43, 97, 115, 116, 122) if tag in tags}
        self.sequence += 1
        return framed("".join(flat(fields | tags)))

    def send(self, *message):
        self.socket.sendall(self.frame(*message))

    def receive(self):
        data = b""
        while not re.search(rb"\x0110=\d\d\d\x01$", data[-8:]):
            if not (byte := self.file.read(1)):
                return None
            data += byte
        self.raw += data
        pairs = [field.split("=", 1) for field in data.decode().split("\x01")[:-1]]
        assert [tag for tag, _ in pairs[:3]] == ["8", "9", "35"]
        assert int(pairs[1][1]) == len(data) - data.index(b"35=") - 7
        assert int(pairs[-1][1]) == sum(data[:-7]) % 256
        return {int(tag): value for tag, value in pairs}

    def drain(self):
        self.send("1", {112: "mark"})
        found = []
        while (message := self.receive()).get(112) != "mark":
            found.append(message)
        return found

    def ask(self, kind, tags):
        self.send(kind, tags)
        return self.drain()
