"""The engine: a pure function from timed commands to events."""

from itertools import islice

from exchange import day, entry
from exchange.alarms import ring
from exchange.auctions.auction import TimedAuction
from exchange.auctions.crosses import new_cross
from exchange.busts import BustTrade, bust
from exchange.complex.book import ComplexBook
from exchange.complex.crossing import crossing_on
from exchange.complex.stock import quote_stock
from exchange.complex.strategies import new_strategy
from exchange.grounds import grounds_of, refuse
from exchange.model import rules
from exchange.model.calendar import TradingDay
from exchange.model.commands import (
    AwayQuote,
    AwaySale,
    CancelOrder,
    ClearRisk,
    Command,
    Disconnect,
    ExchangeCancel,
    Halt,
    ListSeries,
    LoseDrop,
    Luld,
    MassCancel,
    ModifyOrder,
    NewCross,
    NewOrder,
    NewStrategy,
    QuoteUpdate,
    ResetRisk,
    Resume,
    SetLuld,
    SetRiskLimits,
    Start,
    StockQuote,
    Wake,
)
from exchange.model.events import CrossRejected, Event, Status
from exchange.model.listing import Instrument, Listing, Series, Strategy
from exchange.model.members import Firm, Port, Sweep
from exchange.model.tickets import BUY, SELL, Ticket
from exchange.risk import controls
from exchange.settlement import settle_all
from exchange.simple.quotes import update_quotes
from exchange.state.market import Market
from exchange.state.monitor import Monitor


class Engine:
    def __init__(
        self, listing: Listing, seed: int, now: int, listed: list[Series] | None = None
    ) -> None:
        self.listing = listing
        self.market = Market(listing, seed, now)  # open to the store alone
        if listed is not None:
            self.market.listed = listed

    @property
    def deadline(self) -> int:
        """When the next `Wake` is due. No command may be applied at a later time before it."""
        return self.market.timers.deadline

    def apply(self, command: Command, now: int) -> list[Event]:
        market = self.market
        market.now = now
        market.events = []
        market.turn += 1
        self._dispatch(market, command)
        if market.unsettled:
            settle_all(market)
        return market.events

    def _dispatch(self, market: Market, command: Command) -> None:
        if isinstance(command, QuoteUpdate):
            update_quotes(market, command, refuse)
        elif isinstance(command, NewOrder):
            if command.reset is not None:
                controls.reset_risk(market, command.reset)
            entry.new_order(market, command.ticket)
        elif isinstance(command, CancelOrder):
            entry.cancel_order(market, command.ticket)
        elif isinstance(command, ModifyOrder):
            entry.modify_order(market, command)
        elif isinstance(command, NewCross):
            _new_cross(market, command)
        elif isinstance(command, NewStrategy):
            new_strategy(market, command)
        elif isinstance(command, Wake):
            ring(market, market.timers.pop())
        elif isinstance(command, AwayQuote):
            _quote_away(market, command)
        elif isinstance(command, StockQuote):
            quote_stock(market, command)
        elif isinstance(command, AwaySale):
            market.record_sale(market.book(command.series), command.price)
        elif isinstance(command, ExchangeCancel):
            entry.cancel_as_exchange(market, command.ticket)
        elif isinstance(command, MassCancel):
            controls.mass_cancel(market, command)
        elif isinstance(command, ResetRisk):
            controls.reset_risk(market, command)
        elif isinstance(command, SetRiskLimits):
            market.monitor(command.firm).set_limits(command.limits)
        elif isinstance(command, ClearRisk):
            market.monitor(command.firm).clear()
        elif isinstance(command, Disconnect):
            _sweep(market, command.port, command.port.cancel_on_disconnect, rules.DISCONNECTED)
        elif isinstance(command, LoseDrop):
            _sweep(market, command.port, command.sweep, rules.DROP_DISCONNECTED)
        elif isinstance(command, Halt):
            for series in command.series:
                day.halt(market, series)
        elif isinstance(command, Resume):
            for series in command.series:
                day.resume(market, series)
        elif isinstance(command, ListSeries):
            day.list_series(market, command.series)
        elif isinstance(command, SetLuld):
            _set_luld(market, command)
        elif isinstance(command, BustTrade):
            bust(market, command)
        else:
            assert isinstance(command, Start)
            day.start(market)

    # Questions, which change nothing

    @property
    def phase(self) -> Status:
        return self.market.phase

    @property
    def day(self) -> TradingDay:
        """The one in progress, or else the next."""
        return self.market.day

    def ticket(self, port: Port, cl_ord_id: str) -> Ticket | None:
        order = self.market.find(port, cl_ord_id)
        return None if order is None else order.ticket

    def live_ticket(self, order_id: int) -> Ticket | None:
        """It looks through every live order, as members know theirs by ClOrdID."""
        for own in self.market.orders.values():
            for order in own.values():
                if order.id == order_id:
                    return order.ticket
        return None

    def why_not_cancel(self, ticket: Ticket) -> rules.Rule | None:
        order = self.market.find(ticket.port, ticket.cl_ord_id)
        return rules.UNKNOWN_ORDER if order is None else entry.why_not_cancel(self.market, order)

    @property
    def last_order_id(self) -> int:
        return self.market.counters()[0]

    def status(self, series: Instrument) -> Status:
        book = self.market.books.get(series.symbol)
        return self.market.idle_status(series) if book is None else book.status

    def depth(
        self, series: Instrument, side: int, levels: int | None = None
    ) -> list[tuple[int, int]]:
        book = self.market.books.get(series.symbol)
        return [] if book is None else book.depth(side, levels)

    def best(self, series: Instrument, side: int) -> int:
        """A series' best bid or offer, or zero."""
        book = self.market.books.get(series.symbol)
        return 0 if book is None else book.side(side).best

    def all_or_none(self, series: Instrument, side: int) -> list[tuple[int, int]]:
        """The size of a series' resting all-or-none orders by price, best first."""
        book = self.market.books.get(series.symbol)
        wholes = None if book is None else book.side(side).wholes
        return [] if wholes is None else [(e.price, e.size()) for e in wholes.best_first()]

    def market_price(self, series: Instrument, side: int) -> int:
        """The far side of the NBBO or SNBBO, or zero if there is none."""
        book = self.market.books.get(series.symbol)
        if isinstance(book, ComplexBook):
            return book.snbbo(-side) or 0
        return 0 if book is None else book.side(-side).national()

    def away_market(self, series: Instrument) -> tuple[int | None, int | None]:
        book = self.market.books.get(series.symbol)
        if book is None:
            return None, None
        return book.bids.best_away or None, book.offers.best_away or None

    def instrument(self, symbol: str) -> Instrument | None:
        return self.listing.find(symbol) or self.strategy(symbol)

    def named(self, name: str) -> Instrument | None:
        """What a person means: a strategy, or a series by its symbol or its OSI symbol."""
        return self.strategy(name) or self.listing.named(name)

    def strategy(self, symbol: str) -> Strategy | None:
        book = self.market.books.get(symbol)
        return book.series if book is not None and isinstance(book.series, Strategy) else None

    def strategies(self) -> list[Instrument]:
        known = self.market.strategies.values()
        return [book.series for books in known for book in books.values()]

    def newest_strategies(self, underlying: str, count: int) -> list[Instrument]:
        books = self.market.strategies.get(underlying, {}).values()
        return [book.series for book in islice(reversed(books), count)]

    def sbbo(self, strategy: Instrument) -> tuple[int | None, int | None]:
        book = self.market.books[strategy.symbol]
        assert isinstance(book, ComplexBook)
        bid, offer = book.sbbo(BUY), book.sbbo(SELL)
        return bid.price if bid else None, offer.price if offer else None

    def count_strategies(self, firm: Firm) -> int:
        return self.market.strategies_created.get(firm, 0)

    def risk(self, firm: Firm) -> Monitor:
        return self.market.monitors.get(firm) or Monitor()

    def auctions(self) -> list[TimedAuction]:
        return [each for each in self.market.auctions.values() if isinstance(each, TimedAuction)]

    def count_responses(self, auction_id: int) -> int | None:
        """None unless the auction is running."""
        auction = self.market.auctions.get(auction_id)
        return None if auction is None else len(auction.responses)

    def takes_cancels(self, now: int) -> bool:
        return self.market.takes_cancels(now)

    def count_modifies(self, port: Port, cl_ord_id: str) -> int:
        order = self.market.find(port, cl_ord_id)
        return 0 if order is None else order.modifies

    def count_quotes(self, port: Port) -> int:
        return self.market.quotes.get(port, 0)

    def count_orders(self, port: Port | None = None) -> int:
        if port is not None:
            return len(self.market.orders.get(port, ()))
        return sum(len(orders) for orders in self.market.orders.values())


def _new_cross(market: Market, request: NewCross) -> None:
    agency = request.tickets[0]
    refusal = rules.STRATEGY_LAPSED if market.has_lapsed(agency.series) else None
    refusal = refusal or new_cross(crossing_on(market, market.book(agency.series)), request)
    if refusal:
        names = " ".join([agency.terms.cross_id, *[each.cl_ord_id for each in request.tickets]])
        grounds = grounds_of(market, agency, refusal)
        market.events.append(CrossRejected(market.now, agency, refusal, grounds, names))


def _quote_away(market: Market, quote: AwayQuote) -> None:
    book = market.book(quote.series)
    book.bids.quote_away(quote.venue, quote.bid, quote.bid_size)
    book.offers.quote_away(quote.venue, quote.ask, quote.ask_size)
    market.unsettled[quote.series.symbol] = book


def _sweep(market: Market, port: Port, sweep: Sweep, rule: rules.Rule) -> None:
    """BOE section 10: cancel on disconnect spares the series that are closed."""
    for order in market.cancellable(port):
        is_open = order.book.status is not Status.CLOSED
        if is_open and order.ticket.terms.is_swept_by(sweep):
            market.cancel(order, rule)


def _set_luld(market: Market, command: SetLuld) -> None:
    market.changes.has_market = True
    if command.state is Luld.NORMAL:
        market.luld.pop(command.underlying, None)
    else:
        market.luld[command.underlying] = command.state
    for symbol in sorted(each.symbol for each in market.listing.by_underlying[command.underlying]):
        if symbol in market.books:
            market.touch(market.books[symbol])
    for auction in market.auctions.values():
        if auction.book.series.option_class.underlying in market.luld:
            auction.enter_limit_state()
