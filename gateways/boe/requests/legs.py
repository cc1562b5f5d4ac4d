"""What a complex order or cross says of its legs: position effects, and the stock's fields."""

from exchange.engine import Engine
from exchange.model.listing import Instrument, Strategy
from gateways.boe import codes
from gateways.boe.requests.validation import RefusalError, check_choice, check_unit
from gateways.boe.session.state import Sender
from protocol.generated.records import Instructions


def read_strategy(engine: Engine, session: Sender, symbol: str) -> Strategy:
    strategy = engine.strategy(symbol)
    if strategy is None:
        text = f"Symbol {symbol!a} is not one of today's complex instruments"
        raise RefusalError(text if symbol else "Symbol is required", codes.UNKNOWN_SYMBOL)
    check_unit(session, strategy)
    return strategy


def check_effects(strategy: Instrument, count: int) -> None:
    """The specs disagree on whether the stock has one, so it may be left out."""
    legs = len(strategy.legs) + (strategy.stock_leg is not None)
    if count not in (legs, len(strategy.legs)):
        raise RefusalError(f"Give a LegPositionEffect for each of the {legs} legs")


def read_legs(session: Sender, strategy: Instrument, given: Instructions, effects: str) -> None:
    """Completes `given`. `effects` has been counted, and is blank if they were all left out."""
    options = len(strategy.legs)
    if effects[options:] not in ("", "N"):
        raise RefusalError("The stock leg's LegPositionEffect must be N")
    given.legs = effects[:options] or ("N" if given.capacity in ("M", "N") else " ") * options
    if strategy.stock_leg is not None:
        _read_equity(session, given)


def _read_equity(session: Sender, given: Instructions) -> None:
    settings = session.settings
    given.equity_party_id = given.equity_party_id or settings.default_equity_party
    destination = given.equity_ex_destination or settings.default_equity_destination
    given.equity_ex_destination = destination
    choices = (codes.DEFAULT_EQUITY_DESTINATION, *codes.BROKERS_CHOICES)
    check_choice("EquityExDestination", destination, choices)
    check_choice("EquityLegShortSell", given.equity_leg_short_sell, ("", *codes.SHORT_SALES))
    if given.equity_party_id and not given.equity_party_id.isalpha():
        raise RefusalError("EquityPartyId must be an MPID, in letters")
    if destination in codes.BROKERS_CHOICES and not given.cross_initiator:
        raise RefusalError(f"EquityExDestination {destination} needs a CrossInitiator")
