"""Enters orders for any firm, without a session. They meet the same checks as a member's."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from exchange.model import commands, events
from exchange.model.calendar import FIRST_YEAR, LAST_YEAR, to_nanoseconds
from exchange.model.listing import Instrument, Leg, Series, StockLeg
from exchange.model.members import Capacity, Firm, Port
from exchange.model.prices import parse_price
from exchange.model.tickets import BUY, SELL, Terms, Ticket
from exchange.sequencer import Sequencer, Subscriber
from gateways.boe import codes, dialects
from gateways.boe.requests.legs import read_legs
from gateways.boe.requests.orders import check_limit
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import RefusalError, check_identifier
from gateways.boe.session.state import Sender, Settings
from gateways.control import bodies
from gateways.control.bodies import ApiError
from protocol.generated.records import Instructions

_TIMES_IN_FORCE = {str(each): code for each, code in codes.TIME_IN_FORCE_CODES.items()}


class _Answers(Subscriber):
    def __init__(self) -> None:
        self.batch: list[events.Event] = []

    def publish(self, batch: list[events.Event]) -> None:
        self.batch = batch


class Desk:
    def __init__(self, sequencer: Sequencer, firms: Iterable[Firm]) -> None:
        self.ports = {firm: Port(f"{firm.id}/control", firm, listener="order") for firm in firms}
        self._sequencer, self._engine = sequencer, sequencer.engine
        self._numbers = count(1)

    def enter(self, firm: Firm, order: bodies.Order) -> tuple[str, str]:
        """Returns the session's name and the ClOrdID. Raises `ApiError` for what cannot be sent."""
        sender = self._sender(firm)
        name = self._new_name() if order.cl_ord_id is None else order.cl_ord_id
        try:
            check_identifier(sender, "cl_ord_id", name if name.isascii() else "|")
            price = None if order.price is None else _price("price", order.price)
            given = _instructions(order)
            instrument = self._instrument(sender.port, order)
            if instrument.legs:
                read_legs(sender, instrument, given, order.open_close * len(instrument.legs))
            terms = read_terms(sender, given)
            limit = check_limit(instrument, terms, price)
        except RefusalError as error:
            raise ApiError(str(error)) from None
        side = BUY if order.side == "buy" else SELL
        ticket = Ticket(sender.port, name, instrument, side, order.quantity, limit, terms)
        self._sequencer.submit(
            _cross(ticket, order, self._new_name()) if order.cross else commands.NewOrder(ticket)
        )
        return sender.port.name, name

    def _sender(self, firm: Firm) -> Sender:
        listing = self._engine.listing
        dialect, efid = dialects.of(listing.edition)["boe2"], firm.efids[0]
        settings = Settings(self.ports[firm], "order", dialect, firm.id, "control", "", efid)
        return Sender(settings, listing.units, self._sequencer.clock.now)

    def _new_name(self) -> str:
        """The last order id keeps it apart from those before a restart."""
        return f"api-{self._engine.last_order_id % 10**8}-{next(self._numbers) % 10**6}"

    def _instrument(self, port: Port, order: bodies.Order) -> Instrument:
        if order.symbol is not None and order.legs is None:
            found = self._engine.named(order.symbol)
            if found is None:
                raise ApiError(f"symbol {order.symbol!r} is not listed", 404)
            return found
        if order.symbol is None and order.legs is not None:
            return self.strategy(port, _ratios(order.legs))
        raise ApiError('give either "symbol" or "legs"')

    def strategy(self, port: Port, ratios: list[tuple[str, int]]) -> Instrument:
        """Defines it, if nobody has. A leg is a series, or an underlying with its shares."""
        listing, request = self._engine.listing, commands.NewStrategy(port, self._new_name(), [])
        for name, ratio in ratios:
            leg = listing.named(name) or listing.stocks.get(name)
            if leg is None:
                raise ApiError(f"legs: symbol {name!r} is not listed", 404)
            if not 0 < abs(ratio) <= 999_999:
                raise ApiError(f"legs: {name} needs a ratio from 1 to 999999, negative to sell")
            if isinstance(leg, Series):
                request.legs.append(Leg(leg, ratio))
            elif request.stock_leg is not None:
                raise ApiError("legs: only one may be stock")
            elif not (listing.edition.has_later_orders or leg.option_class.rulebook == "arca"):
                raise ApiError("legs: on EDGX a stock leg needs the 2026 edition")
            else:
                request.stock_leg = StockLeg(leg, ratio)
        answer = self._answer_to(request)
        if isinstance(answer, events.StrategyRejected):
            raise ApiError(f"legs: {answer.rule!r}")
        if not isinstance(answer, events.StrategyAccepted):
            raise ApiError("the exchange has stopped: see its log", 503)
        if set(answer.strategy.legs) != set(request.legs):
            raise ApiError("legs: give their ratios in lowest terms")
        return answer.strategy

    def _answer_to(self, request: commands.NewStrategy) -> events.Event | None:
        self._sequencer.subscribers.append(answers := _Answers())
        try:
            self._sequencer.submit(request)
        finally:
            self._sequencer.subscribers.remove(answers)
        return next((each for each in answers.batch if isinstance(each, events.PortEvent)), None)


def _ratios(legs: list[bodies.Leg] | dict[str, int]) -> list[tuple[str, int]]:
    if isinstance(legs, dict):
        return list(legs.items())
    if any(leg.side and leg.ratio < 0 for leg in legs):
        raise ApiError("legs: give a side or a negative ratio, not both")
    return [(leg.symbol, -leg.ratio if leg.side == "sell" else leg.ratio) for leg in legs]


def _price(name: str, text: str) -> int:
    try:
        return parse_price(text)
    except ValueError as error:
        raise ApiError(f"{name}: {error}") from None


def _instructions(order: bodies.Order) -> Instructions:
    given, is_limit = Instructions(), order.price is not None
    if not ((order.capacity + order.routing).isascii() and order.routing.isalpha()):
        raise ApiError('capacity and routing must be BOE\'s codes, such as "F" and "B"')
    given.capacity, given.routing_inst = order.capacity, order.routing
    given.time_in_force, given.open_close = _TIMES_IN_FORCE[order.tif], order.open_close
    given.ord_type = ("1", "2", "3", "4")[is_limit + 2 * (order.stop_price is not None)]
    given.stop_px = 0 if order.stop_price is None else _price("stop_price", order.stop_price)
    given.max_floor, given.exec_inst = order.max_floor, "G" * order.all_or_none
    if (order.expires is not None) != (order.tif == "gtd"):
        raise ApiError('"expires" and "tif": "gtd" go together')
    if order.expires is not None:
        if not FIRST_YEAR <= order.expires.year <= LAST_YEAR:
            raise ApiError(f"expires must be in the years {FIRST_YEAR} to {LAST_YEAR}")
        given.expire_time = to_nanoseconds(order.expires)
    if order.auction_id is not None:
        text = str(order.auction_id)
        if not (text.isascii() and text.isdecimal() and len(text) < 19 and int(text)):
            raise ApiError("auction_id must be a decimal number, as in GET /v1/auctions")
        given.auction_id = int(text)
    return given


def _cross(agency: Ticket, order: bodies.Order, contra_name: str) -> commands.NewCross:
    """The order is the agency's. The firm stops it, or in a SAM a broker-dealer."""
    terms, name = agency.terms, agency.cl_ord_id
    is_plain = order.tif == "day" and not (terms.auction_id or terms.is_held or terms.max_floor)
    if not is_plain or terms.is_market or terms.all_or_none or order.routing != "B":
        raise ApiError("a cross takes a price, and none of an order's other instructions")
    is_later = order.cross == "sam" or agency.series.legs
    if is_later and not agency.series.option_class.edition.has_later_orders:
        raise ApiError("a SAM, or a cross in a strategy, needs the 2026 edition")
    own: Terms = replace(terms, cross_id=name)
    capacity = Capacity.BROKER_DEALER if order.cross == "sam" else Capacity.FIRM
    contra = replace(own, capacity=capacity, echo=None)
    tickets = [
        replace(agency, terms=own),
        replace(agency, cl_ord_id=contra_name, side=-agency.side, terms=contra),
    ]
    return commands.NewCross(tickets, order.cross == "qcc", is_solicited=order.cross == "sam")
