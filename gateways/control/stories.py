"""Each order's story: what happened to it, under which paragraph, with the numbers."""

import asyncio

from exchange.model import events
from exchange.model.calendar import format_time
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, Ticket
from exchange.past import Past, Refused, Shown
from gateways.control import answers

MAX_STEPS = 200
MAX_QUOTE_STEPS = 20  # a quote lives all day
Step = events.OrderEvent | Shown


Reject = events.Refusal | Refused
REQUESTS: dict[type[events.Refusal], str] = {
    events.Rejected: "New Order",
    events.CrossRejected: "New Order Cross",
    events.ModifyRejected: "Modify Order",
    events.CancelRejected: "Cancel Order",
    events.QuoteRejected: "Quote Update",
}


class Telling:
    """A story as it is read. A long one loses its middle."""

    def __init__(self) -> None:
        self._steps: list[Step | Reject] = []
        self._count = 0
        self._is_quote = False

    def add(self, step: Step | Reject) -> None:
        if isinstance(step, events.OrderEvent) and step.ticket.quote_id:
            self._is_quote = True
        self._steps.append(step)
        self._count += 1
        if len(self._steps) > (MAX_QUOTE_STEPS if self._is_quote else MAX_STEPS):
            start = len(self._steps) // 4
            del self._steps[start : start + (MAX_QUOTE_STEPS // 2 if self._is_quote else 1)]

    def story(self) -> answers.Story:
        return answers.Story([told(each) for each in self._steps], self._count - len(self._steps))


async def tell(past: Past, order_id: int) -> answers.Story:
    """It is read from the store, between other work."""
    telling = Telling()
    for found in past.life_of(order_id):
        for step in found:
            if isinstance(step, Step) and step.order_id == order_id:
                telling.add(step)
        await asyncio.sleep(0)
    return telling.story()


def told(step: Step | Reject) -> answers.Step:
    time = format_time(step.time)
    if isinstance(step, Refused):
        why = f"{step.text}: {step.grounds}" if step.grounds else step.text
        return answers.Step(time, "rejected", step.paragraph, f"{step.request}. {why}")
    if isinstance(step, events.Refusal):
        why = f"{step.rule.text}: {step.grounds}" if step.grounds else step.rule.text
        asked = f"{REQUESTS[type(step)]} to {_order(step.ticket)}"
        if isinstance(step, events.CancelRejected):
            asked = REQUESTS[type(step)]
        return answers.Step(time, "rejected", step.rule.paragraph, f"{asked}. {why}")
    name, text = _words(step)
    return answers.Step(time, name, step.rule.paragraph, text)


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
