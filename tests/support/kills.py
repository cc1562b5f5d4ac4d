"""Kills a busy exchange again and again. Usage: kills [KILLS [SEED]]."""

import sys
import threading
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from exchange.model.calendar import to_eastern, to_nanoseconds, trading_day_at
from exchange.model.editions import EDITIONS
from tests.feeds.test_recovery import Link
from tests.strikebook.test_captures import cross
from tests.strikebook.test_commands import serving
from tests.support.fix import Fix, order
from tests.support.pitch_book import frames
from tests.support.wire import venue_text

VENUE = venue_text("boe3", mode="running", feeds="gap_count = 60000", cancel_on_disconnect="day")
VENUE = VENUE.replace('"boe3"\nusername = "BBBB"', '"boe2"\nusername = "BBBB"')
VENUE = VENUE.replace('"boe3"\nusername = "MMAA"', '"fix"\nusername = "MMAA"', 1)
MEMBERS = {"AAAA": "boe3", "BBBB": "boe2"}
FIX_USERS = {"AAAA": "drop", "MMAA": "order"}
KILLS_A_DAY = 12
FAR = {"buy": {"Price": "1.45"}, "sell": {"Price": "0.80"}}  # so that they drill through


class Seen:
    """Every sequenced message that reached anyone today, by where and under what number."""

    def __init__(self):
        self.boe, self.pitch, self.fix = {}, {}, {}
        self.fix_sequence = dict.fromkeys(FIX_USERS, 1)

    def count(self):
        return len(self.boe) + len(self.pitch) + len(self.fix)


def traffic(random, member, symbol, name):
    side, price = random.choice(["buy", "sell"]), f"1.{random.randint(10, 16)}"
    cl_ord_id, kind = f"{name}{random.randrange(40)}", random.randrange(10)
    if kind < 6:
        terms = random.choice(
            [
                {},
                {"TimeInForce": "1"},
                {"MaxFloor": 2},
                {"OrdType": "4", "StopPx": price},
                FAR[side],
            ]
        )
        terms = {"ClOrdID": cl_ord_id} | terms
        return member.order_frame(side, random.randint(1, 9), terms.pop("Price", price), **terms)
    if kind < 8:
        return member.frame("Cancel Order", OrigClOrdID=cl_ord_id)
    if kind == 8:
        return member.frame("New Order Cross", **cross("XYZC55"))
    order = {"ClOrdID": cl_ord_id, "Side": random.choice("12"), "OrderQty": 3, "Capacity": "F"}
    legs = [{"LegPositionEffect": "O"}] * 2
    return member.frame("New Complex Order", Symbol=symbol, Price="0.00", Legs=legs, **order)


def keep(seen, key, value):
    assert seen.setdefault(key, value) == value, f"sequence number {key} was used again"


def keep_boe(seen, name, messages):
    for message in messages:
        if message["SequenceNumber"]:
            keep(seen.boe, (name, message["MatchingUnit"], message["SequenceNumber"]), message.raw)


def keep_fix(seen, message):
    if message[35] != "4":
        keep(seen.fix, (message[56], int(message[34])), message.get(17))


def resume_fix(remote, seen, user):
    """It fills any gap that the kill has left in its own numbers, as Cboe asks."""
    own = {number: e for (name, number), e in seen.fix.items() if name == user}
    member = Fix(remote, user, seen.fix_sequence[user], port=FIX_USERS[user])
    assert int(member.answer[34]) > max(own, default=0)
    keep_fix(seen, member.answer)
    member.send("4", {36: member.sequence + 1})
    member.send("2", {7: 1, 16: 0})
    wanted = {number for number, exec_id in own.items() if exec_id}
    while wanted:
        keep_fix(seen, message := member.receive())
        wanted.discard(int(message[34]))
    for message in member.drain():
        keep_fix(seen, message)
    seen.fix_sequence[user] = member.sequence
    return member


def fix_traffic(random, member):
    name, side = f"f{random.randrange(40)}", random.choice(["buy", "sell"])
    if random.random() < 0.3:
        return member.frame("F", {11: "cancel", 41: name})
    tags = {11: name, 59: random.choice("01")}
    return member.frame("D", order(side, random.randint(1, 9), f"1.{random.randint(10, 16)}", tags))


def check_recovered(remote, seen):
    """Whatever was seen before is there again, under the same numbers."""
    members = {name: remote.login(name, dialect=dialect) for name, dialect in MEMBERS.items()}
    for name, member in members.items():
        before = {key for key in seen.boe if key[0] == name}
        keep_boe(seen, name, member.replayed)
        assert before <= {(name, m["MatchingUnit"], m["SequenceNumber"]) for m in member.replayed}
    if seen.pitch:
        resent, first = remote.subscribe(name="gap"), max(1, max(seen.pitch) - 500)
        assert Link(remote, "gap_proxy").gap(first, max(seen.pitch) - first + 1) == "A"
        while first <= max(seen.pitch):
            _, sequence, messages = frames(resent.packet())
            for first, message in enumerate(messages, sequence + 1):
                keep(seen.pitch, first - 1, message)
    return members, [resume_fix(remote, seen, user) for user in FIX_USERS]


def run(folder, kills, seed, edition):
    """Returns how many messages were checked."""
    random, seen, total = Random(seed), Seen(), 0
    options = "--data", folder / "data", "--edition", edition
    for kill in range(1, kills + 1):
        with serving(folder, VENUE, "boe3", *options) as (process, remote):
            members, over_fix = check_recovered(remote, seen)
            if kill % KILLS_A_DAY == 0:
                now = datetime.fromisoformat(remote.call("GET", "/v1/clock")["time"])
                tomorrow = trading_day_at(to_nanoseconds(now.replace(hour=23)))
                remote.advance(to=to_eastern(tomorrow.at(9, 45)).isoformat())
                total, seen = total + seen.count(), Seen()
                members, over_fix = check_recovered(remote, seen)
            feed, member = remote.subscribe(), members["AAAA"]
            answers = member.exchange(
                member.frame("New Complex Instrument", ClOrdID="s", Legs=LEGS)
            )
            keep_boe(seen, "AAAA", answers)
            symbols = [m["Symbol"] for m in answers if "Instrument Accepted" in m.name] or ["NONE"]
            # However slow the machine, each life has traffic that was surely answered.
            opening = b"".join(traffic(random, member, symbols[0], "AAAA") for _ in range(20))
            keep_boe(seen, "AAAA", member.exchange(opening))
            killer = threading.Timer(random.uniform(0, 0.08), process.kill)
            killer.start()
            with suppress(OSError):
                for _ in range(60):
                    over_fix[1].socket.sendall(fix_traffic(random, over_fix[1]))
                    for name, member in members.items():
                        member.socket.sendall(
                            b"".join(traffic(random, member, symbols[0], name) for _ in range(5))
                        )
            killer.join()
            process.wait()
            for name, member in members.items():
                with suppress(OSError, EOFError):
                    while True:
                        keep_boe(seen, name, [member.receive()])
            for message in feed.drain(skip=("Symbol Mapping",)):
                keep(seen.pitch, message.sequence, message.raw)
            for member in over_fix:
                seen.fix_sequence[member.user] = member.sequence
                with suppress(OSError):
                    for message in iter(member.receive, None):
                        keep_fix(seen, message)
    with serving(folder, VENUE, "boe3", *options) as (_, remote):
        check_recovered(remote, seen)
    return total + seen.count()


LEGS = [
    {"Symbol": s, "RatioQty": 1, "Side": side} for s, side in (("XYZC50", "1"), ("XYZP50", "2"))
]

if __name__ == "__main__":
    count, seed = [*map(int, sys.argv[1:]), *(1000, 1)[len(sys.argv) - 1 :]]
    checked = 0
    for edition in EDITIONS:
        with TemporaryDirectory() as name:
            checked += run(Path(name), count // len(EDITIONS), seed, edition)
    print(f"{count} kills: {checked} messages, none lost and no number used twice")
