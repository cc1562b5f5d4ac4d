"""Turns a Quote Update into a command. A fault in its form refuses the whole message."""

from typing import Final

from exchange.engine import Engine
from exchange.model.commands import Command, Quote, QuoteUpdate
from exchange.model.listing import Series
from exchange.model.prices import MAX_PRICE
from exchange.model.tickets import NO_MEMO, Memo, Terms
from gateways.boe import codes
from gateways.boe.requests.terms import read_terms
from gateways.boe.requests.validation import PORT_ATTRIBUTES, RefusalError, is_identifier
from gateways.boe.session.state import Sender
from protocol.generated import requests
from protocol.generated.records import Instructions
from protocol.wire import is_printable

MAX_QUOTES: Final = 20
_ROUTING: Final = {"P": "P", "R": "P", "B": "B", "N": "B", "I": "B"}  # by PostingInstruction


class QuoteRefusalError(RefusalError):
    """Carries a quote reason code (v2 section 8.2), which is all that the member is sent."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(text, code, is_exact=True)


def quote_update(engine: Engine, session: Sender, request: requests.QuoteUpdate) -> Command:
    _require(
        is_identifier(request.quote_update_id),
        "Q",
        "QuoteUpdateID is blank, or has a forbidden character",
    )
    _require(1 <= len(request.quotes) <= MAX_QUOTES, "L", "An update has 1 to 20 quotes")
    _require(request.size_modifier in ("", "R"), "a", "SizeModifier must be R or blank")
    listed, size_limit = engine.listing.series, session.settings.max_order_size
    by_position: dict[str, Terms] = {}
    firsts: list[Series] = []  # of each run of quotes in one class, on one unit
    quotes: list[Quote] = []
    has_unlisted = False
    for each in request.quotes:
        side = codes.SIDES.get(each.side)
        if side is None:
            raise QuoteRefusalError("s", "Side must be 1 or 2")
        if each.order_qty > size_limit:
            error = QuoteRefusalError("x", f"A size is over this port's limit of {size_limit}")
            raise error.citing(PORT_ATTRIBUTES, f"it is {each.order_qty}")
        terms = by_position.get(each.open_close)
        if terms is None:
            terms = by_position[each.open_close] = _terms_of(session, request, each.open_close)
        series = listed.get(each.symbol)
        has_unlisted |= series is None
        if series is not None and not (
            firsts
            and series.option_class is firsts[-1].option_class
            and series.unit == firsts[-1].unit
        ):
            firsts.append(series)
        price = each.price if each.price <= MAX_PRICE else -1  # either way, the engine refuses it
        quotes.append(Quote(series, side, price, each.order_qty, terms))

    _require(
        all(each.unit == firsts[0].unit for each in firsts), "M", "The quotes must be on one unit"
    )
    _require(len(firsts) < 2, "R", "The quotes must be in one class")
    _require(
        all(each.unit in session.units for each in firsts),
        "u",
        "The class is not on this port's unit",
    )
    _require(
        request.posting_instruction != "I" or len(quotes) == 1,
        "L",
        "An IOC quote must be alone in its update",
    )
    account = request.account or session.settings.default_account
    memo = Memo(account) if account else NO_MEMO
    reduces = request.size_modifier == "R"
    return QuoteUpdate(session.port, request.quote_update_id, quotes, reduces, memo, has_unlisted)


def _terms_of(session: Sender, request: requests.QuoteUpdate, position: str) -> Terms:
    capacity = "M" if request.capacity is None else request.capacity  # as all are in v3
    firms = request.clearing_firm, request.clearing_account, request.cmta_number
    how = request.custom_group_id, request.session_eligibility, request.posting_instruction
    key = firms, how, capacity, position
    terms = session.known_terms.get(key)
    if terms is None:
        terms = session.remember_terms(key, _read_terms(session, request, capacity, position))
    _require(is_printable(request.account), "a", "Account must be printable ASCII")
    return terms


def _read_terms(
    session: Sender, request: requests.QuoteUpdate, capacity: str, position: str
) -> Terms:
    given = Instructions()
    given.clearing_firm, given.clearing_account = request.clearing_firm, request.clearing_account
    given.cmta_number, given.custom_group_id = request.cmta_number, request.custom_group_id
    given.capacity, given.open_close = capacity, position
    given.session_eligibility = request.session_eligibility
    posting = given.posting_instruction = request.posting_instruction
    given.routing_inst = _ROUTING.get(posting, "")
    given.display_indicator = "P" if posting in session.dialect.sliding_instructions else "R"
    given.time_in_force = "3" if posting == "I" else "0"
    _require(
        (given.clearing_firm or session.settings.default_efid) in session.efids,
        "C",
        "ClearingFirm is not allowed on this port",
    )
    _require(capacity in codes.CAPACITIES, "c", "Capacity is not valid")
    _require(
        posting != "" and posting in session.dialect.posting_instructions,
        "P",
        "PostingInstruction is not valid",
    )
    _require(
        given.session_eligibility in ("", "R", "A", "B"),
        "E",
        "SessionEligibility must be R, A or B",
    )
    _require(position in codes.POSITIONS, "o", "OpenClose must be O, C or N")
    _require(position != "N" or capacity in "MN", "o", "OpenClose N is only for Capacity M or N")
    _require(is_printable(given.clearing_account), "a", "ClearingAccount must be printable ASCII")
    return read_terms(session, given)


def _require(condition: bool, code: str, text: str) -> None:
    if not condition:
        raise QuoteRefusalError(code, text)
