"""What answers a request without reporting on an order: refusals, strategies and mass cancels."""

from exchange.model import events
from exchange.model.prices import format_price
from exchange.state.book import Order
from gateways.boe import codes, objections
from gateways.boe.reports.order_fields import cfi_code, date_number
from gateways.boe.requests.validation import RefusalError
from gateways.fix.session import Session
from protocol.fix import Tags, base36, timestamp
from protocol.fix.reading import Entry, Message

EXEC_ID_WIDTH, ORDER_ID_WIDTH = 9, 12
_ORDER_REJECT_REASONS = {"Y": 1, "M": 3, "m": 3, "O": 5, "D": 6}
_CANCEL_REJECT_REASONS = {"J": 0, "O": 1}
_RISK = ("f", "s")
_ECHOED = (1, 55, 167, 200, 205, 201, 202, 54, 38, 44, 59, 77, 47, 548, 549, 550)
_LONGEST_ECHO = 64


def own_exec_id(session: Session, time: int) -> str:
    """For a report that is no fill."""
    return f"N{session.dated_count(time)}"


def order_reject_reason(code: str) -> int:
    return _ORDER_REJECT_REASONS.get(code, 0)


def _addressed(session: Session, message: Message) -> Tags:
    default = session.sender.settings.default_efid if session.sender else ""
    return [(128, message.get(115, default)[:_LONGEST_ECHO]), *_echo(message, {116: 129})]


def _echo(message: Message, tags: dict[int, int]) -> Tags:
    return [(back, message.get(tag, "")[:_LONGEST_ECHO]) for tag, back in tags.items()]


def cl_ord_id_of(message: Message) -> str:
    """Of a cross, its agency order's."""
    agency = message.get(550) or message.get(54)
    sides = sorted(message.groups.get(552, []), key=lambda each: each.get(54) != agency)
    parties = [each for side in sides for each in (side, *side.groups.get(78, []))]
    return next((each[11] for each in (message, *parties) if 11 in each), "")


def refusal(
    session: Session, message: Message, error: RefusalError, order: Order | None, now: int
) -> tuple[str, Tags]:
    """`order` is the live one that a cancel or a replace names."""
    if message.kind in ("F", "G"):
        return "9", cancel_reject(session, message, error.code, str(error), order)
    tags, text = _addressed(session, message), f"{error.code}: {error}"
    if message.kind == "c":
        return "d", [*tags, *_echo(message, {11: 11, 1: 1}), (167, "MLEG"), (323, 5), (58, text)]
    name = cl_ord_id_of(message)
    is_stale = str(error) == objections.STALE_ORDER.text
    tags += [(37, "NONE"), (11, name[:_LONGEST_ECHO]), (17, own_exec_id(session, now))]
    tags += [(20, 0), (150, 8), (39, 8), *_echo(message, {tag: tag for tag in _ECHOED})]
    leg = next(iter(message.groups.get(555, [])), Entry())  # for the two that FIX 4.2 requires
    tags += [(54, message.get(550, "1"))] * (54 not in message)
    tags += [(55, leg.get(600, "NONE")[:_LONGEST_ECHO])] * (55 not in message)
    tags += [(32, 0), (31, 0), (151, 0), (14, 0), (6, 0), (60, timestamp(now))]
    tags += [(103, 8 if is_stale else order_reject_reason(error.code)), (58, text)]
    return "8", [*tags, (22058, error.subreason and f"{error.subreason}: {error}")]


def cancel_reject(
    session: Session, message: Message, code: str, text: str, order: Order | None
) -> Tags:
    is_mass = 7700 in message or session.login.port.listener == "purge"
    reason = None if code in _RISK else 2 if is_mass else _CANCEL_REJECT_REASONS.get(code, 2)
    tags = [*_addressed(session, message), *_echo(message, {11: 11, 1: 1, 7695: 7695})]
    if order is None:
        tags += [*_echo(message, {41: 41}), (37, "NONE"), (39, 8)]
    else:
        tags += [(41, order.ticket.cl_ord_id), (39, int(order.tally.quantity > 0))]
        tags.append((37, "NONE" if reason == 1 else base36(order.id, ORDER_ID_WIDTH)))
    return [*tags, (434, 2 if message.kind == "G" else 1), (102, reason), (58, f"{code}: {text}")]


def definition(
    session: Session, message: Message, event: events.StrategyAccepted | events.StrategyRejected
) -> Tags:
    tags = [*_addressed(session, message), *_echo(message, {11: 11, 1: 1}), (167, "MLEG")]
    if isinstance(event, events.StrategyRejected):
        text = f"{codes.REASON_CODES[event.rule.reason]}: {event.rule!r}"
        return [*tags, (323, 5), (8641, event.created), (58, text)]
    request, strategy, stock = event.request, event.strategy, event.strategy.stock_leg
    is_same = [(e.series, e.ratio) for e in request.legs] == [
        (e.series, e.ratio) for e in strategy.legs
    ]
    tags += [(55, strategy.symbol), (323, 1 if is_same and request.stock_is_last else 2)]
    tags += [(8641, event.created), (555, len(strategy.legs) + (stock is not None))]
    for number, leg in enumerate(strategy.legs, 1):
        series = leg.series
        tags += [
            (654, number),
            (600, series.root if series in request.named_by_osi else series.symbol),
        ]
        tags += [(608, cfi_code(series)), (611, date_number(series.expiry))]
        tags += [(612, format_price(series.strike)), (623, abs(leg.ratio))]
        tags.append((624, codes.side_code(leg.side)))
    if stock is not None:
        tags += [(654, len(strategy.legs) + 1), (600, stock.stock.symbol), (608, "E")]
        tags += [(623, abs(stock.shares)), (624, codes.side_code(stock.side))]
    return tags


def mass_cancel_complete(
    session: Session, event: events.MassCancelled, kind: str, unit: int, count: int
) -> Tags:
    """`kind` is M for the port that asked, and P for one that has lost orders to a purge."""
    request, is_notice = event.request, kind == "P"
    tags: Tags = [(128, request.efid * is_notice), (17, own_exec_id(session, event.time))]
    tags += [(20, 3), (150, kind), (7695, request.id), (7696, count), (25017, unit or None)]
    if is_notice:
        tags += [(55, request.underlying), (7697, "NY"[request.locks_out])]
    return [*tags, (60, timestamp(event.time))]
