"""Each order's story: what happened to it, under which paragraph, with the numbers."""

import asyncio

from exchange.model import events
from exchange.model.calendar import format_time
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, Ticket
from exchange.past import Past, Shown

MAX_STEPS = 200
MAX_QUOTE_STEPS = 20  # a quote lives all day
Step = events.OrderEvent | Shown


async def tell(past: Past, order_id: int) -> dict[str, object] | None:
    """It is read from the store, between other work. A long story loses its middle."""
    steps: list[Step] = []
    count, is_quote = 0, False
    for found in past.life_of(order_id):
        for step in found:
            if isinstance(step, Step) and step.order_id == order_id:
                is_quote = is_quote or (not isinstance(step, Shown) and step.ticket.quote_id != "")
                steps.append(step)
                count += 1
                _trim(steps, is_quote)
        await asyncio.sleep(0)
    if not steps:
        return None
    return {"steps": [_told(step) for step in steps], "omitted_steps": count - len(steps)}


def _trim(steps: list[Step], is_quote: bool) -> None:
    if len(steps) > (MAX_QUOTE_STEPS if is_quote else MAX_STEPS):
        start = len(steps) // 4
        del steps[start : start + (MAX_QUOTE_STEPS // 2 if is_quote else 1)]


def _told(step: Step) -> dict[str, str]:
    name, text = _words(step)
    return {
        "time": format_time(step.time),
        "event": name,
        "rule": step.rule.paragraph,
        "text": text,
    }


def _words(step: Step) -> tuple[str, str]:
    why = step.rule.text
    match step:
        case events.Accepted():
            return "accepted", f"{why}: {_order(step.ticket)}"
        case events.Modified():
            return "modified", f"{why}: {_order(step.ticket)}, {step.leaves} left"
        case Shown():
            return "displayed", f"{why}: shows {step.quantity} at {format_price(step.price)}"
        case events.Restated():
            return "restated", f"{why}{_against(step.prevented)}: {step.leaves} left"
        case events.LegFilled():
            side = "bought" if step.ticket.side == BUY else "sold"
            symbol, price = step.ticket.series.symbol, format_price(step.price)
            return "leg", f"{side} {step.quantity} {symbol} at {price}"
        case events.Filled():
            return "fill", _fill(step)
        case events.Cancelled():
            return "cancelled", f"{why}{_against(step.prevented)}: {step.quantity} cancelled"
        case events.Busted() if step.quantity:
            was = f"{step.fill.quantity} at {format_price(step.fill.price)}"
            return (
                "corrected",
                f"{why}: from {was} to {step.quantity} at {format_price(step.price)}",
            )
        case events.Busted():
            return "busted", f"{why}: {step.fill.quantity} at {format_price(step.fill.price)}"
        case events.DoneForDay():
            return "done_for_day", f"{why}: {step.leaves} left"
        case events.Carried():
            return "carried", f"{why}: {step.leaves} left"
        case events.Noted() if step.price is not None:
            return "auction", f"{why}: {format_price(step.price)}"
    return "note", why


def _order(ticket: Ticket) -> str:
    terms = ticket.terms
    words = ["buy" if ticket.side == BUY else "sell", str(ticket.quantity), ticket.series.symbol]
    words.append("at market" if terms.is_market else f"at {format_price(ticket.price)}")
    if terms.stop_price:
        words.append(f"on a stop of {format_price(terms.stop_price)}")
    how = "at the close" if terms.is_at_the_close else terms.time_in_force.upper()
    return f"{' '.join(words)}, {how}{', all or none' * terms.all_or_none}"


def _fill(fill: events.Filled) -> str:
    why, basis, price = fill.rule.text, fill.basis, format_price(fill.price)
    if basis is None:
        return f"{fill.quantity} at {price}: {why}{f' ({fill.venue})' if fill.venue else ''}"
    among = f", your {basis.size} of {basis.total}" if basis.total else ","
    return f"{fill.quantity} of {basis.pool}: {why}{among} at {price}"


def _against(prevented: events.Prevented | None) -> str:
    if prevented is None:
        return ""
    return f", against order {prevented.contra_id} at {format_price(prevented.price)}"
