"""A bounded view of the market and its sessions. Ids are text, as JavaScript would round them."""

from collections import defaultdict
from itertools import chain, islice
from secrets import token_hex
from typing import Any, NamedTuple

from exchange.model.calendar import format_time
from exchange.model.events import AuctionStarted, Traded
from exchange.model.listing import Instrument, Series
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, SELL
from gateways.control.orders import rejected
from strikebook.core import Core

STRIKES = 40
LEVELS = 10
STRATEGIES = 12
AUCTIONS = 12
WARNINGS = 50
View = dict[str, Any]


class Choice(NamedTuple):
    """What the page is looking at. Whatever is blank or unknown gets a default."""

    symbol: str
    underlying: str
    expiry: str
    page: str
    source: str
    run: str  # whose list of classes it has


class MarketView:
    def __init__(self, core: Core) -> None:
        self.core = core
        self._engine = core.engine
        self._run = token_hex(4)
        self._classes = sorted(k for k, own in core.engine.listing.by_underlying.items() if own)
        self._chains: dict[str, dict[str, list[list[Series]]]] = {}

    def snapshot(self, choice: Choice) -> View:
        engine, clock, classes = self._engine, self.core.clock, self._engine.listing.classes
        chosen = engine.named(choice.symbol)
        is_known = chosen is not None or choice.symbol in classes or not choice.symbol
        names = [chosen.option_class.underlying] if chosen else [choice.symbol, choice.underlying]
        name = next(
            each for each in chain(names, classes) if engine.listing.by_underlying.get(each)
        )
        chains, today = self._chains_of(name), str(engine.day.date)
        expiry = str(chosen.expiry) if isinstance(chosen, Series) else choice.expiry
        if expiry not in chains:
            expiry = next((each for each in chains if each >= today), max(chains))
        rows = chains[expiry]
        pages = -(-len(rows) // STRIKES)
        page = next((n for n, row in enumerate(rows) if chosen in row), len(rows) // 2) // STRIKES
        page = int(choice.page[:9]) % pages if choice.page.isdecimal() else page
        rows = rows[page * STRIKES :][:STRIKES]
        chosen = chosen or rows[len(rows) // 2][0]
        return {
            "run": self._run,
            "venue": self.core.venue.name,
            "edition": engine.listing.edition.name,
            "is_strict": self.core.venue.file.strict,
            "time": format_time(clock.now()),
            "mode": "running" if clock.running else "manual",
            "phase": engine.phase,
            "classes": None if choice.run == self._run else self._classes,
            "underlying": name,
            "is_known": is_known,
            "firms": None if choice.run == self._run else list(self.core.venue.firms),
            "rulebook": classes[name].rulebook,
            "unit": chosen.unit,
            "expiries": list(chains),
            "expiry": expiry,
            "page": page,
            "pages": pages,
            "chain": [self._row(row) for row in rows],
            "strategies": [
                self._inside(each) for each in engine.newest_strategies(name, STRATEGIES)
            ],
            "book": self._book(chosen),
            "auctions": self._auctions(),
            "sessions": self._sessions(),
            "warnings": self._warnings(),
            "pace": self._pace(),
            "rejects": [rejected(each) for each in reversed(self.core.gateway.traffic.refusals)],
        }

    def _chains_of(self, underlying: str) -> dict[str, list[list[Series]]]:
        """By expiry, each strike's call and put."""
        if underlying not in self._chains:
            rows: defaultdict[tuple[Any, ...], list[Series]] = defaultdict(list)
            for series in self._engine.listing.by_underlying[underlying]:
                rows[series.expiry, series.strike, series.root].append(series)
            chains = self._chains[underlying] = {}
            for key in sorted(rows):
                chains.setdefault(str(key[0]), []).append(rows[key])
        return self._chains[underlying]

    def _row(self, row: list[Series]) -> View:
        is_usual = row[0].root == row[0].option_class.underlying and not row[0].is_adjusted
        strike = format_price(row[0].strike) + f" {row[0].root}" * (not is_usual)
        return {"strike": strike} | {"put" if e.is_put else "call": self._inside(e) for e in row}

    def _inside(self, series: Instrument, levels: int = 1) -> View:
        prints = self.core.prints
        trades = reversed(prints.latest.get(series, ()))
        last = next((each for each in trades if each.exec_id in prints.parties), None)
        return {
            "symbol": series.symbol,
            "name": _name(series),
            "status": self._engine.status(series),
            "bids": self._levels(series, BUY, levels),
            "asks": self._levels(series, SELL, levels),
            "last": last and format_price(last.price),
            "volume": prints.volumes.get(series, 0),
        }

    def _levels(self, series: Instrument, side: int, count: int) -> list[tuple[str, int]]:
        return [(format_price(p), size) for p, size in self._engine.depth(series, side, count)]

    def _book(self, series: Instrument) -> View:
        other = self._engine.sbbo(series) if series.legs else self._engine.away_market(series)
        return self._inside(series, LEVELS) | {
            "is_strategy": bool(series.legs),
            "all_or_none": [
                ("bid" if side == BUY else "offered", format_price(price), size)
                for side in (BUY, SELL)
                for price, size in self._engine.all_or_none(series, side)[:LEVELS]
            ],
            "stock": self._stock(series),
            "other": [None if price is None else format_price(price) for price in other],
            "trades": [self._trade(each) for each in self.core.prints.latest.get(series, ())],
        }

    def _stock(self, series: Instrument) -> list[str] | None:
        """The symbol and quote of its stock leg, if it has one."""
        if series.stock_leg is None:
            return None
        stock = series.stock_leg.stock
        return [stock.symbol, *[format_price(e) for e in self._engine.away_market(stock) if e]]

    def _trade(self, trade: Traded) -> View:
        parties = self.core.prints.parties.get(trade.exec_id, [])
        return {
            "id": str(trade.exec_id),
            "time": format_time(trade.time),
            "price": format_price(trade.price),
            "size": trade.quantity,
            "is_broken": not parties,
            "orders": [
                ("buy" if side == BUY else "sell", efid, str(order_id))
                for side, efid, order_id in parties
            ],
        }

    def _auctions(self) -> list[View]:
        """Those that are running come first. Most last too short a time to be caught at it."""

        def view(notice: AuctionStarted, responses: int | None) -> View:
            return {
                "id": str(notice.auction_id),
                "kind": notice.mechanism.upper(),
                "symbol": notice.series.symbol,
                "side": "buy" if notice.ticket.side == BUY else "sell",
                "size": notice.quantity,
                "price": format_price(notice.price),
                "end": format_time(notice.end),
                "responses": responses,
            }

        notices = reversed(self.core.prints.auctions)
        known = [(each, self._engine.count_responses(each.auction_id)) for each in notices]
        return [view(*each) for each in islice(sorted(known, key=lambda e: e[1] is None), AUCTIONS)]

    def _pace(self) -> View | None:
        market = self.core.background
        if market is None:
            return None
        return {
            "asked": market.rate,
            "reached": market.reached,
            "is_keeping_up": market.is_keeping_up,
        }

    def _warnings(self) -> list[View]:
        met = self.core.gateway.objections
        return [
            {
                "session": port.key,
                "count": count,
                "text": each.text,
                "source": each.source,
                "cure": each.cure,
            }
            for (port, each), count in islice((met.accepted | met.refused).items(), WARNINGS)
        ]

    def _sessions(self) -> list[View]:
        boe = [
            {
                "name": session.port.name,
                "port": session.settings.listener,
                "protocol": session.dialect.name,
                "is_connected": session.outbox is not None,
                "received": session.last_received,
                "sent": " ".join(
                    f"{u}:{n}" for u, n in session.sequenced.last_numbers().items() if n
                ),
                "orders": self._engine.count_orders(session.port),
            }
            for session in self.core.gateway.sessions
        ]
        fix = [
            {
                "name": session.login.port.name,
                "port": session.login.port.listener,
                "protocol": "fix",
                "is_connected": session in self.core.fix.live,
                "received": session.expected - 1,
                "sent": str(session.numbers.last or ""),
                "orders": session.sender and self._engine.count_orders(session.login.port),
            }
            for session in self.core.fix.sessions.values()
        ]
        return sorted(boe + fix, key=lambda each: not each["is_connected"])


def _name(series: Instrument) -> str:
    if not isinstance(series, Series):
        return " ".join(f"{ratio:+} {leg.symbol}" for leg, ratio in series.ratios().items())
    kind = "put" if series.is_put else "call"
    return f"{series.root} {series.expiry} {format_price(series.strike)} {kind}"
