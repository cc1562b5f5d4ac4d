"""Mangled messages against every parser, and the exchange behind them. Usage: fuzz [COUNT [SEED]].

Connections are in process, with no sockets, so that a million take minutes.
"""

import asyncio
import sys
from collections import defaultdict
from contextlib import redirect_stdout
from copy import deepcopy
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import structlog

from exchange.model.calendar import MILLISECOND
from feeds.channel import Line
from gateways.boe.dialects import BY_NAME
from gateways.boe.session.connection import Connection
from protocol import fix
from protocol.fix.messages import KINDS
from protocol.passwords import scrub_order_entry
from strikebook.commands.history import history
from strikebook.storage.recovery import Launch, start
from strikebook.venue.load import build_venue
from tests.strikebook.test_captures import cross
from tests.support.fix import LEGS, flat, framed, order, sides, stamp
from tests.support.wire import Member, venue_text

EDGES = [0, 1, 0x20, 0x31, 0x32, 0x7F, 0x80, 0xFF, *b"BCDFGLMNOPRSY"]


def mangle(random, data, keep=0):
    """Mostly in place and past the first `keep` bytes, so that it gets beyond the framing."""
    data = bytearray(data)
    for _ in range(random.choice([0, 1, 1, 2, 6])):
        at = random.randrange(keep if len(data) > keep and random.random() < 0.97 else 0, len(data))
        width = len(data[at : at + random.choice([1, 1, 1, 2, 4, 8])])
        data[at : at + width] = bytes([random.choice([*EDGES, random.randrange(256)])]) * width
    if random.random() < 0.01:
        at = random.randrange(len(data))
        data[at : at + random.randrange(9)] = random.randbytes(random.randrange(9))
    return bytes(data)


class Wire:
    """A transport that keeps nothing."""

    def __getattr__(self, name):
        return lambda *arguments: False


class Sender(Member):
    def __init__(self, dialect):
        self.dialect, self.is_v2, self.sequence = BY_NAME[dialect], dialect == "boe2", 0
        self._ids = iter(range(10**9))

    def send(self, name, **fields):
        return [self.frame(name, **fields)]

    def frame(self, name, **fields):
        return super().frame(name, **fields, SequenceNumber=0)

    def request(self, random, port, auctions):
        side, price, name = (
            random.choice(["buy", "sell"]),
            f"1.{random.randint(10, 14)}",
            str(random.randrange(30)),
        )
        root = {
            "RiskRoot": "XYZ",
            "MassCancelID": "m",
            "MassCancelInst": "FSN",
            "ClearingFirm": "MMAA",
        }
        if port == "purge":
            return self.frame("Purge Orders", **root)
        auction = {"AuctionId" if self.is_v2 else "AuctionID": random.choice([0, *auctions])}
        quote = {"Symbol" if self.is_v2 else "QuoteSymbol": "XYZC50", "Side": random.choice("12")}
        quote |= {"OpenClose": "O", "Price": price, "OrderQty": 5}
        update = {"QuoteUpdateID": "q", "PostingInstruction": "B", "Quotes": [quote]}
        terms = {
            "TimeInForce": "0",
            "OrdType": "2",
            "MaxFloor": 0,
            "PreventMatch": "",
            "RoutingInst": "B",
        }
        symbol = random.choice(["XYZC50", "XYZP50"])
        return random.choice(
            [
                lambda: self.order_frame(
                    side, 9, price, ClOrdID=name, Symbol=symbol, StopPx="0", **terms
                ),
                lambda: self.order_frame(side, 3, price, ClOrdID=name, **auction),
                lambda: self.frame("Cancel Order", OrigClOrdID=name),
                lambda: self.frame(
                    "Modify Order",
                    OrigClOrdID=name,
                    ClOrdID=name + "0",
                    OrderQty=4,
                    Price=price,
                    OrdType="2",
                    MaxFloor=0,
                    StopPx="0",
                ),
                lambda: self.frame("New Order Cross", **cross("XYZC50") | {"Price": price}),
                lambda: self.strategy((1, "XYZC50"), (-2, "XYZP50")),
                lambda: self.complex(
                    side,
                    4,
                    f"C0000{random.choice('112')}",
                    f"-{price}",
                    ClOrdID=name,
                    **terms | auction,
                )[0],
                lambda: self.frame(
                    "Quote Update", **update | ({"Capacity": "M"} if self.is_v2 else {})
                ),
                lambda: self.frame("Cancel Order" if self.is_v2 else "Mass Cancel Order", **root),
                lambda: self.frame(
                    "Reset Risk",
                    RiskStatusID="r",
                    RiskReset="SF",
                    RiskRoot="XYZ",
                    ClearingFirm="MMAA",
                ),
            ]
        )()


def fix_request(random, session, is_first):
    kind = "A" if is_first else random.choice("0112234D5A")
    tags = {
        49: session.login.username,
        50: "0001",
        56: "EDGX",
        34: session.expected + random.choice([0, 0, 0, 2, -1]),
    }
    tags |= {108: 30, 554: "SECRET", 112: "x", 7: random.randrange(9), 16: random.choice([0, 5])}
    tags |= {36: session.expected + 1, 123: random.choice("YN"), 141: random.choice("YNNN")}
    tag = random.choice(list(tags))
    tags[tag] = mangle(random, str(tags[tag]).encode()).decode("latin-1")
    data = fix.encode(kind, tags.items())
    return mangle(random, data) if random.random() < 0.1 else data


def fix_order(random, session, strategies):
    """A sound request, with a tag or two then changed, added or left out."""
    name, old = (f"f{random.randrange(30)}" for _ in range(2))
    side, price = random.choice(["buy", "sell"]), f"1.{random.randint(10, 16)}"
    legs, cross = (
        deepcopy(LEGS),
        {548: name, 549: random.choice("123"), 550: "1", 552: sides(), 38: 10},
    )
    short = {55: random.choice(strategies or [None]), 555: legs}
    kind, tags = random.choice(
        [
            *[("D", order(side, 5, price, {11: name}))] * 4,
            ("AB", order(side, 5, "0.05", random.choice([short, short | {55: None}]))),
            ("c", {11: name, 555: legs}),
            ("s", cross | {55: "XYZC50", 44: price}),
            ("As", cross | {44: "0.05", 555: legs}),
            ("F", {11: name, 41: old}),
            ("F", {11: name, 7700: "AB", 7695: name}),
            ("G", {11: name, 41: old, 38: random.randrange(9), 44: price}),
        ]
    )
    for _ in range(random.choice([0, 0, 1, 1, 2])):
        entry = random.choice(
            [tags, tags, *tags.get(555, []), *tags.get(552, [])]
            if all(isinstance(tags.get(e, []), list) for e in (552, 555))
            else [tags]
        )
        tag = random.choice([*entry, *KINDS[kind].layout.tags, 115, 116, 97])
        odd = mangle(random, str(entry.get(tag) or 1).encode()).decode("latin-1")
        entry[tag] = random.choice([None, "", "-1", "9" * 18, "XYZ", odd, *"0123456CEMNOPY"])
    header = {35: kind, 49: "BBBB", 50: "0001", 56: "EDGX", 34: session.expected, 52: stamp()}
    return framed("".join(flat(header | tags)))


async def fuzz(count, seed, dialect, folder):
    """Returns the number of trades, which shows that the engine was reached."""
    random, sender, failures, started = Random(seed), Sender(dialect), [], SimpleNamespace()
    rulebook = 'rulebook = "arca"' if seed % 3 == 2 else ""
    edition = ("2019", "2026")[seed // 2 % 2]
    text = venue_text(dialect, xyz=rulebook, firm="drop_feed = true", edition=edition).replace(
        "rate_limit = 0", 'rate_limit = 0\ndrop_events = "all"'
    )
    text = text.replace(
        f'"BBBB"\nport = "order"\nprotocol = "{dialect}"',
        '"BBBB"\nport = "order"\nprotocol = "fix"',
    )
    venue = build_venue(text + "[limits]\nfailed_logins = 1000000000", "fuzz", Path())
    lines = {key: [Line(lambda packet: None)] for key in venue.lines}
    asyncio.get_running_loop().set_exception_handler(lambda _, context: failures.append(context))

    def boot():
        go_live = partial(setattr, started, "core")
        return start(folder, Launch(venue, lines, lambda *cause: failures.append(cause), go_live))

    recorder, connections, trades = boot(), defaultdict(lambda: None), set()
    core = started.core
    for number in range(count):
        user, port = random.choice(
            [("AAAA", "order"), ("BBBB", "order")] * 3
            + [("MMAA", p) for p in ("order", "bulk", "bulk", "purge", "drop")]
        )
        connection = connections[user, port]
        key = "order BBBB" if user == "BBBB" else user if port == "drop" else ""
        own = core.fix.sessions.get((key, "0001"))
        is_new = connection not in (core.fix if own else core.gateway).connections
        if is_new:
            connection = core.fix.connect(port) if own else Connection(core.gateway, port)
            connections[user, port] = connection
            connection.connection_made(Wire())
        if own and own.sender and not is_new and random.random() < 0.95:
            data = fix_order(random, own, [each.symbol for each in core.engine.strategies()])
        elif own:
            data = fix_request(random, own, is_new)
        elif is_new:
            data = mangle(random, sender.login_frame(user, replay="S", returns={}), 12)
        else:
            data = mangle(random, sender.request(random, port, core.engine.market.auctions), 12)
        scrub_order_entry(data)
        connection.data_received(data)
        if (
            (own not in core.fix.live if own else connection._session is None)
            or connection._unfinished
            or str(getattr(connection, "state", "")).endswith("CLOSED")
        ):
            connection.connection_lost(None)
        if number % 50 == 0:
            trades.update(core.prints.parties)
            core.sequencer.advance_to(core.clock.now() + 60 * MILLISECOND)
            await asyncio.sleep(0)
        assert not failures, f"seed {seed}, message {number}: {data!r}: {failures[0]}"
    core.sequencer.flush()
    recorder.close()
    boot().close()  # whatever was taken in can be read back
    with redirect_stdout(None):
        history(folder, folder / "history", None)
    return len(trades)


def run(count, seed):
    with TemporaryDirectory() as folder:
        return asyncio.run(fuzz(count, seed, ("boe2", "boe3")[seed % 2], Path(folder)))


if __name__ == "__main__":
    structlog.configure(logger_factory=structlog.ReturnLoggerFactory())
    total, first = [*map(int, sys.argv[1:]), *(1_000_000, 100)[len(sys.argv) - 1 :]]
    for seed in range(first, first + max(1, total // 50_000)):
        print(f"seed {seed}: {run(min(total, 50_000), seed)} trades", flush=True)
    print(f"{total} mangled messages, and no traceback")
