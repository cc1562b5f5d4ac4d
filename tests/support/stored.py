"""Wrote the folders in tests/stored, which must never be rewritten. Usage: stored NAME.

Release 668a898 wrote the two of format 1.
"""

import sys
from pathlib import Path
from shutil import copytree
from tempfile import TemporaryDirectory

from tests.strikebook.test_captures import cross
from tests.support.fix import Fix
from tests.support.wire import Exchange, venue_text

FOLDERS = Path(__file__).parents[1] / "stored"
FOLDER = FOLDERS / "format-1"


def first_day(exchange):
    a, b, bulk = (
        exchange.login(),
        exchange.login("BBBB", dialect="boe2"),
        exchange.login("MMAA", "bulk"),
    )
    a.order("buy", 9, "0.99", TimeInForce="1", ClOrdID="old", MaxFloor=3, PreventMatch="NF1")
    a.modify("old", "gtc", 9, "1.00", MaxFloor=4)
    a.order("sell", 1, OrdType="3", StopPx="0.50", TimeInForce="6", ExpireTime=2 * 10**18)
    b.order("sell", 4, "1.00", Capacity="C")
    a.exchange()
    symbol = a.strategy((1, "XYZC50"), (-1, "XYZP50"))["Symbol"]
    a.complex("sell", 5, symbol, "-0.10", TimeInForce="1", RoutingInst="BL")
    exec_id = b.complex("buy", 1, symbol, "-0.10")[1]["ExecID"]
    exchange.call("POST", f"/v1/trades/{exec_id}/bust")
    quotes = [
        {"QuoteSymbol": "XYZC55", "Side": "1", "OpenClose": "O", "Price": "0.40", "OrderQty": 5}
    ]
    bulk.send("Quote Update", QuoteUpdateID="q", PostingInstruction="P", Quotes=quotes)
    bulk.send("Mass Cancel Order", MassCancelID="m", MassCancelInst="FSL", ClearingFirm="MMAA")
    bulk.send("Reset Risk", RiskStatusID="r", RiskReset="F", ClearingFirm="MMAA")
    exchange.away("0.90", "1.30")
    exchange.call("POST", "/v1/away/XYZC50/trades", price="1.02", size=1)
    exchange.call("PUT", "/v1/luld/ABC", state="limit")
    exchange.call(
        "PUT", "/v1/risk/BBBB", limits=[{"scope": "firm", "trigger": "count", "limit": 99}]
    )
    exchange.call("POST", "/v1/risk/BBBB/reset")
    exchange.call("POST", "/v1/halt", underlying="ABC")
    for call in ("halt", "resume"):
        exchange.call("POST", f"/v1/{call}", symbol="XYZC55")
    b.leave()


def second_day(exchange):
    a, b, drop = (
        exchange.login(),
        exchange.login("BBBB", dialect="boe2"),
        Fix(exchange, logon={141: "Y"}),
    )
    b.order("sell", 2, "1.20")
    b.cancel(b.order("sell", 2, "1.25")[0]["ClOrdID"])
    b.order("sell", 1, "1.00")
    a.exchange()
    drop.drain()
    exchange.login("MMAA").send("New Order Cross", **cross("XYZC55"))


def auctions(exchange):
    """Leaves a BAM, a SUM and a COA running, each with a response, 40 ms after they began."""
    a, b, maker = exchange.login(), exchange.login("BBBB", dialect="boe2"), exchange.login("MMAA")
    notices = [exchange.subscribe(feed=feed) for feed in ("auction", "complex_auction")]
    symbol = a.strategy((1, "XYZC55"), (-1, "XYZP50"))["Symbol"]
    exchange.away("0.90", "1.10", size=4)
    b.send("New Order Cross", **cross("ABCC50") | {"Price": "1.00"})
    a.order("buy", 7, "1.15", ClOrdID="sum", RoutingInst="RS")
    a.complex("buy", 3, symbol, "0.20", ClOrdID="coa", RoutingInst="BS")
    exchange.advance(ms=40)
    [sum_id], [coa_id] = (
        [m["Auction ID"] for m in each.drain() if "Notification" in m.name] for each in notices
    )
    maker.order("sell", 7, "1.12", ClOrdID="r1", AuctionID=sum_id, Capacity="M")
    maker.complex("sell", 3, symbol, "0.15", ClOrdID="r2", auction=coa_id, Capacity="M")


if __name__ == "__main__":
    folder = FOLDERS / sys.argv[1]
    text = venue_text("boe3").replace('"boe3"\nusername = "BBBB"', '"boe2"\nusername = "BBBB"')
    with TemporaryDirectory() as data:
        exchange = Exchange("boe3", text, data=Path(data))
        if folder.name.endswith("auctions"):
            auctions(exchange)
        else:
            first_day(exchange)
            exchange.advance(to="2027-03-02T10:00:00")
            exchange.stop()
            text = text.replace(
                "series = [\n", 'series = [{ symbol = "NEWC", osi = "XYZ   270319C00001000" },\n'
            )
            exchange = Exchange("boe3", text, data=Path(data))
            second_day(exchange)
        copytree(data, folder / "data")
        (folder / "venue.toml").write_text(text)
        exchange.stop()
