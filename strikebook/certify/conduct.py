"""What every member must do, and never do, whatever it trades."""

from time import monotonic

from exchange.model import events, rules
from exchange.model.calendar import SECOND
from exchange.model.editions import EDITIONS
from exchange.model.members import Capacity, Port
from exchange.model.tickets import Ticket
from exchange.sequencer import Subscriber
from gateways.boe import codes, dialects
from gateways.boe.reports.rejections import reject_text
from gateways.boe.session.throttles import Rate
from strikebook.certify.checks import Check
from strikebook.certify.transcript import Link, Seen

_RULES = {
    "log in": ("Log in to a BOE port, with no login refused.", "BOE v2 3.1.1"),
    "valid traffic": (
        "Send only well-formed messages, with valid fields and listed symbols.",
        "BOE v2 4.1",
    ),
    "sequence numbers": (
        "Number messages upwards from the Login Response's number. At login, claim no more than "
        "you were sent.",
        "BOE v2 2.2",
    ),
    "heartbeats": ("Send a Client Heartbeat after each second of silence.", "BOE v2 2.4"),
    "unique ClOrdIDs": ("Never use the ClOrdID of a live order again.", "BOE v2 4.1.1"),
    "wait for replay": ("Send no order until Replay Complete has come.", "BOE v2 2.2"),
    "no duplicates": (
        "After a lost connection, learn an order's fate from the replay before sending it again.",
        "BOE v2 2.2",
    ),
    "rate limit": ("Keep within the port's rate_limit.", "BOE v2 10"),
    "order exposure": (
        "Before trading as principal with an agency order, show one of the two for a second, or "
        "use BAM.",
        "Rule 22.12",
    ),
    "log out": ("End each session with a Logout Request.", "BOE v2 2.5"),
}
_BY_REASON = {
    "D": "unique ClOrdIDs",
    codes.DURING_REPLAY: "wait for replay",
    codes.RATE_EXCEEDED: "rate limit",
}
_INVALID_CODES = (codes.INVALID, codes.UNKNOWN_SYMBOL, codes.SIZE_EXCEEDED)
_INVALID_WORDS = (
    " is not accepted on ",
    " is not this firm's",
    " is not allowed on ",
    "RiskReset must be",
)
_INVALID_RESETS = ("c", "E", "M", "U")
_INVALID_QUOTES = (rules.QUOTE_SYMBOL_UNKNOWN, rules.OFF_TICK, rules.QUOTE_CAPACITY_FIXED)
# A protection shares its code with an invalid field, but a sound client can meet one.
_PROTECTIONS = {
    reject_text(rule, dialect)
    for edition in EDITIONS.values()
    for dialect in dialects.of(edition).values()
    for rule in (
        rules.NBBO_TOO_WIDE,
        rules.FAT_FINGER,
        rules.COMPLEX_FAT_FINGER,
        rules.BAM_MUST_IMPROVE,
        rules.BAM_CUSTOMER_AT_STOP,
        rules.CREDIT_TO_DEBIT,
    )
}
_SESSION_MESSAGES = ("Login Request", "Logout Request", "Client Heartbeat")
_NEW_ORDERS = ("New Order", "New Complex Order")
_AGENCY = (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
_PRINCIPAL = (Capacity.FIRM, Capacity.MARKET_MAKER)
_CROSSES = (events.Mechanism.BAM, events.Mechanism.CUSTOMER_CROSS, events.Mechanism.QCC)


class Conduct(Subscriber):
    def __init__(self, ports: set[Port], transcript: list[Seen]) -> None:
        self.checks = {name: Check(name, *words) for name, words in _RULES.items()}
        self.last_links: dict[Port, Link] = {}
        self._ports = ports
        self._transcript = transcript
        self._rates: dict[Port, Rate] = {}
        self._sent: dict[tuple[Port, str], Seen] = {}
        self._taken: dict[tuple[Port, str], Seen] = {}  # of those, what the exchange accepted
        self._unanswered: dict[tuple[Port, str], Seen] = {}  # and has not yet acknowledged
        self._shown: dict[tuple[Port, str], tuple[Ticket, int, float]] = {}  # and since when

    def see(self, seen: Seen) -> None:
        if seen.link.port not in ("order", "bulk", "purge"):
            return
        if not seen.is_from_member:
            self._see_answer(seen)
        elif seen.name not in _SESSION_MESSAGES:
            self._see_request(seen)

    def _see_request(self, seen: Seen) -> None:
        if seen.is_early:
            self._fail("wait for replay", f"A {seen.name} came before Replay Complete.", seen)
        if seen.link.session is None:
            return
        port = seen.link.session.port
        rate = self._rates.setdefault(port, Rate(seen.link.session.rate_limit))
        # By arrival, since an exchange that is being watched may be too slow to reach the limit.
        if not rate.allow(seen.seconds) and seen.name.startswith(("New", "Modify", "Quote")):
            limit = seen.link.session.rate_limit
            self._fail("rate limit", f"This {seen.name} was over {limit} messages a second.", seen)
        if seen.name in _NEW_ORDERS:
            key = port, seen.get("ClOrdID")
            unsure = [each for other, each in self._unanswered.items() if other[0] is port]
            for first in filter(None, [self._taken.get(key), *unsure]):
                was_lost = first.link is not seen.link and not first.link.said_goodbye
                if was_lost and _terms(first) == _terms(seen):
                    text = f"The exchange already had this order, as {first.get('ClOrdID')!a}."
                    self._fail("no duplicates", text, seen)
            self._sent[key] = seen

    def _see_answer(self, seen: Seen) -> None:
        session = seen.link.session
        if seen.name == "Login Response":
            status, text = seen.get("LoginResponseStatus"), seen.get("LoginResponseText")
            if session is not None:
                self.last_links[session.port] = seen.link
                self.checks["log in"].succeed()
            else:
                name = "sequence numbers" if status in ("Q", "I") else "log in"
                self._fail(name, f"A login was refused: {text!a}.", seen)
        elif seen.name == "Logout Response" and seen.get("LogoutReason") == "!":
            text = seen.get("LogoutReasonText")
            causes = {"SequenceNumber": "sequence numbers", "No heartbeat": "heartbeats"}
            name = next((v for k, v in causes.items() if text.startswith(k)), "valid traffic")
            self._fail(name, f"The exchange ended the session: {text!a}.", seen)
        elif seen.name.endswith("Rejected"):
            self._see_reject(seen)
        elif (result := seen.get("RiskResetResult")) in _INVALID_RESETS:
            self._fail("valid traffic", f"A Reset Risk was refused with {result!a}.", seen)
        elif session is not None and not seen.is_lost:
            key = session.port, seen.get("ClOrdID")
            if seen.name in ("Order Acknowledgment", "Order Cancelled"):
                self._unanswered.pop(key, None)
            if seen.name == "Order Cancelled":
                self._taken.pop(key, None)

    def _see_reject(self, seen: Seen) -> None:
        fields, text = seen.message.fields, seen.get("Text", "")
        reason = next((v for k, v in fields.items() if k.endswith("RejectReason")), "")
        is_invalid = reason in _INVALID_CODES and text not in _PROTECTIONS
        finding = f"{seen.name}: {text or reason!a}."
        if "Quote" in seen.name or is_invalid or any(words in text for words in _INVALID_WORDS):
            self._fail("valid traffic", finding, seen)
        elif reason in _BY_REASON:
            self._fail(_BY_REASON[reason], finding, seen)

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if isinstance(event, events.TicketEvent) and event.ticket.port in self._ports:
                if isinstance(event, (events.Accepted, events.Modified)):
                    self._note_order(event)
                elif isinstance(event, events.Filled) and event.contra is not None:
                    self._check_exposure(event, event.contra)
                elif isinstance(event, events.Cancelled):
                    self._note_cancel(event)
            elif isinstance(event, events.QuotesAcknowledged) and event.port in self._ports:
                for rule in [each.rule for each in event.results if each.rule in _INVALID_QUOTES]:
                    self._fail("valid traffic", f"A quote failed: {rule!r}.", self._transcript[-1])

    def _note_order(self, event: events.Placement) -> None:
        ticket = event.ticket
        key = ticket.port, ticket.cl_ord_id
        if isinstance(event, events.Accepted) and key in self._sent:
            self._taken[key] = self._unanswered[key] = self._sent.pop(key)
        old = self._shown.get((ticket.port, ticket.orig_cl_ord_id or ticket.cl_ord_id))
        since = event.time, monotonic()
        is_modified = isinstance(event, events.Modified)
        if is_modified and old and old[0].price == ticket.price:
            since = old[1:] if ticket.quantity <= old[0].quantity else since
        self._shown[key] = ticket, *since

    def _note_cancel(self, event: events.Cancelled) -> None:
        """A member that knew of an order may count on cancel on disconnect, and enter it again."""
        key = event.ticket.port, event.ticket.cl_ord_id
        if key not in self._unanswered and event.quantity == event.ticket.quantity:
            self._taken.pop(key, None)

    def _check_exposure(self, fill: events.Filled, contra: Ticket) -> None:
        pair = fill.ticket, contra
        is_own = contra.port.firm is fill.ticket.port.firm
        if not is_own or (fill.via and fill.via.mechanism in _CROSSES):
            return
        capacities = {ticket.terms.capacity for ticket in pair}
        if capacities.isdisjoint(_AGENCY) or capacities.isdisjoint(_PRINCIPAL):
            return
        shown = filter(None, (self._shown.get((each.port, each.cl_ord_id)) for each in pair))
        # On either clock, since the exchange's may be a manual one.
        ages = [max((fill.time - e[1]) / SECOND, monotonic() - e[2]) for e in shown]
        if (age := max(ages, default=0)) < 1:
            text = f"An agency order traded with its own firm after {age:.3f} s on the book."
            self._fail("order exposure", text, self._transcript[-1])

    def finish(self, links: list[Link]) -> None:
        for link in [each for each in links if each.is_garbled]:
            self.checks["valid traffic"].fail(f"The {link.port} port was sent what is not BOE.")
        if not self.last_links:
            for name in ("log in", "log out"):
                self.checks[name].fail("No session logged in.")
        for port, link in self.last_links.items():
            if not link.said_goodbye:
                last = next(seen for seen in reversed(self._transcript) if seen.link is link)
                self._fail("log out", f"{port.name} left without a Logout Request.", last)
        for check in self.checks.values():
            check.succeed()

    def _fail(self, name: str, finding: str, seen: Seen) -> None:
        self.checks[name].fail(finding, seen.index)


def _terms(order: Seen) -> list[object]:
    return [order.symbols, *(order.get(name) for name in ("Side", "OrderQty", "Price"))]
