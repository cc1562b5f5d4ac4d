"""Answers a request that the gateway refuses. Its fields are repeated, whatever they hold."""

from exchange.model import rules
from exchange.model.listing import Listing
from exchange.past import Refused
from gateways.boe import codes
from gateways.boe.requests.crosses import MAX_PARTIES
from gateways.boe.requests.terms import fill_defaults
from gateways.boe.requests.validation import RefusalError
from gateways.boe.session.state import Sender
from protocol.generated import requests
from protocol.generated.records import Instructions, OrderFields
from protocol.generated.reports import Writer
from protocol.wire import Request

# Of BOE v2, for each message whose name starts so.
_SECTIONS = (
    ("New Order Cross Multileg", 4),
    ("New Order Cross", 2),
    ("New Order", 1),
    ("New Complex Order", 3),
    ("New Complex Instrument", 11),
    ("Cancel Order", 5),
    ("Mass Cancel", 5),
    ("Modify Order", 6),
    ("Quote Update", 7),
    ("Purge Orders", 9),
    ("Reset Risk", 10),
)


def code_for(session: Sender, request: Request, refusal: RefusalError) -> str:
    """Quotes and resets have reason codes of their own."""
    if refusal.is_exact or refusal.code == codes.DURING_REPLAY:
        return refusal.code
    if isinstance(request, requests.QuoteUpdate):
        return "a" if session.port.is_bulk else "F"
    return "D" if isinstance(request, requests.ResetRisk) else refusal.code


def for_the_record(
    listing: Listing, session: Sender, request: Request, error: RefusalError, now: int
) -> Refused:
    """What `history` and the control API show of it."""
    kept = Refused(now, session.port, request.name, str(error), grounds=error.grounds)
    kept.paragraph = error.paragraph or next(
        f"BOE 4.1.{section}" for start, section in _SECTIONS if request.name.startswith(start)
    )
    if isinstance(request, (requests.NewOrder, requests.NewComplexOrder)):
        kept.id, kept.efid = request.cl_ord_id, request.instructions().clearing_firm
        kept.account, kept.symbol, kept.side = request.account, request.symbol, request.side
        kept.quantity, kept.price = request.order_qty, request.price or 0
    elif isinstance(request, requests.NewOrderCross):
        kept.id, kept.symbol = request.instructions().cross_id, request.symbol
        kept.quantity, kept.price = request.order_qty, request.price
        kept.parties = " ".join([party.cl_ord_id for party in request.groups[:MAX_PARTIES]])
    elif isinstance(request, requests.ModifyOrder):
        kept.id, kept.original_id = request.cl_ord_id, request.orig_cl_ord_id
        kept.efid = request.clearing_firm
    elif isinstance(request, requests.CancelOrder):
        kept.id, kept.original_id = request.mass_cancel_id, request.orig_cl_ord_id
        kept.efid = request.clearing_firm or ""
    elif isinstance(request, requests.QuoteUpdate):
        kept.id = request.quote_update_id
    elif isinstance(request, requests.ResetRisk):
        kept.id = request.risk_status_id
    elif isinstance(request, requests.NewComplexInstrument):
        kept.id = request.cl_ord_id
    if isinstance(request, (requests.NewOrder, requests.NewOrderCross)):
        parts = request.maturity_date, request.put_or_call == "0", request.strike_price
        series = listing.find_osi(request.symbol, parts[0], parts[1], parts[2])
        kept.symbol = kept.symbol if series is None else series.symbol
    return kept


def unlisted_quotes(
    listing: Listing, session: Sender, request: requests.QuoteUpdate, now: int
) -> list[Refused]:
    """The engine rejects each, but is not told its symbol."""
    rule, found = rules.QUOTE_SYMBOL_UNKNOWN, list[Refused]()
    for each in request.quotes:
        if each.symbol not in listing.series:
            kept = Refused(now, session.port, request.name, rule.text, request.quote_update_id)
            kept.symbol, kept.side, kept.quantity, kept.price = (
                each.symbol,
                each.side,
                each.order_qty,
                each.price,
            )
            kept.paragraph, kept.grounds = rule.paragraph, f"it is {each.symbol!a}"
            found.append(kept)
    return found


class Refusal:
    def __init__(
        self, writer: Writer, session: Sender, code: str, error: RefusalError, now: int
    ) -> None:
        self._writer = writer
        self._session = session
        self._code = code
        self._text = str(error)[: session.dialect.text_size]
        self._subreason = error.subreason
        self._now = now

    def send(self, request: Request, name: str, strategies: int) -> None:
        """`name` is the answer's. `strategies` counts those that the firm has created today."""
        writer, code, text, now = self._writer, self._code, self._text, self._now
        if isinstance(request, (requests.NewOrder, requests.NewComplexOrder)):
            writer.order_rejected(
                self._order(request),
                transaction_time=now,
                reject_reason=code,
                text=text,
                subreason=self._subreason,
            )
        elif isinstance(request, requests.NewOrderCross):
            writer.cross_order_rejected(
                _cross(request),
                transaction_time=now,
                reject_reason=code,
                text=text,
                subreason=self._subreason,
            )
        elif isinstance(request, requests.ModifyOrder):
            order = self._firms(request.clearing_firm, request.routing_firm_id)
            order.cl_ord_id, order.orig_cl_ord_id = request.cl_ord_id, request.orig_cl_ord_id
            writer.modify_rejected(order, transaction_time=now, reject_reason=code, text=text)
        elif isinstance(request, requests.CancelOrder):
            self._refuse_cancel(request, name)
        elif isinstance(request, requests.QuoteUpdate):
            writer.quote_update_rejected(
                transaction_time=now, quote_update_id=request.quote_update_id, reject_reason=code
            )
        elif isinstance(request, requests.ResetRisk):
            writer.reset_risk_acknowledgment(
                risk_status_id=request.risk_status_id,
                risk_reset_result=code,
                request_received_time=now,
            )
        else:
            assert isinstance(request, requests.NewComplexInstrument)
            writer.new_complex_instrument_rejected(
                transaction_time=now,
                cl_ord_id=request.cl_ord_id,
                no_of_securities=strategies,
                reject_reason=code,
                text=text,
            )

    def _refuse_cancel(self, request: requests.CancelOrder, name: str) -> None:
        writer, code, text, now = self._writer, self._code, self._text, self._now
        batch = request.mass_cancel_id
        if name == "Purge Rejected":
            writer.purge_rejected(
                transaction_time=now, mass_cancel_id=batch, reject_reason=code, text=text
            )
            return
        order = self._firms(request.clearing_firm or "", request.routing_firm_id)
        order.cl_ord_id = request.orig_cl_ord_id
        if name == "Cancel Rejected":
            writer.cancel_rejected(
                order, transaction_time=now, mass_cancel_id=batch, reject_reason=code, text=text
            )
        else:
            writer.mass_cancel_rejected(
                order, transaction_time=now, mass_cancel_id=batch, reject_reason=code, text=text
            )

    def _firms(self, clearing_firm: str, routing_firm: str) -> OrderFields:
        given = Instructions()
        given.clearing_firm = clearing_firm or self._session.settings.default_efid
        given.routing_firm_id = routing_firm
        return OrderFields(given)

    def _order(self, request: requests.NewOrder | requests.NewComplexOrder) -> OrderFields:
        given = request.instructions()
        is_complex = isinstance(request, requests.NewComplexOrder) and not request.invalid_bit
        fill_defaults(self._session, given, is_complex)
        order = OrderFields(
            given,
            cl_ord_id=request.cl_ord_id,
            symbol=request.symbol,
            side=request.side,
            order_qty=request.order_qty,
            price=request.price or 0,
            ord_type=given.ord_type,
            time_in_force=given.time_in_force,
            account=request.account,
            clearing_optional_data=request.clearing_optional_data,
            echo_text=request.echo_text,
        )
        return _with_osi(order, request) if isinstance(request, requests.NewOrder) else order


def _cross(request: requests.NewOrderCross) -> OrderFields:
    order = OrderFields(
        request.instructions(),
        symbol=request.symbol,
        order_qty=request.order_qty,
        price=request.price,
    )
    return _with_osi(order, request)


def _with_osi(
    order: OrderFields, request: requests.NewOrder | requests.NewOrderCross
) -> OrderFields:
    order.maturity_date, order.strike_price = request.maturity_date, request.strike_price
    order.put_or_call = request.put_or_call
    return order
