"""A client that passes every suite, as a model for your own.

strikebook certify --suite all -- python examples/client.py [boe2|boe3]
"""

import asyncio
import json
import os
import sys
from collections import Counter
from contextlib import AsyncExitStack
from pathlib import Path

from strikebook import Books, FeedClient, OrderClient, RecoveringFeedClient


class Member:
    """One session, which reconnects by itself and keeps its orders and positions."""

    client_class = OrderClient

    def __init__(self, info, protocol, port="order"):
        self.info, self.protocol, self.port = info, protocol, port
        self.login = {"username": "DEMO", "sub_id": f"000{protocol[-1]}", "password": "DEMO"}
        self.open_orders, self.fills, self.books = {}, {}, None

    async def connect(self, sequences):
        address = self.info[self.port]
        self.client = self.client_class(
            address, protocol=self.protocol, sequences=sequences, **self.login
        )
        await self.client.__aenter__()

    async def __aenter__(self):
        await self.connect({})
        return self

    async def __aexit__(self, *exception):
        await self.client.__aexit__()
        async for message in self.client:
            self.apply(message)

    async def until(self, *names, **fields):
        """Applies each message up to one with any of these names, and all of these fields."""
        while True:
            try:
                message = await self.client.receive()
            except ConnectionError:
                await self.connect(self.client.sequences)  # what was missed is replayed
                continue
            self.apply(message)
            if message.name in names and all(message[k] == v for k, v in fields.items()):
                return message

    def apply(self, message):
        name, fields = message.name, message.fields
        is_leg = fields.get("MultilegReportingType") == "2"
        if name == "Order Modified":
            del self.open_orders[fields["OrigClOrdID"]]
        if name in ("Order Acknowledgment", "Order Modified", "Order Restated"):
            self.open_orders[fields["ClOrdID"]] = fields["LeavesQty"]
        elif name == "Order Cancelled":
            self.open_orders.pop(fields["ClOrdID"], None)
        elif name == "Order Execution" and not is_leg:
            self.open_orders[fields["ClOrdID"]] = fields["LeavesQty"]
        if name.endswith("Execution") and fields.get("MultilegReportingType") != "3":
            sign = 1 if fields["Side"] == "1" else -1  # a stock leg may sell short, as 5 or 6
            symbol = fields.get("Symbol") or fields["QuoteSymbol"]
            self.fills[fields["ExecID"], fields["Side"]] = symbol, sign * fields["LastShares"]
        elif name == "Trade Cancel or Correct":
            symbol, was = self.fills.pop(key := (fields["ExecRefID"], fields["Side"]))
            if size := fields["CorrectedSize"]:  # or else it is broken
                self.fills[key] = symbol, size if was > 0 else -size

    def buy(self, symbol, price="1.10", **fields):
        return self.client.new_order("buy", 10, symbol, price, **fields)

    def on_feed(self, symbol):
        """Under --as-is, a series has another symbol than the suite's."""
        return symbol

    def line(self, feed):
        return next(each for each in self.info["feeds"] if each["feed"] == feed)

    def state(self):
        positions = Counter()
        for symbol, quantity in self.fills.values():
            positions[symbol] += quantity
        open_orders = {name: leaves for name, leaves in self.open_orders.items() if leaves}
        return {"open_orders": open_orders, "positions": positions, "books": self.books}

    async def run(self, suite):
        async with self:
            await getattr(self, suite.replace("-", "_"))()

    async def conduct(self):
        self.client.cancel(self.buy("XYZC50", "0.01"))
        await self.until("Order Cancelled")

    async def orders(self):
        await self.modify_and_cancel()
        await self.partial_fill("CPART")
        await self.halt()
        endings = {"CFILL": "Order Execution", "CREJ": "Order Rejected"}
        endings |= {"CCXL": "Order Cancelled", "CBUST": "Trade Cancel or Correct"}
        for symbol, ending in endings.items():
            await self.until(ending, ClOrdID=self.buy(symbol))
        await self.until("Order Restated", ClOrdID=self.buy("CRSV", MaxFloor=5))

    async def modify_and_cancel(self):
        name = self.client.modify(self.buy("CREST"), 8, "1.09")
        await self.until("Order Modified")
        self.client.cancel(name)
        await self.until("Order Cancelled")

    async def partial_fill(self, symbol):
        await self.until("Order Execution", ClOrdID=(name := self.buy(symbol)))
        self.client.cancel(name)
        await self.until("Order Cancelled", ClOrdID=name)

    async def halt(self):
        await self.until("Order Cancelled", ClOrdID=self.buy("CHALT"))
        answer = None
        while answer is None or answer.name == "Order Rejected":
            await asyncio.sleep(0.25)
            self.buy("CHALT")
            answer = await self.until("Order Acknowledgment", "Order Rejected")

    async def recovery(self):
        await self.lost_acknowledgment()
        await self.until("Order Execution", ClOrdID=self.buy("CAWAY"))
        await self.partial_fill("CSPLIT")

    async def lost_acknowledgment(self):
        await self.until("Order Acknowledgment", ClOrdID=(name := self.buy("CLOST")))
        self.client.cancel(name)
        await self.until("Order Cancelled", ClOrdID=name)

    async def quoting(self):
        async with AsyncExitStack() as stack:
            bulk, purge = [
                await stack.enter_async_context(type(self)(self.info, self.protocol, port))
                for port in ("bulk", "purge")
            ]
            bulk.fills = self.fills
            for symbol, bid in (("CQUOTE", "1.05"), ("CQUOTE", "1.06"), ("CHIT", "1.05")):
                await self.quote(bulk, symbol, bid)
            await self.risk_trip(bulk)
            purge.client.purge()
            await purge.until("Purge Acknowledgment", "Mass Cancel Acknowledgment")

    async def quote(self, bulk, symbol, bid="1.05"):
        name = bulk.client.quote([("buy", 10, symbol, bid), ("sell", 10, symbol, "1.15")])
        await bulk.until("Quote Update Acknowledgment", QuoteUpdateID=name)

    async def risk_trip(self, bulk):
        await self.quote(bulk, "CRISK")
        await bulk.until("Quote Execution")
        bulk.client.reset_risk("DEMO", underlying="CRSK")
        await bulk.until("Reset Risk Acknowledgment")
        await self.quote(bulk, "CRISK")

    async def auctions(self):
        self.client.cross("buy", 50, "CBAM", "1.10")
        notice = await self.auction_notice("auction")
        name = self.client.respond(notice["Auction ID"], "sell", 5, "CRESP", "1.09", capacity="F")
        await self.until("Order Execution", ClOrdID=name)

    async def auction_notice(self, feed):
        async with FeedClient(self.line(feed)["live"], feed=feed) as notices:
            self.buy("CGO")
            async for notice in notices:
                is_own = notice.fields.get("Symbol") == self.on_feed("CBAM")
                if notice.name == "Auction Notification" and not is_own:
                    return notice
        raise AssertionError

    async def complex(self):
        notice = await self.auction_notice("complex_auction")
        symbol, terms = notice["Complex Instrument Id"], {"positions": "OO", "capacity": "F"}
        name = self.client.new_complex_order(
            "sell", 10, symbol, "0.05", auction_id=notice["Auction ID"], **terms
        )
        await self.until("Order Execution", ClOrdID=name)
        resting = await self.spread("CREST")
        await self.until("Order Execution", ClOrdID=await self.spread("CFILL"))
        self.client.cancel(resting)
        await self.until("Order Cancelled", ClOrdID=resting)

    async def spread(self, stem):
        symbol = await self.vertical(stem)
        return self.client.new_complex_order("buy", 10, symbol, "0.05", positions="OO")

    async def vertical(self, stem):
        legs = [("buy", 1, f"{stem}A"), ("sell", 1, f"{stem}B")]
        return (await self.client.create_strategy(legs))["Symbol"]

    async def crosses(self):
        notice = await self.auction_notice("complex_auction")
        symbol, terms = notice["Complex Instrument Id"], {"positions": "OO", "capacity": "F"}
        self.client.new_complex_order(
            "sell", 10, symbol, "0.04", auction_id=notice["Auction ID"], **terms
        )
        covered = await self.client.create_strategy([("sell", 1, "CSTK"), ("buy", 100, "CERT")])
        self.client.new_complex_order("buy", 10, covered["Symbol"], "48.90", positions="ON")
        qcc, aim = await self.vertical("CQCC"), await self.vertical("CAIM")
        self.client.cross("buy", 1000, qcc, "0.05", kind="qcc", positions="OO")
        self.client.cross("buy", 50, aim, "0.05", positions="OO")
        name = self.client.cross("buy", 500, "CSAM", "1.10", kind="sam")
        await self.until("Order Execution", ClOrdID=f"{name}a")

    async def market_data(self):
        books = Books()
        async with self.subscribe() as feed:
            for symbol in ("CGAP", "CMIX"):
                self.buy(symbol, "1.01")
            self.buy("XYZC50", "0.50")  # when this shows, so has everything before it
            async for message in feed:
                books.apply(message)
                if message.fields.get("Price") == 0.5:
                    break
        self.books = {
            symbol: {
                key: [{"price": str(p), "size": size} for p, size in books.levels(symbol, side)]
                for key, side in (("bids", "B"), ("asks", "S"))
            }
            for symbol in map(self.on_feed, ("CGAP", "CMIX"))
        }

    def subscribe(self):
        return RecoveringFeedClient(self.line("pitch"), **self.login)


def main(kind, protocol="boe3"):
    member = kind(json.loads(Path(os.environ["STRIKEBOOK_INFO"]).read_text()), protocol)
    asyncio.run(member.run(os.environ["STRIKEBOOK_SUITE"]))
    Path(os.environ["STRIKEBOOK_STATE"]).write_text(json.dumps(member.state()))


if __name__ == "__main__":
    main(Member, *sys.argv[1:])
