"""A real server on a thread, and blocking members and subscribers that talk to it over sockets."""

import asyncio
import json
import os
import socket
import threading
from concurrent.futures import Future
from contextlib import suppress
from http.client import HTTPConnection
from itertools import count
from pathlib import Path

import uvloop

from exchange.model.prices import parse_price
from gateways.boe.dialects import BY_NAME
from protocol import feeds
from strikebook.server import Server
from strikebook.venue.load import build_venue
from tests.support.pitch_book import frames

PATIENCE = 10
_TRIED = count()
FIRMS = ("AAAA", "BBBB", "MMAA")
VENUE = """
seed = 7
[clock]
mode = "{mode}"
start = {start}
[feeds]
address = "{address}"
{feeds}
[[classes]]
underlying = "XYZ"
{xyz}
series = [
    {{ symbol = "XYZC50", osi = "XYZ   270319C00050000" }},
    {{ symbol = "XYZC55", osi = "XYZ   270319C00055000" }},
    {{ symbol = "XYZP50", osi = "XYZ   270319P00050000" }},
    {{ symbol = "XYZC60", osi = "XYZ   270319C00060000", closing_only = true }},
]
[[classes]]
underlying = "ABC"
unit = 2
ticks = "standard"
series = [{{ symbol = "ABCC50", osi = "ABC   270319C00050000" }}]
"""


def toml(**keys):
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def venue_text(
    dialect,
    start="2027-03-01T09:45:00",
    mode="manual",
    address="127.0.0.1",
    firm="",
    xyz="",
    feeds="",
    edition=None,
    strict=False,
    **keys,
):
    """`keys` go in AAAA's sessions; `firm`, `xyz` and `feeds` add TOML to those tables."""
    text = toml(**{"edition": edition} if edition else {}, **{"strict": True} if strict else {})
    text += VENUE.format(start=start, mode=mode, address=address, xyz=xyz, feeds=feeds)
    for name in FIRMS:
        appointments = ["XYZ", "ABC"] if name == "MMAA" else []
        text += "[[firms]]\n" + toml(
            id=name, efids=[name, name[:3] + "Z"], appointments=appointments
        )
        text += firm + "\n"
        for port in ("order", "bulk", "purge", "drop", "feed"):
            session = {"firm": name, "port": port, "protocol": dialect, "username": name}
            session |= {"password": "SECRET", "cancel_on_disconnect": "none", "rate_limit": 0}
            session |= {"cancel_on_disconnect": "day"} if strict and port == "bulk" else {}
            text += "[[sessions]]\n" + toml(**session | (keys if name == "AAAA" else {}))
    return text


def fixed_ports(wanted):
    """Free ones, below those that the kernel hands out, and apart from other workers'."""
    start, found = 20_000 + os.getpid() % 100 * 100, []
    while len(found) < wanted:
        port = start + next(_TRIED) % 100
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            found.append(port)
    return found


def endpoint(address):
    host, port = address.removeprefix("http://").split(":")
    return host, int(port)


class Remote:
    """Whatever an info file leads to."""

    def __init__(self, info, dialect):
        self.info, self.dialect, self.sockets = info, dialect, []

    def connect(self, port="order", dialect=None):
        member = Member(endpoint(self.info[port]), dialect or self.dialect)
        self.sockets.append(member.socket)
        return member

    def login(self, username="AAAA", port="order", dialect=None, **options):
        """Logs in, and keeps what came before Replay Complete in `replayed`."""
        member = self.connect(port, dialect)
        member.response = member.log_in(username, **options)
        assert member.response["LoginResponseStatus"] == "A", member.response
        member.replayed = member.until("Replay Complete")
        return member

    def line(self, feed="pitch", owner=1):
        lines = self.info["feeds"]
        return next(e for e in lines if (e["feed"], e.get("unit") or e["firm"]) == (feed, owner))

    def open(self, address):
        self.sockets.append(socket.create_connection(endpoint(address), PATIENCE))
        return self.sockets[-1]

    def subscribe(self, unit=1, feed="pitch", name="live"):
        subscriber = Subscriber(endpoint(self.line(feed, unit)[name]), feed)
        self.sockets.append(subscriber.socket)
        return subscriber

    def request(self, method, path, body=None):
        connection = HTTPConnection(*endpoint(self.info["control"]), timeout=PATIENCE)
        try:
            data = body if body is None or isinstance(body, bytes) else json.dumps(body)
            connection.request(method, path, data)
            answer = connection.getresponse()
            is_json = "json" in answer.getheader("Content-Type")
            return answer.status, json.load(answer) if is_json else answer.read().decode()
        finally:
            connection.close()

    def call(self, method, path, **body):
        status, answer = self.request(method, path, body or None)
        assert status == 200, answer
        return answer

    def advance(self, **body):
        self.call("POST", "/v1/clock/advance", **body)

    def away(self, bid=None, ask=None, size=10):
        sides = {"bid": bid, "bid_size": size, "ask": ask, "ask_size": size}
        self.call("PUT", "/v1/away/XYZC50", venue="CBOE", **sides)

    def book(self, symbol="XYZC50"):
        book = self.call("GET", f"/v1/books/{symbol}")
        return tuple(
            [(level["size"], level["price"]) for level in book[s]] for s in ("bids", "asks")
        )

    def close(self):
        for each in self.sockets:
            each.close()


class Exchange(Remote):
    def __init__(self, dialect, text=None, capture=None, data=None, **options):
        venue = build_venue(text or venue_text(dialect, **options), "test", Path())
        ready, self._files = Future(), (capture, data)
        self._thread = threading.Thread(
            target=uvloop.run, args=[self._serve(venue, ready)], daemon=True
        )
        self._thread.start()
        super().__init__(ready.result(PATIENCE), dialect)

    async def _serve(self, venue, ready):
        try:
            async with Server(venue, *self._files) as self.server:
                self._loop = asyncio.get_running_loop()
                self._loop.set_exception_handler(lambda _, context: self.errors.append(context))
                self.errors = []
                ready.set_result(self.server.info)
                await self.server.stopping.wait()
        except Exception as error:
            ready.set_exception(error)

    def soon(self, *call):
        self._loop.call_soon_threadsafe(*call)

    def join(self):
        """Waits for it to stop by itself. Returns whether it failed."""
        self._thread.join(PATIENCE)
        has_failed, self.server.has_failed = self.server.has_failed, False
        return has_failed

    def stop(self):
        self.close()
        if self._thread.is_alive():
            self._loop.call_soon_threadsafe(self.server.stopping.set)
            self._thread.join()
        assert (self.server.has_failed, self.errors) == (False, [])


class Received(dict):
    """A message's fields, with its name and bytes."""

    def pick(self, *names):
        return tuple(self[name] for name in names)


def names(messages):
    return [message.name for message in messages]


def scaled(message, fields):
    """Turns the prices given as text into wire integers."""
    return {
        name: [scaled(message, item) if isinstance(item, dict) else item for item in value]
        if isinstance(value, list)
        else parse_price(value)
        if isinstance(value, str) and getattr(message.kinds[name], "places", 0)
        else value
        for name, value in fields.items()
        if value is not None
    }


class Member:
    """Sends whatever it is told, valid or not. Names messages as v3 does."""

    def __init__(self, address, dialect):
        self.socket = socket.create_connection(address, PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.dialect, self.is_v2 = BY_NAME[dialect], dialect == "boe2"
        self.sequence, self.heartbeats, self._ids, self._buffer = 0, 0, count(1), b""
        self._v3_names = {"Logout": "Logout Response", "User Modify Rejected": "Modify Rejected"}

    def login_frame(self, username="AAAA", sub_id="0001", password="SECRET", **options):
        """In v2, asks for every return field unless `returns` maps types to bitfields."""
        units = [{"UnitNumber": u, "UnitSequence": n} for u, n in options.get("units", {}).items()]
        fields = {"Username": username, "SessionID": username, "SessionSubID": sub_id}
        fields |= {
            "Password": password,
            "Units": units,
            "ReplayInstruction": options.get("replay", "R"),
        }
        if self.is_v2:
            reports = [each for each in self.dialect.outbound.messages if each.bits]
            returns = options.get("returns", {m.code: m.bitfields_for(m.bits) for m in reports})
            skips = int(options.get("replay") == "S")
            fields["ParamGroups"] = [
                {"ParamGroupType": 0x80, "NoUnspecifiedUnitReplay": skips, "Units": units},
                *(
                    {"ParamGroupType": 0x81, "MessageType": code, "ReturnBitfields": list(bits)}
                    for code, bits in returns.items()
                ),
            ]
        return self.dialect.inbound.by_name["Login Request"].encode(fields)

    def log_in(self, *args, **options):
        self.socket.sendall(self.login_frame(*args, **options))
        response = self.receive()
        self.sequence = response.get("ClientSequence") or response.get(
            "LastReceivedSequenceNumber", 0
        )
        return response

    def frame(self, name, revision="", **fields):
        inbound = self.dialect.inbound
        message = inbound.of_revision(revision)[name] if revision else inbound.by_name[name]
        fields = scaled(message, fields)
        if message.sequenced and "SequenceNumber" not in fields:
            self.sequence = fields["SequenceNumber"] = self.sequence + 1
        if message.bitfields_name:
            fields.setdefault(message.bitfields_name, message.bitfields_for(fields))
        return message.encode(fields)

    def order_frame(self, side, quantity, price=None, **fields):
        order = {
            "ClOrdID": f"o{next(self._ids)}",
            "Side": {"buy": "1", "sell": "2"}.get(side, side),
        }
        order |= {"OrderQty": quantity, "Price": price, "Symbol": "XYZC50", "Capacity": "F"}
        return self.frame("New Order", **order | {"OpenClose": "O"} | fields)

    def send(self, name, **fields):
        """Sends a message, and returns everything received up to its last answer."""
        return self.exchange(self.frame(name, **fields))

    def order(self, *args, **fields):
        return self.exchange(self.order_frame(*args, **fields))

    def strategy(self, *legs, **fields):
        """Each leg is (ratio, symbol), negative to sell, and perhaps more of its fields."""
        prefix, items = "Leg" if self.is_v2 else "", []
        for ratio, symbol, *more in legs:
            leg = {"Symbol": symbol, "RatioQty": abs(ratio), "Side": "1" if ratio > 0 else "2"}
            items.append({prefix + k: v for k, v in (leg | dict(*more)).items()})
        if self.is_v2:
            message = self.dialect.inbound.by_name["New Complex Instrument"]
            fields[message.bitfields_name] = message.bitfields_for(
                [*fields, *(k for i in items for k in i)]
            )
        fields = {"ClOrdID": f"s{next(self._ids)}", "Legs": items} | fields
        [answer] = self.send("New Complex Instrument", **fields)
        return answer

    def complex(self, side, quantity, symbol, price=None, positions="OO", **fields):
        order = {"ClOrdID": f"c{next(self._ids)}", "Side": {"buy": "1", "sell": "2"}[side]}
        order |= {"OrderQty": quantity, "Price": price, "Symbol": symbol, "Capacity": "F"}
        order |= {"Legs": [{"LegPositionEffect": code} for code in positions], "RoutingInst": "BL"}
        if "auction" in fields:
            order["AuctionId" if self.is_v2 else "AuctionID"] = fields.pop("auction")
        if "DrillThruProtection" in fields and not self.is_v2:
            order["UseDrillThruOverride"] = "Y"
        return self.send("New Complex Order", **order | fields)

    def modify(self, old, new, quantity, price, **fields):
        return self.send(
            "Modify Order", OrigClOrdID=old, ClOrdID=new, OrderQty=quantity, Price=price, **fields
        )

    def cancel(self, cl_ord_id, **fields):
        return self.send("Cancel Order", OrigClOrdID=cl_ord_id, **fields)

    def exchange(self, data=b""):
        """Follows `data` with a cancel that must be refused, whose answer marks the end."""
        self.socket.sendall(data + self.frame("Cancel Order", OrigClOrdID="mark"))
        messages = []
        while (message := self.receive()).get("ClOrdID") != "mark":
            messages.append(message)
        return messages

    def until(self, name):
        messages = []
        while (message := self.receive()).name != name:
            messages.append(message)
        return messages

    def receive(self, heartbeats=False):
        """Raises EOFError if the exchange has hung up."""
        while not (found := next(iter(self.dialect.outbound.split(self._buffer)), None)):
            if not (data := self.socket.recv(8192)):
                raise EOFError
            self._buffer += data
        self._buffer = self._buffer[len(found[1]) :]
        message, fields = self.dialect.outbound.decode(*found, exact=True)
        if message.name == "Server Heartbeat" and not heartbeats:
            self.heartbeats += 1
            return self.receive()
        received = Received(fields)
        received.name, received.raw = self._v3_names.get(message.name, message.name), found[1]
        return received

    def last_words(self):
        """Everything up to the end of the connection."""
        messages = []
        try:
            while True:
                messages.append(self.receive())
        except EOFError:
            return messages

    def leave(self):
        self.socket.sendall(self.frame("Logout Request"))
        return self.last_words()


class Subscriber:
    def __init__(self, address, feed="pitch"):
        self.known = feeds.MESSAGES[feed]
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 * 2**20)
        self.socket.bind(address)
        if address[0] != "127.0.0.1":
            group = socket.inet_aton(address[0]) + socket.inet_aton("127.0.0.1")
            self.socket.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group)

    def packet(self):
        self.socket.settimeout(PATIENCE)
        return self.socket.recv(65_535)

    def drain(self, quiet=0.05, skip=("Time", "Symbol Mapping")):
        """The messages that have arrived."""
        self.socket.settimeout(quiet)
        messages = []
        try:
            while True:
                _, sequence, raws = frames(self.socket.recv(65_535))
                for index, raw in enumerate(raws):
                    message = Received(self.known[raw[1]].decode(raw, exact=True))
                    message.name, message.raw = self.known[raw[1]].name, raw
                    message.sequence = sequence and sequence + index
                    is_looped = raw[1] == 0x9A and not sequence and raws[-1][1] in (0x9A, 0x2E)
                    messages += [message] if message.name not in skip and not is_looped else []
        except TimeoutError:
            return messages
