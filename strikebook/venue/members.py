"""Builds the firms and their sessions."""

from itertools import count

from msgspec.structs import replace

from exchange.model.editions import EDITIONS
from exchange.model.limits import Limit
from exchange.model.listing import Listing
from exchange.model.members import Firm, ForcedOpen, Port, Sweep
from exchange.model.prices import DOLLAR, parse_price
from feeds.recovery import Login
from gateways.boe import dialects, objections
from gateways.boe.gateway import LISTENERS
from gateways.boe.session.state import Settings
from gateways.control.risk import read_limits
from gateways.fix.session import DropSettings
from gateways.fix.session import Login as FixLogin
from strikebook.errors import UserError
from strikebook.venue import schema
from strikebook.venue.parse import suggest

ORDER_PORT_RATE = 5000
MAX_OPEN_ORDERS = {False: 200_000, True: 5_000_000}  # by whether quotes count among them


def require(where: str, name: str, known: list[str]) -> None:
    if name not in known:
        raise UserError(f"{where}: {name!r} is not defined: {suggest(name, known)}")


def with_firm(file: schema.Venue, name: str) -> tuple[schema.Venue, str]:
    """Adds a firm with no sessions. Also returns its id, which is `name` if that is free."""
    taken = {each for firm in file.firms for each in (firm.id, *firm.efids)}
    efid = next(each for n in count() if (each := f"Z{n:03d}") not in taken)
    name = next(each for n in count(1) if (each := name + str(n) * (n > 1)) not in taken)
    return replace(file, firms=[*file.firms, schema.Firm(id=name, efids=[efid])]), name


def with_traders(file: schema.Venue) -> schema.Venue:
    """Adds firms for the simulated traders that the background does not name."""
    table = file.background
    if table is None:
        return file
    makers, taker = table.makers, table.taker
    if makers is None:
        makers = []
        for name in ("MMAA", "MMBB", "MMCC"):
            file, name = with_firm(file, name)
            makers.append(name)
    if taker is None:
        file, taker = with_firm(file, "FLOW")
    return replace(file, background=replace(table, makers=makers, taker=taker))


def build_firms(venue: schema.Venue, listing: Listing) -> dict[str, Firm]:
    firms: dict[str, Firm] = {}
    owners: dict[str, str] = {}
    for index, table in enumerate(venue.firms):
        where, efids = f"firms[{index}]", table.efids or [table.id]
        if table.id in firms:
            raise UserError(f"{where}.id: {table.id!r} is defined twice: rename one")
        if len(efids[0]) > 4 or not efids[0].isalnum():
            raise UserError(f'{where}.efids: add one of up to four letters, such as ["ABCD"]')
        for efid in efids:
            if owners.setdefault(efid, table.id) != table.id:
                raise UserError(f"{where}.efids: {efid!r} belongs to {owners[efid]}: use another")
        for underlying in table.appointments:
            require(f"{where}.appointments", underlying, list(listing.classes))
        leads = [c.underlying for c in venue.classes if c.primary_market_maker == table.id]
        number = table.clearing_number or f"{index + 1:04d}"
        firms[table.id] = Firm(
            table.id,
            tuple(efids),
            frozenset(table.appointments + leads),
            number,
            None if table.complex_fat_finger is None else parse_price(table.complex_fat_finger),
            table.max_complex_size,
            None if table.maker_accounts is None else frozenset(table.maker_accounts),
        )
    for index, option_class in enumerate(venue.classes):
        if option_class.primary_market_maker:
            where = f"classes[{index}].primary_market_maker"
            require(where, option_class.primary_market_maker, list(firms))
    return firms


def build_sessions(venue: schema.Venue, firms: dict[str, Firm], listing: Listing) -> list[Settings]:
    sessions, seen = [], set()
    members = frozenset(efid for firm in firms.values() for efid in firm.efids)
    for index, table in enumerate(venue.sessions):
        where = f"sessions[{index}]"
        require(f"{where}.firm", table.firm, list(firms))
        if (identity := (table.port, table.username, table.sub_id)) in seen:
            text = f"{table.username}/{table.sub_id} is defined twice: change its sub_id"
            raise UserError(f"{where}: {text}")
        seen.add(identity)
        if table.port in LISTENERS:
            _check(where, table, firms[table.firm], listing)
            _check_drop(where, table, venue)
            sessions.append(_settings(table, firms[table.firm], venue, members))
    return sessions


def check_strict(venue: schema.Venue) -> None:
    for index, table in enumerate(venue.sessions if venue.strict else []):
        if table.port == "bulk" and table.cancel_on_disconnect == "none":
            objection = objections.KEEPS_QUOTES
            raise UserError(
                f"sessions[{index}].cancel_on_disconnect: under strict, {objection.explained()}"
            )


def _check_drop(where: str, table: schema.Session, venue: schema.Venue) -> None:
    if table.drop_timeout_s is None:
        if table.cancel_on_drop_disconnect != "none":
            raise UserError(f"{where}.cancel_on_drop_disconnect: needs drop_timeout_s, such as 30")
        return
    readers = {table.firm, *next(firm for firm in venue.firms if firm.id == table.firm).drop_to}
    if not any(
        e.port == "drop" and e.drop_events == "fills" and e.firm in readers for e in venue.sessions
    ):
        raise UserError(
            f"{where}.drop_timeout_s: no drop session reports this firm's fills alone: add one"
        )


def build_drops(venue: schema.Venue, firms: dict[str, Firm]) -> list[DropSettings]:
    """Rule 21.15(b)(3): a session sees its own firm, and each firm that names it in `drop_to`."""
    visible = {name: {firm} for name, firm in firms.items()}
    for index, table in enumerate(venue.firms):
        for recipient in table.drop_to:
            require(f"firms[{index}].drop_to", recipient, list(firms))
            visible[recipient].add(firms[table.id])
    return [
        DropSettings(
            FixLogin(
                Port(f"{each.username}/{each.sub_id}", firms[each.firm], listener="drop"),
                each.username,
                each.sub_id,
                each.password,
                each.disabled,
            ),
            frozenset(visible[each.firm]),
            each.drop_events == "all",
        )
        for each in venue.sessions
        if each.port == "drop"
    ]


def build_feed_logins(venue: schema.Venue) -> list[Login]:
    sessions = [each for each in venue.sessions if each.port == "feed"]
    return [Login(each.username, each.sub_id, each.password, each.disabled) for each in sessions]


def build_limits(venue: schema.Venue, sessions: list[Settings]) -> dict[str, list[Limit]]:
    limits = {}
    for index, table in enumerate(venue.firms):
        ports = [each.port.name for each in sessions if each.port.firm.id == table.id]
        try:
            limits[table.id] = read_limits(table.risk, ports)
        except ValueError as error:
            raise UserError(f"firms[{index}].risk: {error}") from None
    return {firm: each for firm, each in limits.items() if each}


def _check(where: str, table: schema.Session, firm: Firm, listing: Listing) -> None:
    if table.protocol == "fix" and table.port == "bulk":
        raise UserError(f'{where}.protocol: FIX has no quotes: set "boe2" or "boe3" on a bulk port')
    if table.unit is not None and table.protocol != "boe3":
        raise UserError(f'{where}.unit: only BOE v3 has unitized ports: set protocol = "boe3"')
    if table.unit is not None and table.unit not in listing.units:
        raise UserError(
            f"{where}.unit: no class is on unit {table.unit}: use one of {listing.units}"
        )
    for efid in table.allowed_efids:
        require(f"{where}.allowed_efids", efid, list(firm.efids))
    if table.default_efid:
        require(
            f"{where}.default_efid", table.default_efid, table.allowed_efids or list(firm.efids)
        )
    if table.port == "bulk" and table.default_mtp[:1] not in "NOB":
        text = "a bulk port's must start with N, O or B, by Rule 21.1(j)(3)(A)(iii)"
        raise UserError(f"{where}.default_mtp: {text}")


def _settings(
    table: schema.Session, firm: Firm, venue: schema.Venue, members: frozenset[str]
) -> Settings:
    edition, is_fix, efids = (
        EDITIONS[venue.edition],
        table.protocol == "fix",
        tuple(table.allowed_efids),
    )
    dialect = dialects.for_fix(edition) if is_fix else dialects.of(edition)[table.protocol]
    port = Port(
        name=f"{table.username}/{table.sub_id}",
        firm=firm,
        cancel_on_disconnect=Sweep(table.cancel_on_disconnect),
        cancel_on_halt=Sweep(table.cancel_on_halt),
        mtp_decrement_override=table.mtp_decrement_override,
        is_bulk=table.port == "bulk",
        pnp_plus=table.pnp_plus,
        listener=table.port,
        cancel_on_forced_open=ForcedOpen(table.cancel_on_forced_open),
        modifies_in_lockout=dialect.modifies_in_lockout,
    )
    default_rate = 0 if table.port == "bulk" else ORDER_PORT_RATE
    return Settings(
        port=port,
        listener=table.port,
        dialect=dialect,
        username=table.username,
        sub_id=table.sub_id,
        password=table.password,
        default_efid=(efids or firm.efids)[0] if table.default_efid is None else table.default_efid,
        unit=table.unit or 0,
        disabled=table.disabled,
        rate_limit=default_rate if table.rate_limit is None else table.rate_limit,
        max_order_size=table.max_order_size,
        max_open_orders=table.max_open_orders or MAX_OPEN_ORDERS[table.port == "bulk"],
        default_mtp=table.default_mtp,
        default_attribution=table.default_attribution,
        send_trade_breaks=table.send_trade_breaks,
        restatements=table.restatements,
        firm_risk_reset=table.firm_risk_reset,
        is_strict=venue.strict,
        is_fix=is_fix,
        members=members,
        allowed_efids=efids,
        default_routing=table.default_routing,
        default_price_sliding=table.default_price_sliding,
        default_account=table.default_account,
        default_clearing_data=table.default_clearing_optional_data,
        default_equity_party=table.default_equity_party_id,
        default_equity_destination=table.default_equity_destination,
        cancel_on_reject=table.cancel_on_reject,
        max_order_value=table.max_order_value * DOLLAR,
        duplicate_orders=table.duplicate_orders or 0,
        disables_on_duplicates=table.duplicate_action == "disable",
        drop_timeout_s=table.drop_timeout_s,
        cancel_on_drop_disconnect=Sweep(table.cancel_on_drop_disconnect),
    )
