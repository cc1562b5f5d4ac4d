"""Turns a Quote Update into a command. A fault in its form refuses the whole message."""

from exchange.engine import Engine
from exchange.model.commands import Command, Quote, QuoteUpdate
from exchange.model.prices import MAX_PRICE
from exchange.model.tickets import Terms
from gateways.boe import codes
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import RefusalError
from gateways.boe.session.state import Session
from protocol.fields import Fields

MAX_QUOTES = 20
_ROUTING = {"P": "P", "R": "P", "B": "B", "N": "B"}  # a quote never slides: Rule 21.1(i)(4)
_SHARED = ("ClearingFirm", "ClearingAccount", "CMTANumber", "Account", "CustomGroupID")


class QuoteRefusalError(RefusalError):
    """Carries a quote reason code (v2 section 8.2), which is all that the member is sent."""

    def __init__(self, code: str) -> None:
        super().__init__("", code)


def quote_update(engine: Engine, session: Session, fields: Fields) -> Command:
    _require(session.dialect.identifier.fullmatch(fields["QuoteUpdateID"].replace("~", "-")), "Q")
    _require(1 <= len(fields["Quotes"]) <= MAX_QUOTES, "L")
    _require(fields.get("SizeModifier", "") in ("", "R"), "a")
    listed, size_limit = engine.listing.series, session.settings.max_order_size
    terms: dict[str, Terms] = {}
    quotes = []
    rows: list[tuple[str, str, str, int, int]] = fields["Quotes"]
    for symbol, code, position, price, size in rows:
        side = codes.SIDES.get(code)
        if side is None:
            raise QuoteRefusalError("s")
        if size > size_limit:
            raise QuoteRefusalError("x")
        if position not in terms:
            terms[position] = _terms_of(session, fields, position)
        price = price if price <= MAX_PRICE else -1  # either way, the engine finds it invalid
        quotes.append(Quote(listed.get(symbol), side, price, size, terms[position]))

    classes = {quote.series.option_class for quote in quotes if quote.series}
    _require(len({each.unit for each in classes}) < 2, "M")
    _require(len(classes) < 2, "R")
    _require(all(each.unit in session.history for each in classes), "u")
    return QuoteUpdate(
        session.port, fields["QuoteUpdateID"], quotes, fields.get("SizeModifier") == "R"
    )


def _terms_of(session: Session, fields: Fields, position: str) -> Terms:
    given = {name: fields.get(name) for name in _SHARED}
    given["Capacity"] = fields.get("Capacity", "M")  # v3 quotes are all a market maker's
    given["SessionEligibility"] = fields["SessionEligibility"]
    given["RoutingInst"] = _ROUTING.get(fields["PostingInstruction"])
    given["PostingInstruction"] = fields["PostingInstruction"]
    given["OpenClose"], given["DisplayIndicator"] = position, "R"
    return session.recall_terms(given, _read_terms)


def _read_terms(session: Session, given: Fields) -> Terms:
    efid = given["ClearingFirm"] or session.settings.default_efid
    _require(efid in session.port.firm.efids, "C")
    _require(given["Capacity"] in codes.CAPACITIES, "c")
    _require(given["RoutingInst"], "P")
    _require(given["SessionEligibility"] in ("", "R", "A", "B"), "E")
    _require(given["OpenClose"] in codes.POSITIONS, "o")
    _require(given["OpenClose"] != "N" or given["Capacity"] in "MN", "o")
    return read_terms(session, given)


def _require(condition: object, code: str) -> None:
    if not condition:
        raise QuoteRefusalError(code)
