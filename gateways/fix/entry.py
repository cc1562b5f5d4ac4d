"""Order entry: each request becomes a command, or is refused."""

from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic
from typing import Protocol

from exchange.model import commands, events, rules
from exchange.model.tickets import Memo, Ticket
from exchange.past import Refused
from gateways.boe import codes, objections
from gateways.boe.gateway import Gateway
from gateways.boe.requests.complex_orders import is_stock_leg
from gateways.boe.requests.orders import cancel_order
from gateways.boe.requests.refusals import for_the_record
from gateways.boe.requests.validation import RefusalError, check_identifier
from gateways.boe.session.state import Sender
from gateways.fix import answers, requests
from gateways.fix.references import written
from gateways.fix.session import Session
from protocol import fix
from protocol.fix.reading import Entry, Message
from protocol.wire import Request

_ORDERS = ("D", "AB", "s", "As")
_TAKEN = {"order": (*_ORDERS, "c", "F", "G"), "purge": ("F",)}
_SECOND = 10**9
_REMEMBERED_CANCELS = 10_000


class Post(Protocol):
    def __call__(self, session: Session, kind: str, tags: fix.Tags) -> None: ...


@dataclass
class InHand:
    """The request that is being applied, since its answer repeats what no command holds."""

    session: Session
    message: Message
    is_within_rate: bool
    original: str = ""  # the ClOrdID of the order that it cancels or replaces, until it is answered
    request: Request | None = None
    defined: events.StrategyAccepted | events.StrategyRejected | None = None
    references: list[str] = field(default_factory=list)  # of its legs, in the strategy's order


class OrderEntry:
    def __init__(self, boe: Gateway, post: Post) -> None:
        self.in_hand: InHand | None = None
        self._boe, self._post = boe, post
        self._sequencer, self._engine = boe.sequencer, boe.sequencer.engine

    def apply(self, session: Session, message: Message) -> bool:
        sender = session.sender
        if sender is None or message.kind not in _TAKEN[sender.settings.listener]:
            return False
        received = self._boe.traffic.received
        received[message.name] = received.get(message.name, 0) + 1
        if self._is_repeated(session, message):
            return True
        disabled = session.disabled_efids()
        hand = self.in_hand = InHand(session, message, sender.rate.allow(monotonic()))
        try:
            self._check_header(sender, message)
            command = self._admit(hand, sender, self._translate(hand, sender))
            self._keep_references(hand, command)
            self._sequencer.follow(command)
        except RefusalError as error:
            self._refuse(hand, sender, error)
        finally:
            self.in_hand = None
        if disabled != session.disabled_efids():
            session.change("disabled", session.disabled_efids())
        return True

    def _is_repeated(self, session: Session, message: Message) -> bool:
        """A request with PossResend is ignored if it has had its effect."""
        name, is_resent = answers.cl_ord_id_of(message), message.get(97) == "Y"
        if message.kind != "F":
            is_live = self._engine.ticket(session.login.port, name) is not None
            return is_resent and is_live and name != message.get(41)
        key = tuple(_short(message, tag) for tag in (11, 41, 37, 7695))
        is_known, session.cancels[key] = key in session.cancels, None
        if len(session.cancels) > _REMEMBERED_CANCELS:
            del session.cancels[next(iter(session.cancels))]
        return is_resent and is_known and name != ""

    def _check_header(self, sender: Sender, message: Message) -> None:
        if message.kind not in _ORDERS:
            return
        if message.get(43) == "Y":
            self._boe.object_to(sender, objections.POSSIBLE_DUPLICATE)
        with suppress(ValueError):  # which the session layer has dealt with
            sent = message.get(52, "")
            late = message.arrived - fix.nanoseconds(sent)
            if not -_SECOND < late < _SECOND * (1 if "." in sent else 2):
                self._boe.object_to(sender, objections.STALE_ORDER)
        if 116 in message and not requests.value_of(116, message[116]).isalnum():
            raise RefusalError("OnBehalfOfSubID (116) must be letters and digits")

    def _admit(self, hand: InHand, sender: Sender, request: Request) -> commands.Command:
        hand.request = request
        return self._boe.admit(sender, request, hand.is_within_rate)

    def _translate(self, hand: InHand, sender: Sender) -> Request:
        message, is_purge = hand.message, sender.settings.listener == "purge"
        if message.kind == "D":
            return requests.new_order(message)
        if message.kind == "AB":
            return requests.complex_order(message, self._effects(hand, sender))
        if message.kind in ("s", "As"):
            return requests.cross(message, self._effects(hand, sender))
        if message.kind == "c":
            return requests.new_strategy(message)
        if message.kind == "F" and (is_purge or 7700 in message):
            return requests.mass_cancel(message, is_purge)
        ticket = self._named(sender, message)
        hand.original = ticket.cl_ord_id
        check_identifier(sender, "ClOrdID", requests.value_of(11, message.get(11, "")))
        if message.kind == "G":
            return requests.modify(message, hand.original)
        if self._engine.ticket(sender.port, message[11]) not in (None, ticket):
            raise RefusalError(
                rules.DUPLICATE_ID.text, codes.REASON_CODES[rules.DUPLICATE_ID.reason]
            )
        if 38 in message and requests.value_of(38, message[38]) != ticket.quantity:
            raise RefusalError(f"OrderQty must be the order's, {ticket.quantity}")
        return requests.cancel(message, hand.original)

    def _named(self, sender: Sender, message: Message) -> Ticket:
        """By OrigClOrdID, or failing that by OrderID."""
        orders = self._engine.market.orders.get(sender.port, {})
        if 41 in message or 37 not in message:
            order = orders.get(requests.value_of(41, message.get(41, "")))
        else:
            wanted = requests.value_of(37, message[37])
            order = next((each for each in orders.values() if each.id == wanted), None)
        if order is None:
            name = "OrigClOrdID" if 41 in message or 37 not in message else "OrderID"
            raise RefusalError(f"No live order has this {name}", codes.UNKNOWN_ORDER)
        return order.ticket

    def _effects(self, hand: InHand, sender: Sender) -> list[str]:
        """Each leg's LegPositionEffect. A request in the long form is first put in the short."""
        message = hand.message
        legs = message.groups.get(555, [])
        if 55 not in message and any(600 in each for each in legs):
            legs = self._shorten(hand, sender, legs)
        hand.references = [requests.value_of(654, each.get(654, "")) for each in legs]
        if not all(each.replace(" ", "").isalnum() for each in hand.references if each.strip()):
            raise RefusalError("LegRefID (654) must be letters, digits and spaces")
        strategy = self._engine.strategy(message.get(55, ""))
        options = len(legs) if strategy is None or not strategy.stock_leg else len(strategy.legs)
        return [each.get(564, "N" * (index >= options)) for index, each in enumerate(legs)]

    def _shorten(self, hand: InHand, sender: Sender, legs: list[Entry]) -> list[Entry]:
        """Defines the strategy, which the order then buys. Returns the legs in its order."""
        message = hand.message
        request = requests.new_strategy(message)
        command = self._admit(hand, sender, request)
        assert isinstance(command, commands.NewStrategy)
        hand.request = None
        self._sequencer.follow(command)
        if not isinstance(hand.defined, events.StrategyAccepted):
            if hand.defined is None:
                raise RefusalError("The exchange has stopped", codes.ADMIN)
            rule = hand.defined.rule
            raise RefusalError(rule.text, codes.REASON_CODES[rule.reason]).citing(rule.paragraph)
        strategy, listing = hand.defined.strategy, self._engine.listing
        if any(strategy.ratios()[leg.series] != leg.ratio for leg in command.legs):
            raise RefusalError("The legs' ratios must be in their lowest terms")
        pairs = list(zip(legs, request.legs, strict=True))
        stocks = [entry for entry, leg in pairs if is_stock_leg(listing, leg)]
        options = [entry for entry, leg in pairs if not is_stock_leg(listing, leg)]
        message[55], message[54] = strategy.symbol, "1"
        if stocks and stocks[0][624] in codes.SHORT_SALES:
            message[22624] = stocks[0][624]
        if message.kind == "As":
            _make_agency_the_buyer(message)
        by_series = {leg.series: entry for leg, entry in zip(command.legs, options, strict=True)}
        return [by_series[leg.series] for leg in strategy.legs] + stocks

    def _keep_references(self, hand: InHand, command: commands.Command) -> None:
        text = written(hand.message.get(116, ""), hand.references)
        tickets = command.tickets if isinstance(command, commands.NewCross) else []
        tickets = [command.ticket] if isinstance(command, commands.NewOrder) else tickets
        for ticket in tickets if text else ():
            memo = ticket.memo
            ticket.memo = Memo(memo.account, memo.clearing_data, text, memo.osi_root)

    def _refuse(self, hand: InHand, sender: Sender, error: RefusalError) -> None:
        session, message, now = hand.session, hand.message, self._sequencer.now
        if hand.request is None:
            kept = Refused(now, sender.port, message.name, str(error), grounds=error.grounds)
            kept.id, kept.original_id = (_short(message, 11, 548, 7695), _short(message, 41))
            kept.symbol, kept.side = _short(message, 55), _short(message, 54)[:1]
            kept.paragraph = error.paragraph or f"FIX 2.8.7, {message.name}"
        else:
            kept = for_the_record(self._engine.listing, sender, hand.request, error, now)
        self._boe.keep(kept)
        original, hand.original = hand.original, ""
        order = self._engine.market.orders.get(sender.port, {}).get(original)
        kind, tags = answers.refusal(session, message, error, order, now)
        self._boe.traffic.reject(f"{message.name} Rejected", error.code)
        self._post(session, kind, tags)
        asked = message.get(9619)
        if message.kind == "G" and (asked == "Y" if asked else sender.settings.cancel_on_reject):
            with suppress(RefusalError):
                self._sequencer.submit(
                    cancel_order(self._engine, sender, original, message.get(115, ""))
                )


def _make_agency_the_buyer(message: Message) -> None:
    """The long form's legs and price are the agency order's, whichever side NoSides gives it."""
    sides = message.groups.get(552, [])
    agency = message.get(550) or (sides[0].get(54, "") if sides else "")
    for each in sides:
        each[54] = "1" if each.get(54) == agency else "2"
        if each[54] == "1" and 22624 in message:
            each.setdefault(22624, message[22624])
    message[550] = "1"


def _short(message: Message, *tags: int) -> str:
    return next((message[tag][:20] for tag in tags if tag in message), "")
