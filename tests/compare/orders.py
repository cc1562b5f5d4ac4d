"""Random orders, modifies, cancels and strategies: mostly valid, in few series and prices.

Each holds the fields of all its layouts, under both dialects' names. A layout skips the rest.
"""

from copy import deepcopy
from itertools import count

from tests.compare import values
from tests.compare.frames import Request
from tests.compare.venue import CENT, EXPIRY, SERIES, efids

SECOND = 10**9
SIDES = {1: "1", -1: "2"}
STRATEGIES = [
    {"XYZC50": 1, "XYZC55": -1},
    {"XYZC50": 1, "XYZP50": 1},
    {"XYZC50": 1, "XYZC55": -2},
    {"XYZC01": 1, "XYZC50": -1},
    {"XYZC50": 1, "XYZC55": -1, "XYZP50": -1},
    {"ABCC50": 1, "ABCC55": -1},
    {"ABCC01": 1, "ABCC55": -2},
    {"QRSC50": 1, "QRSP50": -1},
]
_COMPLEX = ("New Complex Order", "New Complex Order V2", "New Complex Order (Short)")
_PER_ORDER = ("ClOrdID", "Side", "OrderQty", "Price", "Symbol")


class Orders:
    def __init__(self, random, knowledge):
        self.random, self.knowledge = random, knowledge
        self.now = 0
        self._numbers = count(1)

    def chance(self, share):
        return self.random.random() < share

    def identifier(self, size=20):
        name = f"{next(self._numbers)}."
        tail = values.text(self.random, size - len(name), "abcXYZ019!#$%&'()*+-/:<=>?[\\]^_`{}~")
        return name + tail * self.chance(0.4)

    def series(self, member):
        return self.random.choices(member.series, [each.weight for each in member.series])[0]

    def size(self, member):
        if self.chance(0.1 if member.settings.get("max_order_size", 0) > 65_535 else 0.01):
            return self.random.choice([65_535, 65_536, 70_000, 140_000, 400_000, 999_999])
        return self.random.choice([1, 2, 5, 10, 10, 20, 35, self.random.randint(1, 60)])

    def price(self, symbol, side, boldness=0):
        """For a series or a strategy."""
        legs = self.knowledge.strategies.get(symbol) or {symbol: 1}
        middle = sum(SERIES[leg].middle * ratio for leg, ratio in legs.items() if leg in SERIES)
        ticks = self.random.randint(-5, 2) + boldness
        if self.chance(0.04):
            ticks = self.random.choice([-30, 8, 12, 30, 200])
        return middle + side * ticks * (SERIES[symbol].tick if symbol in SERIES else CENT)

    def start(self, member, *names, share=None):
        """One of the layouts with those names, with its independent fields filled in."""
        random = self.random
        message = random.choice([e for e in member.inbound.messages if e.name in names])
        share = random.choice([0, 0.2, 0.6, 1]) if share is None else share
        fields = values.filled(random, message, share)
        if self.chance(share / 2) or member.settings.get("default_efid") == "":
            fields["ClearingFirm"] = random.choice(efids(member.firm))
        if member.is_v2 and self.chance(0.2):  # present, but zero
            for name in random.sample(list(message.bits), min(len(message.bits), 3)):
                fields.setdefault(name, "" if isinstance(values.shapes(message)[name], int) else 0)
        return Request(message, fields, random.choice([0] * 9 + [2]))

    def _habit(self, member, kind, invent):
        """Members mostly repeat their instructions, and a gateway may count on it."""
        habits = member.habits.setdefault(kind, [])
        if not habits or self.chance(0.35):
            habits[:] = [*habits[-3:], invent(member)]
            return self._copy(habits[-1])
        request = self._copy(self.random.choice(habits))
        if self.chance(0.2):  # all but one field
            fresh = values.filled(self.random, request.message, 1)
            name = self.random.choice([name for name in fresh if name not in _PER_ORDER] or [None])
            if name:
                request.fields[name] = fresh[name]
        return request

    def _copy(self, request):
        return Request(request.message, deepcopy(request.fields), request.padding)

    def _terms(self, member, request, routings):
        random, fields = self.random, request.fields
        fields["Capacity"] = values.good(random, "Capacity", 1)
        fields["OpenClose"] = random.choice("OOCN" if fields["Capacity"] in "MN" else "OOC")
        if self.chance(0.75):
            fields["RoutingInst"] = random.choice(routings.split())
        if self.chance(0.65):
            fields["TimeInForce"] = random.choice("0000111166334" + "2" * self.chance(0.4))
        if fields.get("TimeInForce") == "6":
            seconds = random.choice([5, 600, 90_000, 400_000, 400_000])
            fields["ExpireTime"] = self.now + seconds * SECOND + random.randrange(SECOND)
        elif self.chance(0.8):
            fields.pop("ExpireTime", None)
        if self.chance(0.4):
            fields["OrdType"] = random.choice("2222222221")
        if member.is_v2 and self.chance(0.03):
            fields["RiskReset"] = random.choice(["S", "F", "SFC", "T", "E"])
        return request

    def _order_terms(self, member):
        random, request = self.random, self.start(member, "New Order", "New Order (Short)")
        fields = self._terms(member, request, "B B BL BS P Q R RL RS S SL X XS").fields
        if self.chance(0.17):
            fields["MaxFloor"] = random.choice([1, 3, 5, 5, 66_000])
            fields["DisplayRange"] = random.randrange(fields["MaxFloor"]) * self.chance(0.4)
        elif self.chance(0.1):
            fields["MinQty"] = random.choice([1, 5, 20])
        elif self.chance(0.12) and "StopPx" in request.message.kinds:
            fields |= {"OrdType": random.choice("344"), "TimeInForce": random.choice("01")}
        if self.chance(0.07):
            fields["ExecInst"] = "f"
        elif self.chance(0.07):
            fields |= {"RoutStrategy": "DIRC", "ExDestination": random.choice("WWX")}
        return request

    def _place(self, member, request, symbol, side=None, **given):
        fields, side = request.fields, side or self.random.choice([1, -1])
        fields |= {"ClOrdID": self.identifier(), "Side": SIDES[side], "Symbol": symbol}
        fields |= {"OrderQty": self.size(member), "Price": self.price(symbol, side)} | given
        if self.chance(0.02) and member.live:
            fields["ClOrdID"] = self.random.choice(list(member.live))
        if fields.get("OrdType") in ("3", "4"):
            fields["StopPx"] = self.price(symbol, side, 3)
        if fields.get("OrdType") in ("1", "3"):
            fields["Price"] = 0
            if self.chance(0.5):
                del fields["Price"]
        member.asked[fields["ClOrdID"]] = dict(fields)
        return request

    def _by_osi(self, request, series):
        if "MaturityDate" in request.message.kinds and self.chance(0.15):
            request.fields |= {"Symbol": series.root, "MaturityDate": EXPIRY}
            request.fields |= {"StrikePrice": series.strike, "PutOrCall": "01"[series.kind == "C"]}
        return request

    def order(self, member):
        request, series = self._habit(member, "order", self._order_terms), self.series(member)
        return self._by_osi(self._place(member, request, series.symbol), series)

    def plain(self, member, symbol, side, **given):
        """An order, simple or complex, with no instructions but those given."""
        fields = {"Capacity": "F", "OpenClose": "O", "RoutingInst": "BL"}
        fields["ClearingFirm"] = member.firm
        if symbol in SERIES:
            return self._place(member, member.request("New Order", **fields), symbol, side, **given)
        request = self.start(member, *_COMPLEX, share=0)
        request.fields = fields | {"Legs": self._positions(symbol, "F")}
        return self._place(member, request, symbol, side, **given)

    def _complex_terms(self, member):
        request = self.start(member, *_COMPLEX)
        self._terms(member, request, "B BL BL BL BS D DL DS P PL")
        if self.chance(0.06):
            request.fields["ExecInst"] = "G"
        if self.chance(0.03):
            request.fields[self.random.choice(["MaxFloor", "DisplayRange", "StopPx"])] = CENT
        return request

    def _positions(self, symbol, capacity):
        codes = "OOCN" if capacity in ("M", "N") else "OOC"
        legs = self.knowledge.strategies.get(symbol, "12")
        return [{"LegPositionEffect": self.random.choice(codes)} for _ in legs]

    def complex_order(self, member):
        request = self._habit(member, "complex", self._complex_terms)
        symbols = list(self.knowledge.strategies) or ["C00001"]
        symbol = self.random.choice(symbols[: self.random.choice([4, 8, None])])
        request.fields["Legs"] = self._positions(symbol, request.fields["Capacity"])
        return self._place(member, request, symbol)

    def response(self, member):
        if not self.knowledge.auctions:
            return self.order(member)
        symbol, auction = self.knowledge.auctions[-1 if self.chance(0.8) else 0]
        side = -1 if auction["Side"] == "B" else 1
        price = auction["Price"] or self.price(symbol, side)
        price += side * CENT * self.random.randint(-1, 3)
        ids = dict.fromkeys(["AuctionId", "AuctionID"], auction["Auction ID"])
        request = self.plain(member, symbol, side, Price=price, **ids)
        extras = values.filled(self.random, request.message, self.random.choice([0, 0.7]))
        request.fields = extras | request.fields | {"Capacity": self.random.choice("CFMM")}
        return request

    def _target(self, member):
        names = list(member.live)[-self.random.choice([3, 10, 1000]) :]
        if names and self.chance(0.96):
            name = self.random.choice(names)
            return name, member.live[name]
        return self.identifier(), {"Symbol": "XYZC50", "Side": "1", "OrderQty": 5}

    def _about(self, member, kind):
        request = self._habit(member, kind, lambda member: self.start(member, kind))
        request.fields["OrigClOrdID"], old = self._target(member)
        if self.chance(0.95) and (old.get("ClearingFirm") or request.fields.get("ClearingFirm")):
            request.fields["ClearingFirm"] = old.get("ClearingFirm") or member.firm
        return request, old

    def cancel(self, member):
        return self._about(member, "Cancel Order")[0]

    def modify(self, member):
        random, (request, old) = self.random, self._about(member, "Modify Order")
        fields, size = request.fields, old["OrderQty"]
        fields["ClOrdID"] = self.identifier() if self.chance(0.9) else fields["OrigClOrdID"]
        sizes = [size, size, max(1, size // 3), max(1, size - 1), size + 5, self.size(member)]
        fields |= {"OrderQty": random.choice(sizes) * self.chance(0.98)}
        fields["Price"] = old.get("Price", 0)
        if self.chance(0.5) and fields["Price"]:
            fields["Price"] = self.price(old["Symbol"], 1 if old["Side"] == "1" else -1)
        if not member.is_v2 or self.chance(0.5):
            fields |= {e: old[e] for e in ("OrdType", "MaxFloor", "StopPx") if e in old}
        if self.chance(0.2):
            changes = [{"MaxFloor": random.choice([0, 2, 4])}, {"OrdType": "1", "Price": 0}]
            changes += [{"ExecInst": "f"}, {"OrdType": "2", "StopPx": 0}]
            if old.get("StopPx"):
                changes += [{"StopPx": old["StopPx"] + CENT}] * 4
            fields |= random.choice(changes)
        member.asked[fields["ClOrdID"]] = old | fields
        return request

    def strategy(self, member, legs=None):
        random, request = self.random, self.start(member, "New Complex Instrument", share=0)
        if legs is None and self.chance(0.25):
            symbols = [e for e in SERIES if e[:3] == "XYZ" or self.chance(0.05)]
            symbols = random.sample(symbols, random.randint(1, 5))
            legs = {symbol: random.choice([1, 1, -1, -1, 2, -3, 7]) for symbol in symbols}
        legs = list((legs or random.choice(STRATEGIES)).items())
        random.shuffle(legs)
        scale, by_osi, items = random.choice([1, 1, 1, -1, 2]), self.chance(0.3), []
        for symbol, ratio in legs:
            leg = {"Symbol": symbol, "RatioQty": abs(ratio * scale)}
            leg["Side"] = "1" if ratio * scale > 0 else "2"
            if by_osi and self.chance(0.8):
                series = SERIES[symbol]
                leg |= {"Symbol": series.root, "MaturityDate": EXPIRY}
                leg |= {"StrikePrice": series.strike, "CFICode": "O" + series.kind}
            items.append({"Leg" * member.is_v2 + name: value for name, value in leg.items()})
        request.fields |= {"ClOrdID": self.identifier(), "Legs": items}
        request.fields["ScratchPad"] = random.randrange(2**16)
        return request
