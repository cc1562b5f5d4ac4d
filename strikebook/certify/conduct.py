"""What every member must do, and never do, whatever it trades."""

import re
from dataclasses import dataclass

from exchange.model import rules
from exchange.model.calendar import SECOND
from exchange.model.editions import EDITIONS
from exchange.model.members import Capacity, Port
from gateways.boe import codes, dialects
from gateways.boe.reports.rejections import reject_text
from gateways.boe.session.connection import TIMEOUT_SECONDS
from gateways.boe.session.throttles import Rate
from strikebook.certify.checks import Check
from strikebook.certify.transcript import SESSION_MESSAGES, Link, Seen

Key = tuple[Port, str]
"""An order, by its port and its ClOrdID."""
_RULES = {
    "log in": ("Log in to an order entry port, with no login refused.", "BOE v2 3.1.1"),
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
_NEEDS = {
    "log in": "no login was seen",
    "valid traffic": "no request was sent",
    "sequence numbers": "no request was sent",
    "heartbeats": "none was sent, and no session lasted long enough to need one",
    "unique ClOrdIDs": "no order was answered",
    "wait for replay": "no request followed a BOE login",
    "no duplicates": "no session logged in again after a lost connection",
    "rate limit": "no request was sent on a port that has a limit",
    "order exposure": "no order was accepted",
    "log out": "no session was seen to end",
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
_OTHERS_PROTECTIONS = re.compile(r"fat.?finger|nbbo|price (protection|check|collar)", re.IGNORECASE)
_LOGOUT_CAUSES = {"sequence": "sequence numbers", "heartbeat": "heartbeats"}
_NEW_ORDERS = ("New Order", "New Complex Order")
_AGENCY = (Capacity.CUSTOMER, Capacity.PROFESSIONAL)
_PRINCIPAL = (Capacity.FIRM, Capacity.MARKET_MAKER)


def conduct_checks() -> dict[str, Check]:
    return {name: Check(name, *words) for name, words in _RULES.items()}


@dataclass(frozen=True)
class Showing:
    """An order as it went on the book, on the exchange's clock and on the sitting's."""

    price: object
    quantity: int
    time: int
    seconds: float


class Conduct:
    """It sees the wire. A witness tells it what became of orders, which the wire may not show."""

    def __init__(self, transcript: list[Seen], times_silence: bool = False) -> None:
        """`times_silence` is for when the exchange may not have logged a silent session out."""
        self.checks = conduct_checks()
        self.last_links: dict[Port, Link] = {}
        self.sent: dict[Key, Seen] = {}  # the orders that have had no answer yet
        self._heard: dict[Link, float] = {}  # when each logged-in member last spoke
        self._transcript = transcript
        self._times_silence = times_silence
        self._tested: set[str] = set()
        self._rates: dict[Port, Rate] = {}
        self._numbers: dict[Link, int] = {}
        self._logins: dict[Link, float] = {}
        self._taken: dict[Key, Seen] = {}  # what the exchange accepted
        self._unanswered: dict[Key, Seen] = {}  # and has not yet acknowledged
        self._shown: dict[Key, Showing] = {}

    def see(self, seen: Seen) -> None:
        if seen.link.port not in ("order", "bulk", "purge"):
            return
        self._time(seen)
        if not seen.is_from_member:
            self._see_answer(seen)
        elif seen.name not in SESSION_MESSAGES:
            self._see_request(seen)

    def _time(self, seen: Seen) -> None:
        link = seen.link
        silence = seen.seconds - self._heard.get(link, seen.seconds)
        if (
            self._times_silence
            and silence > TIMEOUT_SECONDS
            and not (link.said_goodbye or link.has_gaps or link.is_fix)
        ):
            self.fail("heartbeats", f"The member had been silent for {silence:.1f} s.", seen)
        has_lasted = seen.seconds - self._logins.get(link, seen.seconds) > TIMEOUT_SECONDS
        has_lasted = has_lasted and not link.is_fix  # whose interval is the member's own
        if seen.name == "Client Heartbeat" or (has_lasted and seen.is_from_member):
            self._tested.add("heartbeats")
        if seen.is_from_member:
            self._heard[link] = seen.seconds

    def _see_request(self, seen: Seen) -> None:
        if seen.is_early:
            self.fail("wait for replay", f"A {seen.name} came before Replay Complete.", seen)
        if seen.link.session is None:
            return
        port, number, last = (
            seen.link.session.port,
            seen.message.sequence,
            self._numbers.get(seen.link, 0),
        )
        if 0 < number <= last:
            self.fail("sequence numbers", f"Number {number} is not above the last, {last}.", seen)
        self._numbers[seen.link] = max(number, last)
        self._tested |= {"valid traffic", "sequence numbers"}
        self._tested.update(
            ["wait for replay"]
            * (seen.link in self._logins and not (seen.link.has_gaps or seen.link.is_fix))
        )
        self._tested.update(["rate limit"] * bool(seen.link.session.rate_limit))
        rate = self._rates.setdefault(port, Rate(seen.link.session.rate_limit))
        # By arrival, since an exchange that is being watched may be too slow to reach the limit.
        if not rate.allow(seen.seconds) and seen.name.startswith(("New", "Modify", "Quote")):
            limit = seen.link.session.rate_limit
            self.fail("rate limit", f"This {seen.name} was over {limit} messages a second.", seen)
        if seen.name in _NEW_ORDERS:
            key = port, seen.get("ClOrdID")
            unsure = [each for other, each in self._unanswered.items() if other[0] is port]
            for first in filter(None, [self._taken.get(key), *unsure]):
                was_lost = first.link is not seen.link and not (
                    first.link.said_goodbye or first.link.has_gaps
                )
                if was_lost and _terms(first) == _terms(seen):
                    text = f"The exchange already had this order, as {first.get('ClOrdID')!a}."
                    self.fail("no duplicates", text, seen)
            self.sent[key] = seen

    def _see_answer(self, seen: Seen) -> None:
        session = seen.link.session
        if seen.name.endswith(("Order Acknowledgment", "Order Rejected")):
            self._tested.add("unique ClOrdIDs")
        if seen.name == "Login Response":
            status, text = seen.get("LoginResponseStatus"), seen.get("LoginResponseText")
            if session is not None:
                earlier = self.last_links.get(session.port)
                self._tested.update(["no duplicates"] * bool(earlier and not earlier.said_goodbye))
                self.last_links[session.port], self._logins[seen.link] = seen.link, seen.seconds
                self._numbers[seen.link] = last_received(seen)
                self._tested.add("log in")
                self.checks["log in"].succeed()
            else:
                name = "sequence numbers" if status in ("Q", "I") else "log in"
                self.fail(name, f"A login was refused: {text!a}.", seen)
        elif seen.name == "Logout Response" and seen.get("LogoutReason") == "!":
            text = seen.get("LogoutReasonText")
            is_misread = "Client Heartbeat" in text  # the name of a malformed message
            causes = (v for k, v in _LOGOUT_CAUSES.items() if k in text.lower() and not is_misread)
            name = next(causes, "valid traffic")
            self.fail(name, f"The exchange ended the session: {text!a}.", seen)
        elif seen.name.endswith("Rejected"):
            self._see_reject(seen)
        elif (result := seen.get("RiskResetResult")) in _INVALID_RESETS:
            self.fail("valid traffic", f"A Reset Risk was refused with {result!a}.", seen)
        elif session is not None and not seen.is_lost:
            key = session.port, seen.get("ClOrdID")
            if seen.name in ("Order Acknowledgment", "Order Cancelled"):
                self._unanswered.pop(key, None)
            if seen.name == "Order Cancelled":
                self._taken.pop(key, None)

    def _see_reject(self, seen: Seen) -> None:
        fields, text = seen.message.fields, seen.get("Text", "")
        reason = next((v for k, v in fields.items() if k.endswith("RejectReason")), "")
        is_protection = text in _PROTECTIONS or _OTHERS_PROTECTIONS.search(text)
        is_invalid = reason in _INVALID_CODES and not is_protection
        finding = f"{seen.name}: {text or reason!a}."
        if "Quote" in seen.name or is_invalid or any(words in text for words in _INVALID_WORDS):
            self.fail("valid traffic", finding, seen)
        elif reason in _BY_REASON:
            self.fail(_BY_REASON[reason], finding, seen)

    def note_accepted(self, key: Key) -> None:
        self._tested.add("order exposure")
        if key in self.sent:
            self._taken[key] = self._unanswered[key] = self.sent.pop(key)

    def note_shown(self, key: Key, showing: Showing, replaces: str | None = None) -> None:
        """A modify `replaces` a ClOrdID. One that only cuts the size has been shown as long."""
        old = None if replaces is None else self._shown.get((key[0], replaces))
        if old and old.price == showing.price and showing.quantity <= old.quantity:
            showing = Showing(showing.price, showing.quantity, old.time, old.seconds)
        self._shown[key] = showing

    def note_cancelled(self, key: Key) -> None:
        """A member that knew of an order may count on cancel on disconnect, and enter it again."""
        if key not in self._unanswered:
            self._taken.pop(key, None)

    def note_own_trade(self, parties: dict[Key, Capacity], time: int, seconds: float) -> None:
        """Between two orders of one firm, outside a cross."""
        capacities = set(parties.values())
        if capacities.isdisjoint(_AGENCY) or capacities.isdisjoint(_PRINCIPAL):
            return
        shown = filter(None, map(self._shown.get, parties))
        # On either clock, since the exchange's may be a manual one.
        ages = [max((time - each.time) / SECOND, seconds - each.seconds) for each in shown]
        if (age := max(ages, default=0)) < 1:
            text = f"An agency order traded with its own firm after {age:.3f} s on the book."
            self.fail("order exposure", text)

    def finish(self, links: list[Link], needs_login: bool = True) -> None:
        for link in [each for each in links if each.is_garbled]:
            protocol = "FIX" if link.is_fix else "BOE"
            self.checks["valid traffic"].fail(
                f"The {link.port} port was sent what is not {protocol}."
            )
        if needs_login and not self.last_links:
            for name in ("log in", "log out"):
                self.checks[name].fail("No session logged in.")
        ended = [e for e in self.last_links.values() if e.said_goodbye or not e.is_excused]
        for port, link in self.last_links.items():
            if link in ended and not link.said_goodbye:
                last = next(seen for seen in reversed(self._transcript) if seen.link is link)
                self.fail("log out", f"{port.name} left without a Logout Request.", last)
        self._tested.update(["log out"] * (0 < len(ended) == len(self.last_links)))
        for name, check in self.checks.items():
            if name in self._tested:
                check.succeed()
            check.leave_untested(_NEEDS[name])

    def fail(self, name: str, finding: str, seen: Seen | None = None) -> None:
        """By default it is about the latest message."""
        self.checks[name].fail(finding, (seen or self._transcript[-1]).index)


def last_received(login_response: Seen) -> int:
    return int(
        login_response.get("LastReceivedSequenceNumber") or login_response.get("ClientSequence", 0)
    )


def _terms(order: Seen) -> list[object]:
    return [order.symbols, *(order.get(name) for name in ("Side", "OrderQty", "Price"))]
