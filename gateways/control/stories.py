"""Each order's story: what happened to it, under which paragraph, with the numbers."""

from collections import deque
from typing import Final

from exchange.model import events
from exchange.model.calendar import format_time
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, Ticket

MAX_FINISHED_ORDERS = 50_000
MAX_STEPS: Final = 200
MAX_QUOTE_STEPS: Final = 20  # a quote lives all day, and there are many
Step = events.OrderEvent | events.Displayed


class Stories:
    """Keeps the events, and words them only when asked. A long story loses its middle."""

    def __init__(self) -> None:
        self._steps: dict[int, Step | tuple[Step, Step] | list[Step]] = {}
        """Most resting orders have two steps, which a list would take twice the room for."""
        self._finished: deque[int] = deque()
        self._dropped: dict[int, int] = {}

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.Displayed):
                self._record(event.order_id, event, event.ticket)
            elif isinstance(event, events.OrderEvent):
                self._record(event.order_id, event, event.ticket)
                if _ends_order(event):
                    self._finish(event.order_id)

    def flush(self) -> None:
        """Stories are only read on request."""

    def _record(self, order_id: int, step: Step, ticket: Ticket) -> None:
        steps = self._steps.get(order_id)
        if steps is None:
            if type(step) is not events.Busted:  # which may come long after the story went
                self._steps[order_id] = step
        elif type(steps) is list:
            steps.append(step)
            if ticket.quote_id and len(steps) > MAX_QUOTE_STEPS:
                self._drop(order_id, steps, MAX_QUOTE_STEPS // 2)
            elif len(steps) > MAX_STEPS:
                self._drop(order_id, steps, 1)
        elif type(steps) is tuple:
            self._steps[order_id] = [steps[0], steps[1], step]
        else:
            self._steps[order_id] = steps, step  # type: ignore[assignment]

    def _drop(self, order_id: int, steps: list[Step], count: int) -> None:
        start = len(steps) // 4
        del steps[start : start + count]
        self._dropped[order_id] = self._dropped.get(order_id, 0) + count

    def _finish(self, order_id: int) -> None:
        self._finished.append(order_id)
        if len(self._finished) > MAX_FINISHED_ORDERS:
            oldest = self._finished.popleft()
            del self._steps[oldest]
            self._dropped.pop(oldest, None)

    def tell(self, order_id: int) -> dict[str, object] | None:
        steps = self._steps.get(order_id)
        if steps is None:
            return None
        told = []
        for step in steps if isinstance(steps, (list, tuple)) else [steps]:
            name, text = _words(step)
            time, rule = format_time(step.time), step.rule.paragraph
            told.append({"time": time, "event": name, "rule": rule, "text": text})
        return {"steps": told, "omitted_steps": self._dropped.get(order_id, 0)}


def _ends_order(step: events.OrderEvent) -> bool:
    if type(step) is events.Modified:  # apart from the next, since mypyc narrows no `or` of these
        return step.leaves == 0
    if type(step) is events.Filled:
        return step.leaves == 0
    return type(step) is events.Cancelled


def _words(step: Step) -> tuple[str, str]:
    why = step.rule.text
    match step:
        case events.Accepted():
            return "accepted", f"{why}: {_order(step.ticket)}"
        case events.Modified():
            return "modified", f"{why}: {_order(step.ticket)}, {step.leaves} left"
        case events.Displayed():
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
    return f"{' '.join(words)}, {terms.time_in_force.upper()}"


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
