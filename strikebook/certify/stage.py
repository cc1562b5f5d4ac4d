"""Adds what a scenario needs to the member's venue."""

import dataclasses
from pathlib import Path

from msgspec.structs import replace

from exchange.model.calendar import to_eastern
from exchange.model.listing import as_osi
from exchange.model.prices import parse_price
from gateways.boe import objections
from strikebook.certify.scenario import Scenario
from strikebook.certify.symbols import in_own_symbols
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.load import AS_WRITTEN, Overrides, Venue, load_venue
from strikebook.venue.members import with_firm
from strikebook.venue.private import made_private, rebuilt

AWAY_MARKET = "1.00", "1.20"
AUCTION_MS = {"bam_ms": 1000, "coa_ms": 500}  # the longest allowed, for a client on a busy machine
_SLACK = "0.25"  # so that a step's net price suits any two of a firm's series


def stage(config: Path | None, scenario: Scenario, overrides: Overrides = AS_WRITTEN) -> Venue:
    """On free ports, with the scenario's own classes."""
    venue = load_venue(config, None, overrides)
    classes = _classes(venue, scenario)
    file = replace(made_private(venue.file), classes=venue.file.classes + classes)
    return _staged(venue, file, config, scenario, [each.underlying for each in classes])


def stage_as_is(venue: Venue, config: Path | None, scenario: Scenario) -> Venue:
    """`scenario` has been cast, so that it names only series of the venue's."""
    used = [venue.listing.series[each.symbol] for each in scenario.series]
    underlyings = list(dict.fromkeys(each.option_class.underlying for each in used))
    staged = _staged(venue, venue.file, config, scenario, underlyings)
    for each in scenario.series:
        series = staged.listing.series[each.symbol]
        series.closing_only |= each.closing_only
        option_class, slack = series.option_class, parse_price(_SLACK)
        option_class.bam_ms = AUCTION_MS["bam_ms"]
        option_class.coa_ms = max(option_class.coa_ms, AUCTION_MS["coa_ms"])
        if each.same_class_as:
            own = option_class.protections
            own.debit_credit_buffer = max(own.debit_credit_buffer, slack)
            own.maximum_value_min = max(own.maximum_value_min, slack)
            own.maximum_value_max = max(own.maximum_value_max, slack)
    return staged


def _staged(
    venue: Venue, file: schema.Venue, config: Path | None, scenario: Scenario, used: list[str]
) -> Venue:
    """Members are appointed in the classes that are `used`. The counterparty is the last firm."""
    if scenario.steps:
        clock = schema.Clock(start=to_eastern(venue.first_day.at(9, 45)))
        file = replace(file, clock=clock, sessions=_sessions(file, scenario))
    traders = {each.firm for each in file.sessions}
    firms = [
        replace(firm, appointments=firm.appointments + used * (firm.id in traders))
        for firm in file.firms
    ]
    file = with_firm(replace(file, firms=firms), "certify")[0]
    try:
        staged = _with_waivers(rebuilt(venue, file, config), venue)
        if scenario.steps:  # only now, since the listing may come from the traders' market_file
            staged = dataclasses.replace(staged, file=replace(staged.file, background=None))
        return _with_known_symbols(staged, in_own_symbols(scenario, staged.listing))
    except UserError as error:
        raise UserError(f"{venue.name}, with what {scenario.name} adds: {error}") from None


def _with_waivers(staged: Venue, given: Venue) -> Venue:
    """The member is not to blame for a port that the scenario has added or changed."""
    own = {each.port.key: each for each in given.sessions}
    for index, each in enumerate(staged.sessions):
        was = own.get(each.port.key)
        waived = [objections.QUOTE_PORT] if was is None else []
        if was is None or was.port.cancel_on_disconnect is not each.port.cancel_on_disconnect:
            waived.append(objections.KEEPS_QUOTES)
        staged.sessions[index] = dataclasses.replace(each, waived=tuple(waived))
    return staged


def _with_known_symbols(venue: Venue, scenario: Scenario) -> Venue:
    listing = venue.listing
    for stock in scenario.stocks:
        if stock.underlying not in listing.stocks:
            raise UserError(f"stocks: {stock.underlying!r} is not a listed class's stock")
        if not 0 < parse_price(stock.bid) <= parse_price(stock.ask):
            raise UserError(f"stocks: {stock.underlying}'s bid must be from 0.01 to its ask")
    for step in scenario.steps:
        for action in step.do:
            legs = getattr(action, "legs", None)
            for symbol in legs or [getattr(action, "symbol", None)]:
                is_stock = legs and symbol in listing.stocks
                if symbol is not None and symbol not in listing.series and not is_stock:
                    cure = "add it to the scenario's series"
                    raise UserError(f"step {step.name!r}: {symbol!r} is not listed: {cure}")
    return venue


def _classes(venue: Venue, scenario: Scenario) -> list[schema.OptionClass]:
    """On the unit of the first unitized port, if there is one, so that it can trade them."""
    unit = next((e.unit for e in venue.sessions if e.unit), venue.listing.units[0])
    expiry = f"{(to_eastern(venue.start).year + 1) % 100:02d}1215"
    classes: dict[str, schema.OptionClass] = {}
    for number, each in enumerate(scenario.series, 50):
        if venue.listing.named(each.symbol):
            continue
        if each.underlying not in classes:
            table = schema.OptionClass(underlying=each.underlying, unit=unit)
            classes[each.underlying] = replace(table, **AUCTION_MS)
        given = as_osi(each.symbol)
        osi, symbol = given or f"{each.underlying:6}{expiry}C{number:05d}000", each.symbol
        series = schema.Series(
            symbol=f"OSI{number}" if given else symbol, osi=osi, closing_only=each.closing_only
        )
        classes[each.underlying].series.append(series)
    return list(classes.values())


def _sessions(file: schema.Venue, scenario: Scenario) -> list[schema.Session]:
    """Each order session's login also works on the ports that the scenario needs."""
    sessions = {(each.port, each.username, each.sub_id): each for each in file.sessions}
    for each in [session for session in file.sessions if session.port == "order"]:
        for port in [e for e in scenario.ports if (e, each.protocol) != ("bulk", "fix")]:
            copy = replace(each, port=port, default_mtp="", rate_limit=None)
            sessions.setdefault((port, each.username, each.sub_id), copy)
    return [
        replace(
            each,
            send_trade_breaks=True,
            cancel_on_halt="all",
            cancel_on_disconnect="none" if scenario.keep_orders else each.cancel_on_disconnect,
        )
        for each in sessions.values()
    ]
