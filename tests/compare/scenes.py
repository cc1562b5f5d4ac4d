"""Short runs of requests for what chance alone would seldom bring about."""

from tests.compare import values
from tests.compare.frames import Request, spoil
from tests.compare.orders import SIDES
from tests.compare.venue import CENT, SERIES

ODD_LOGINS = 11


def long_messages(play, symbol=None, size=None):
    """Sizes that only the feeds' long messages hold: added, cut, moved, hidden and traded."""
    random, plain = play.random, play.requests.plain
    maker, taker = play.member("AAAA", "order", "A"), play.member("MMAA", "order", "A")
    symbol = symbol or random.choice([*list(play.knowledge.strategies)[:8], *list(SERIES)[:4]])
    side, size = random.choice([1, -1]), size or random.choice([30, 300_000])
    price = play.requests.price(symbol, side, -1)
    hidden = {"MaxFloor": size // 4} if symbol in SERIES and random.random() < 0.4 else {}
    order = plain(maker, symbol, side, OrderQty=size, Price=price, **hidden)
    maker.send(order)
    name = order.fields["ClOrdID"]
    for quantity, limit in ((size * 2 // 3, price), (size * 2 // 3, price - side * CENT)):
        old, name = name, play.requests.identifier()
        change = {"OrderQty": quantity, "Price": limit, "ClearingFirm": maker.firm} | hidden
        maker.send(maker.request("Modify Order", OrigClOrdID=old, ClOrdID=name, **change))
    # It rests on the other side with what is left, so that both sides of the top change at once.
    taker.send(plain(taker, symbol, -side, OrderQty=size * 3, Price=price - side * CENT))
    taker.send(plain(taker, symbol, side, OrderQty=size, Price=price, PreventMatch="OF"))


def auction(play):
    """A BAM, a SUM or a COA, with responses."""
    random, requests, member = play.random, play.requests, play.member(port="order")
    side, strategies = random.choice([1, -1]), list(play.knowledge.strategies)[:8]
    if (draw := random.random()) < 0.35:
        member.send(requests.cross(member))
    else:
        symbol = random.choice(strategies if draw < 0.7 and strategies else list(SERIES))
        terms = {"RoutingInst": "BS", "Capacity": "C", "Price": requests.price(symbol, side, 5)}
        member.send(requests.plain(member, symbol, side, **terms))
    for _ in range(random.randint(1, 3)):
        other = play.member(port="order")
        other.send(requests.response(other))
    if random.random() < 0.2 and member.live:
        member.send(member.request("Cancel Order", OrigClOrdID=list(member.live)[-1]))
    if random.random() < 0.8:
        play.market.advance(ms=600)


def _quote(play, maker, symbol, side, price, size, **fields):
    quote = {"Symbol": symbol, "QuoteSymbol": symbol, "Side": SIDES[side], "OpenClose": "O"}
    fields |= {"QuoteUpdateID": play.requests.identifier(16), "PostingInstruction": "B"}
    quotes = [quote | {"Price": price, "OrderQty": size}]
    return maker.request("Quote Update", Capacity="M", Quotes=quotes, **fields)


def decremented_quote(play, protocol=None):
    maker, other = play.member("MMAA", "bulk", protocol=protocol), play.member("MMAA", "order")
    series, side = play.requests.series(maker), play.random.choice([1, -1])
    maker.send(_quote(play, maker, series.symbol, side, series.middle, 50))
    other.send(play.requests.plain(other, series.symbol, -side, Price=series.middle, OrderQty=9))


def long_lived_quote(play):
    """Far from the market, and updated more often than its story has room for."""
    random, maker, size, account = play.random, play.member("MMAA", "bulk"), 500, "ONE"
    price, updates = 50 * CENT, []
    for _ in range(30):
        size -= random.choice([0, 0, 1])
        price += random.choice([0, 0, 0, CENT])
        account = random.choice([account, account, "ONE", "TWO"])
        updates.append(_quote(play, maker, "ABCC55", 1, price, size, Account=account))
    maker.send(*updates)


def repeats(play):
    """The same mass cancel or reset, too often. One write keeps it within one window."""
    member = play.member()
    if member.port != "purge" and play.random.random() < 0.5:
        member.send(*[play.requests.reset(member)] * 2)
    else:
        member.send(*[play.requests.mass_cancel(member)] * 22)


def too_fast(play):
    """Once for each start of the exchange, since only real time ends a rate limit's window."""
    for member in (each for each in play.everyone if each.tag == "R"):
        make = play.requests
        first = make.plain(member, "XYZC50", 1, Price=50 * CENT, ClOrdID="fast", OrderQty=5)
        change = {"OrigClOrdID": "fast", "ClOrdID": "faster", "OrderQty": 2, "Price": 50 * CENT}
        others = [make.order(member) for _ in range(4)] + [make.cross(member)]
        member.send(first, *others, member.request("Modify Order", **change))
        member.leave()


def odd_login(play, draw=None):
    """Mostly refused."""
    random, member = play.random, play.random.choice(play.everyone)
    if random.random() < 0.7:
        member.leave()
    login, port = member.login_request(), None
    fields, draw = login.fields, random.randrange(ODD_LOGINS) if draw is None else draw
    if draw < 2:
        name = random.choice(
            ["Password", "SessionSubID", "Username" if member.is_v2 else "SessionID"]
        )
        fields[name] = values.bad(random, 4, fields[name])
    elif draw == 2:
        fields[random.choice(["MatchingUnit", "SequenceNumber", "Reserved"])] = 1
    elif draw == 3:
        login = member.login_request(seen={random.choice([1, 2, 9]): random.choice([0, 10**6])})
    elif draw == 4:
        port = random.choice(["order", "bulk", "purge"])
    elif draw == 5:
        fields["SessionSubID"] = "23"[member.is_v2] + fields["SessionSubID"][1:]
    elif draw < 8 and member.is_v2:
        code = random.choice([each.code for each in member.outbound.messages] + [0x7E])
        bits = {"MessageType": code, "ReturnBitfields": list(random.randbytes(17))}
        units = {"ParamGroupType": 0x80, "NoUnspecifiedUnitReplay": random.randrange(3)}
        added = random.choice([[{"ParamGroupType": 0x81} | bits]] * 2 + [[units | {"Units": []}]])
        fields["ParamGroups"] = fields["ParamGroups"] * random.randrange(2) + added
    elif draw < 8:
        fields["ReplayInstruction"] = random.choice(["D", "F", "Z", ""])
        fields["Units"] = fields["Units"] * random.randrange(3)
    elif draw == 8:
        login = member.request(random.choice(["Client Heartbeat", "Cancel Order"]))
    member.visit([login, member.request("Logout Request")], port, breaks=draw == 9)


def deep_replay(play):
    member = play.member(tag="U")
    last = play.random.choice(["Logout Request"] * 3 + ["Cancel Order"])
    member.visit([member.login_request("D", {2: 0}), member.request(last)])


def departure(play):
    """A logout, a lost connection or a breach of the protocol, and perhaps a return."""
    random, member = play.random, play.member()
    if not member.is_connected:
        member.log_in()
    draw, request = random.random(), play.request(member)
    if draw < 0.2:
        member.leave(member.request("Logout Request"))
    elif draw < 0.35:
        member.leave()
    elif draw < 0.42:
        member.leave(member.request("Cancel Order", OrigClOrdID="late"), sequence=1)
    elif draw < 0.46:
        member.leave(member.login_request())
    else:
        member.leave(request, breaks=True)
    if random.random() < 0.3:
        early = [play.request(member) for _ in range(random.randint(1, 3))]
        member.log_in(early=[each for each in early if each.message.name != "Reset Risk"])


def rejects(play):
    """Many spoiled requests in one write, which costs little."""
    member = play.member()
    requests = [play.request(member) for _ in range(8)]
    for each in requests:
        spoil(play.random, each)
    member.send(*requests)


def tour(play):
    """While the books are still empty: the rarest messages, so that no seed goes without them."""
    requests, random = play.requests, play.random
    for symbol in ("XYZC50", *list(play.knowledge.strategies)[:2]):
        for size in (30, 300_000):
            long_messages(play, symbol, size)
            _purge(play, "boe3")
    for protocol in ("boe2", "boe3"):
        decremented_quote(play, protocol)
        _purge(play, protocol)
        member = play.member("AAAA", "order", "A", protocol)
        for name, kind, price in (("QCC", "2", 300 * CENT), ("BAM", "1", 200 * CENT)):
            party = {"AllocQty": 1000, "Capacity": "F", "OpenClose": "O"}
            parties = [party | {"Side": e, "ClOrdID": requests.identifier()} for e in "12"]
            cross = {"CrossID": name, "CrossType": kind, "CrossPrioritization": "1"}
            cross |= {"Price": price, "OrderQty": 1000, "Symbol": "XYZC50", "Groups": parties}
            member.send(member.request("New Order Cross", **cross))
        if protocol == "boe2":  # a halt cancels the auction
            play.pair.call("POST", "/v1/halt", symbol="XYZC50")
            play.pair.call("POST", "/v1/resume", symbol="XYZC50")
        play.market.advance(ms=1000)
        for message in member.inbound.messages:
            if "Multileg" in message.name:
                member.send(Request(message, requests.cross(member).fields))
        member.send(member.request("New Complex Instrument", ClOrdID="empty"))
    for draw in random.sample(range(ODD_LOGINS), ODD_LOGINS):
        odd_login(play, draw)
    long_lived_quote(play)
    deep_replay(play)
    play.market.clear_risk()


def _purge(play, protocol):
    """All of the market maker's orders and quotes, and in v3 with a notice to each port."""
    member, style = play.member("MMAA", "purge", protocol=protocol), "BA"[protocol == "boe3"]
    purge = {"MassCancelID": play.requests.identifier(), "MassCancelInst": "A" + style}
    member.send(member.request("Purge Orders", **purge))


def crossed_opening(play):
    """While the market queues: orders that will trade when it opens."""
    buyer, seller = play.member("AAAA", "order", "A"), play.member("MMAA", "order", "A")
    for symbol in [*list(play.knowledge.strategies)[:6], *list(SERIES)[:4]]:
        size = play.random.choice([10, 10, 90_000])
        for member, side in ((buyer, 1), (seller, -1)):
            price = play.requests.price(symbol, side, 4)
            member.send(play.requests.plain(member, symbol, side, Price=price, OrderQty=size))
