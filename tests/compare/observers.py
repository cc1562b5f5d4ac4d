"""The clients that only listen: FIX DROP sessions, gap requests and spins."""

import struct

from protocol import fix, recovery
from protocol.feed import split_packet
from tests.compare import venue
from tests.compare.streams import FixStream, RecoveryStream, fix_tags


class Drop:
    """With a HeartBtInt of zero, so that real time uses up no sequence number."""

    def __init__(self, user, pair, knowledge, random):
        self.user, self.pair, self.coverage, self.random = user, pair, knowledge.coverage, random
        self.stream = None
        self.sent = self.received = 0

    def _take(self, message):
        tags = fix_tags(message)
        self.received = max(self.received, int(tags["34"]))
        kind = f"35={tags['35']}" + (f" 150={tags['150']}" if "150" in tags else "")
        self.coverage.add("fix", kind + " resent" * (tags.get("43") == "Y" and "150" not in tags))

    def _send(self, kind, tags=()):
        self.sent += 1
        header = {49: self.user, 50: "0001", 56: "EDGX", 57: "TEST", 34: self.sent}
        message = fix.encode(kind, (header | dict(tags)).items())
        self.pair.note(f"FIX {self.user}: {message}")
        self.stream.write(message)
        self.pair.wait(lambda: self.stream.items or self.stream.has_ended, "a FIX answer")
        self.pair.settle_paced(self.stream)
        if self.stream.items and fix_tags(self.stream.items[-1])["35"] == "5":
            self.pair.hang_up(self.stream)

    def log_on(self, password=venue.PASSWORD):
        if self.stream is None or self.stream.has_ended:
            stream = FixStream(f"FIX {self.user}", self._take)
            self.stream = self.pair.connect(stream, lambda info: info["drop"])
            resets = password == venue.PASSWORD and self.random.random() < 0.3
            if resets:
                self.sent = self.received = 0
            self._send("A", {98: 0, 108: 0, 554: password, 141: "Y" * resets})
            self.sent -= password != venue.PASSWORD
            if not self.stream.has_ended:
                self._send("2", {7: max(1, self.received - 20), 16: 0})

    def act(self):
        draw = self.random.random()
        if self.stream is None or self.stream.has_ended:
            self.log_on("WRONG" if draw < 0.1 else venue.PASSWORD)
        elif draw < 0.5:
            first = max(1, self.received - self.random.choice([3, 40, 150]))
            self._send("2", {7: first, 16: self.random.choice([0, first + 10])})
        elif draw < 0.8:
            self._send(self.random.choice("1D"), {112: "ping"})
        elif draw < 0.9:
            self._send("5")
        else:
            self.pair.hang_up(self.stream)


class Recovery:
    """A connection to a feed's gap request proxy or spin server."""

    def __init__(self, service, pair, knowledge, random):
        self.pair, self.knowledge, self.random = pair, knowledge, random
        self.feed, self.unit = random.choice(venue.RECOVERABLE), random.choice(venue.UNITS)
        self._answers = {}
        stream = RecoveryStream(f"{service} {self.feed} {self.unit}", self._take, self.feed)
        self.stream = pair.connect(stream, lambda info: self._line(info)[service])
        login = {"SessionSubId": "0001", "Username": "FEED"}
        login["Password"] = venue.PASSWORD if random.random() < 0.95 else "WRONG"
        self.is_in = self._ask("Login", login, "Login Response")["Status"] == "A"
        stream.heartbeat = _packet()
        if self.is_in and service == "spin":
            self.image = self._await("Spin Image Available")["Sequence"]

    def _line(self, info):
        return next(
            e for e in info["feeds"] if (e["feed"], e.get("unit")) == (self.feed, self.unit)
        )

    def _take(self, packet):
        for raw in split_packet(packet)[1]:
            if message := recovery.MESSAGES.get(raw[1]):
                self._answers[message.name] = message.decode(raw)
            name = message.name if message else f"spun from {self.feed}"
            self.knowledge.coverage.add("recovery", name)

    def _await(self, name):
        self.pair.wait(lambda: name in self._answers, f"{self.stream.name}'s {name}")
        return self._answers.pop(name)

    def _ask(self, name, fields, answer):
        self.pair.note(f"{self.stream.name}: {name} {fields}")
        self.stream.write(_packet(recovery.BY_NAME[name].encode(fields)))
        return self._await(answer)

    def fill_gaps(self):
        random, resent = self.random, self.knowledge.resent
        for _ in range(3 * self.is_in):
            unit = random.choice([self.unit] * 8 + [1, 2, 3])
            last = self.knowledge.last_sequence.get((self.feed, unit), 1)
            count = random.choice([1, 2, 20, 100, 200, 201])
            first = random.choice([1, random.randint(1, last), max(1, last - count + 1), last])
            lines = [(self.feed, unit, name) for name in ("gap", "gap_b")]
            due = {line: resent[line] + count for line in lines}
            gap = {"Unit": unit, "Sequence": first, "Count": count}
            if self._ask("Gap Request", gap, "Gap Response")["Status"] == "A":
                self.pair.wait(lambda due=due: all(resent[e] >= due[e] for e in due), "a gap fill")
        self.pair.hang_up(self.stream)

    def spin(self):
        """Of the image at login, whatever has happened since."""
        if self.is_in:
            wanted = self.random.choice([self.image, self.image // 2])
            self._ask("Spin Request", {"Sequence": wanted}, "Spin Finished")
            definitions = "Instrument Definition"
            self._ask(f"{definitions} Request", {"Sequence": 0}, f"{definitions} Finished")
        self.pair.hang_up(self.stream)


def _packet(*messages):
    body = b"".join(messages)
    return struct.pack("<HBBI", 8 + len(body), len(messages), 0, 0) + body
