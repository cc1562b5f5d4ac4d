"""The other side of a test's story: what the market does, and what has come of it."""

import datetime
import threading
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any, Literal, TypeVar
from urllib.parse import quote, urlencode

from strikebook.testing.process import Process
from strikebook.testing.records import Auction, Book, Fill, Level, Order, Side, Status, Trade

T = TypeVar("T")
Price = str | Decimal
_POLL_SECONDS = 0.01
_REPORTED = 20  # messages, and orders


class Exchange(Process):
    """Runs inside `with`, on free ports and a manual clock.

    Without `config` it is the demo venue at 09:45 on 1 March 2027, with no simulated traders.
    Wherever a method takes a symbol, an OSI symbol will do. A method raises `ValueError` if the
    exchange cannot do what it is asked, and `AssertionError` if the market is not as it expects.
    """

    # Playing the market

    def buy(self, quantity: int, symbol: str, price: Price | None = None, **terms: Any) -> Order:
        """Enters a buy order, as `order` does."""
        return self.order("buy", quantity, symbol, price, **terms)

    def sell(self, quantity: int, symbol: str, price: Price | None = None, **terms: Any) -> Order:
        """Enters a sell order, as `order` does."""
        return self.order("sell", quantity, symbol, price, **terms)

    def order(
        self,
        side: Side,
        quantity: int,
        symbol: str | dict[str, int],
        price: Price | None = None,
        **terms: Any,
    ) -> Order:
        """Enters an order for the counterparty. With no price it is a market order.

        `symbol` may be a strategy's legs, as in `{"XYZC50": 1, "XYZC52": -1}`. `terms` are other
        keys of `POST /v1/orders`, such as `firm`, `capacity` and `tif`.
        """
        body = {"firm": self.counterparty, "side": side, "quantity": quantity}
        body |= {"symbol" if isinstance(symbol, str) else "legs": symbol, "price": _text(price)}
        return Order.from_json(self.call("POST", "/v1/orders", **body | terms))

    def cancel(self, order: Order) -> Order:
        """Cancels any firm's order or quote, as the exchange."""
        if order.order_id is None:
            raise ValueError(f"it was never accepted:\n{order.story}")
        return Order.from_json(self.call("DELETE", f"/v1/orders/{order.order_id}"))

    def seed(
        self,
        symbol: str,
        bids: Iterable[tuple[int, Price]] = (),
        asks: Iterable[tuple[int, Price]] = (),
        **terms: Any,
    ) -> list[Order]:
        """Rests the counterparty's orders, each given as a size and a price."""
        orders = [self.buy(size, symbol, price, **terms) for size, price in bids]
        orders += [self.sell(size, symbol, price, **terms) for size, price in asks]
        for each in orders:
            if each.status != "open":
                raise AssertionError(f"an order of the seed does not rest:\n{each.story}")
        return orders

    def hit_bid(self, symbol: str, size: int | None = None, **terms: Any) -> Order:
        """Sells at the best bid, once there is one: by default all that it shows."""
        best = self._wait(lambda: self.book(symbol).bids, f"bid in {symbol}")[0]
        return self.sell(size or best.size, symbol, best.price, **{"tif": "ioc"} | terms)

    def lift_offer(self, symbol: str, size: int | None = None, **terms: Any) -> Order:
        """Buys at the best offer, once there is one: by default all that it shows."""
        best = self._wait(lambda: self.book(symbol).asks, f"offer in {symbol}")[0]
        return self.buy(size or best.size, symbol, best.price, **{"tif": "ioc"} | terms)

    def respond(self, auction: Auction, size: int, price: Price, **terms: Any) -> Order:
        """Enters the counterparty's response to an auction."""
        side: Side = "sell" if auction.side == "buy" else "buy"
        return self.order(side, size, auction.symbol, price, auction_id=auction.auction_id, **terms)

    def away(self, symbol: str, bid: Price | None, ask: Price | None, size: int = 10) -> None:
        """Sets the quote at other exchanges. None leaves a side empty."""
        sides = {"bid": _text(bid), "bid_size": size, "ask": _text(ask), "ask_size": size}
        self.call("PUT", f"/v1/away/{quote(symbol, safe='')}", venue="CBOE", **sides)

    def halt(self, underlying: str) -> None:
        """Halts a class."""
        self.call("POST", "/v1/halt", underlying=underlying)

    def resume(self, underlying: str) -> None:
        """Ends its halt."""
        self.call("POST", "/v1/resume", underlying=underlying)

    def advance(self, ms: int) -> None:
        """Moves the clock on. Each timer on the way fires at its own time."""
        self.call("POST", "/v1/clock/advance", ms=ms)

    def jump_to(self, moment: str | datetime.time | datetime.datetime) -> None:
        """Moves the clock on to a US Eastern time: "16:00" today, or "2027-03-02T09:30"."""
        if isinstance(moment, str):
            kind = datetime.datetime if moment[4:5] == "-" else datetime.time
            moment = kind.fromisoformat("0" * (moment[1:2] == ":") + moment)
        if isinstance(moment, datetime.time):
            today = datetime.datetime.fromisoformat(self.call("GET", "/v1/clock")["time"]).date()
            moment = datetime.datetime.combine(today, moment)
        self.call("POST", "/v1/clock/advance", to=moment.isoformat())

    def reset(self) -> None:
        """Goes back to the start, on the same addresses. Clients are logged out."""
        self.call("POST", "/v1/reset")

    # Seeing what came of it

    def orders(
        self,
        firm: str = "",
        *,
        side: Side | None = None,
        quantity: int | None = None,
        symbol: str = "",
        price: Price | None = None,
        status: Status | None = None,
        leaves: int | None = None,
        cl_ord_id: str = "",
        kind: Literal["order", "quote", "request"] | None = None,
    ) -> list[Order]:
        """Today's orders and quotes that match all that is given, oldest first."""
        query = {"firm": firm, "symbol": symbol, "status": status, "cl_ord_id": cl_ord_id}
        return [
            each
            for each in map(Order.from_json, self._every("orders", kind=kind, **query))
            if side in (None, each.side)
            and quantity in (None, each.quantity)
            and leaves in (None, each.leaves)
            and (
                price is None or (each.price and Decimal(each.price) == Decimal(_text(price) or 0))
            )
        ]

    def wait_for_order(self, firm: str = "", *, timeout: float = 5, **match: Any) -> Order:
        """The latest order or quote that matches, as for `orders`, once there is one.

        Without a firm it is anybody's but the counterparty's.
        """

        def found() -> list[Order]:
            return [e for e in self.orders(firm, **match) if firm or e.firm != self.counterparty]

        terms = ", ".join(f"{k}={v!r}" for k, v in ({"firm": firm} | match).items() if v != "")
        return self._wait(found, f"order with {terms}" if terms else "order", timeout)[-1]

    def wait_for_auction(self, timeout: float = 5) -> Auction:
        """The latest running auction, once there is one."""
        found = self._wait(lambda: self.call("GET", "/v1/auctions")["auctions"], "auction", timeout)
        return Auction(*[found[-1][name] for name in Auction._fields])

    def book(self, symbol: str) -> Book:
        """What a series or a strategy displays."""
        answer = self.call("GET", f"/v1/books/{quote(symbol, safe='')}")
        return Book(*[[Level(e["size"], e["price"]) for e in answer[key]] for key in Book._fields])

    def trades(self, symbol: str = "", firm: str = "") -> list[Trade]:
        """Today's trades that stand, oldest first. A complex trade is listed by its legs."""
        found = self._every("trades", symbol=symbol, firm=firm)
        return [Trade(*[each[name] for name in Trade._fields]) for each in found]

    def fills(self, firm: str, symbol: str = "") -> list[Fill]:
        """A firm's side of each of its trades."""
        sides: tuple[Side, Side] = "buy", "sell"
        return [
            Fill(side, trade.size, trade.symbol, trade.price)
            for trade in self.trades(symbol, firm)
            for side, party in zip(sides, (trade.buyer, trade.seller), strict=True)
            if party == firm
        ]

    def positions(self, firm: str) -> dict[str, int]:
        """A firm's net contracts today, by symbol. Those that are flat are left out."""
        return dict(self.call("GET", f"/v1/positions/{quote(firm, safe='')}")["positions"])

    def symbols(self) -> dict[str, str]:
        """Each series' symbol on the wire, by its OSI symbol."""
        return {each["osi"]: each["symbol"] for each in self._every("series")}

    def report(self) -> str:
        """The last messages on the order ports, and the stories of the last orders."""
        tape = self.call("GET", "/console/snapshot")["tape"][:_REPORTED]
        lines = ["Last messages, oldest first (> is from the client):"]
        for each in reversed(tape):
            where = each["where"].replace("→", ">").replace("←", "<")
            lines.append(f"  {each['time'][11:23]} {where} {each['name']}: {each['text']}")
        found = [*self._every("orders"), *self._every("orders", kind="request")]
        own = [each for each in found if not each["session"].endswith("/background")]
        own.sort(key=lambda each: each["steps"][-1]["time"])
        stories = [Order.from_json(each).story for each in own[-_REPORTED:]]
        skipped = [f"({len(own) - _REPORTED} earlier ones are left out)"] * (len(own) > _REPORTED)
        return "\n".join([*lines, *["  none"] * (not tape), "", "Orders:", *skipped, *stories])

    def _every(self, name: str, **query: str | None) -> Iterator[dict[str, Any]]:
        given = {key: value for key, value in query.items() if value}
        while True:
            answer = self.call("GET", f"/v1/{name}?{urlencode(given)}")
            yield from answer[name]
            if not answer["more"]:
                return
            given["after"] = answer["next"]

    def _wait(self, look: Callable[[], list[T]], what: str, timeout: float = 5) -> list[T]:
        """It counts its pauses, and reads no clock, since a test may have frozen them all."""
        waited, pause = 0.0, _POLL_SECONDS / 8
        while not (found := look()):
            if waited >= timeout:
                raise AssertionError(f"no {what} came within {timeout:g} s")
            threading.Event().wait(pause := min(2 * pause, 5 * _POLL_SECONDS))
            waited += pause
        return found


def _text(price: Price | None) -> str | None:
    if isinstance(price, float):
        raise TypeError(f'a price must not be a float: write "{price}"')
    return None if price is None else price if isinstance(price, str) else f"{Decimal(price):f}"
