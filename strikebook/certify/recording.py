"""Grades the conduct in a capture. All that it knows of the exchange is what that answered."""

from collections import Counter
from dataclasses import replace

from exchange.model.editions import TODAY
from exchange.model.members import Capacity, Firm, Port
from gateways.boe import codes, dialects, objections
from gateways.boe.session.connection import END_OF_DAY
from gateways.boe.session.state import Settings
from strikebook.captures import messages
from strikebook.captures.conversations import Conversation, read_conversations
from strikebook.captures.source import Source
from strikebook.certify.checks import Result, judge_strictness
from strikebook.certify.conduct import Conduct, Key, Showing, last_received
from strikebook.certify.rehearsal import Rehearsal
from strikebook.certify.transcript import SESSION_MESSAGES, Link, Seen
from strikebook.errors import UserError
from strikebook.venue.load import Venue
from strikebook.venue.members import ORDER_PORT_RATE

_INVALID_QUOTES = {"S": "its symbol is not listed", "u": "its Capacity cannot change"}


def grade(source: Source, venue: Venue | None, is_strict: bool) -> Result:
    """A venue says whose each session is, and what its limits are."""
    connections, timeline = read_conversations(source)
    if not any(each.is_from_member for own in connections for each in own.items):
        source.warn()
        raise UserError(f"{source.name} has no BOE message from a member: capture the order ports")
    grader = _Grader(connections, venue)
    start = timeline[0][1].packet.time
    for connection, item in timeline:
        grader.take(connection, item, (item.packet.time - start) / 1e9)
    result = grader.finish(connections)
    found = dict(grader.rehearsal.objections)
    judge_strictness(result, {} if is_strict else found, found if is_strict else None)
    return result


class _Grader:
    def __init__(self, connections: list[Conversation], venue: Venue | None) -> None:
        self.rehearsal = Rehearsal(venue)
        self._venue = venue
        self._transcript: list[Seen] = []
        self._conduct = Conduct(self._transcript, times_silence=True)
        self._sessions: dict[tuple[str, str], Settings] = {}
        self._orders: dict[Key, tuple[str, Capacity]] = {}  # each with its EFID
        self._fills: dict[int, Key] = {}  # by execution, the first party that was told
        self._traded: set[Key] = set()
        self._quoters: dict[Key, str] = {}  # the firm behind each QuoteUpdateID
        self._numbers: Counter[tuple[Port, int]] = (
            Counter()
        )  # the last that was seen from each unit
        self._responses: dict[Link, Seen] = {}
        self._links = {
            each: Link(each.number, each.port, has_gaps=each.has_gaps) for each in connections
        }
        self._settings = {each: self._session_of(each) for each in connections}
        self._answered = {e for e in connections if not all(i.is_from_member for i in e.items)}

    def _session_of(self, connection: Conversation) -> Settings:
        """Without its login, a session goes by the address that it comes from."""
        first = connection.items[0]
        username, sub_id = connection.login or (
            "unknown",
            first.packet.flow[not first.is_from_member],
        )
        name, listener = f"{username}/{sub_id}", connection.port
        dialect = dialects.of(TODAY)[first.protocol]
        if (connection.exchange, name) not in self._sessions:
            known = [
                e for e in (self._venue.sessions if self._venue else []) if e.port.name == name
            ]
            known.sort(key=lambda each: each.listener != listener)
            if known:
                settings = replace(known[0], dialect=dialect)
            else:
                port = Port(name, Firm(username, ()), is_bulk=listener == "bulk", listener=listener)
                response = connection.first("Login Response")
                has_many_units = response and len(response.message.fields.get("Units", ())) > 1
                settings = Settings(
                    port,
                    listener,
                    dialect,
                    username,
                    sub_id,
                    "",
                    username[:4],
                    rate_limit=0 if listener == "bulk" else ORDER_PORT_RATE,
                    max_order_size=999_999,
                    # A recording does not show these settings of the venue's.
                    waived=(
                        objections.ROUTING_FIRM,
                        *[objections.QUOTE_PORT] * (not has_many_units),
                    ),
                )
            self._sessions[connection.exchange, name] = settings
        return self._sessions[connection.exchange, name]

    def take(
        self, connection: Conversation, item: messages.Seen | messages.Mark, seconds: float
    ) -> None:
        link, settings = self._links[connection], self._settings[connection]
        if isinstance(item, messages.Mark):
            return
        seen = Seen(len(self._transcript), seconds, link, item.is_from_member, item.message, [])
        seen.symbols = [
            str(seen.get(e)) for e in ("Symbol", "MaturityDate", "StrikePrice", "PutOrCall")
        ]
        self._follow(connection, seen, settings)
        seen.is_early = not (link.is_replayed or link.has_gaps)
        self._transcript.append(seen)
        if seen.is_from_member and seen.name not in SESSION_MESSAGES:
            fault = self.rehearsal.check(settings, item.frame, item.packet.time)
            if fault and (connection not in self._answered or seen.name == "Unknown"):
                self._conduct.fail("valid traffic", f"{seen.name}: {fault!a}.", seen)
        if link.session is not None:
            self._witness(seen, settings)
        self._conduct.see(seen)

    def _follow(self, connection: Conversation, seen: Seen, settings: Settings) -> None:
        link = self._links[connection]
        if seen.message is connection.items[0].message and not connection.first("Login Response"):
            link.session, link.is_replayed = (
                settings,
                True,
            )  # its start, or its answers, are missing
            self._conduct.last_links[settings.port] = link
        if seen.get("LoginResponseStatus") == "A":
            link.session, self._responses[link] = settings, seen
        elif seen.name == "Replay Complete":
            link.is_replayed = True
        elif seen.name == "Logout Request" or seen.get("LogoutReason") in (END_OF_DAY, "A"):
            link.said_goodbye = True

    def _witness(self, seen: Seen, settings: Settings) -> None:
        conduct, port = self._conduct, settings.port
        key, time = (port, seen.get("ClOrdID", "")), seen.get("TransactionTime", 0)
        if seen.is_from_member:
            self._note_request(seen, settings)
            return
        if seen.message.sequence:
            self._numbers[port, seen.message.unit] = seen.message.sequence
        if seen.name == "Order Acknowledgment":
            sent = conduct.sent.get(key, seen)
            conduct.note_accepted(key)
            self._traded.discard(key)
            conduct.note_shown(
                key, Showing(sent.get("Price"), sent.get("OrderQty", 0), time, sent.seconds)
            )
        elif seen.name == "Order Rejected":
            conduct.sent.pop(key, None)
        elif seen.name == "Replay Complete":
            self._note_blind_spots(seen.link, port)
        elif seen.name in ("Order Execution", "Quote Execution"):
            self._note_fill(
                seen, key if seen.name == "Order Execution" else (port, str(seen.get("OrderID")))
            )
        elif seen.name == "Quote Update Acknowledgment":
            self._note_quotes(seen, settings)

    def _note_request(self, seen: Seen, settings: Settings) -> None:
        key, conduct = (settings.port, seen.get("ClOrdID", "")), self._conduct
        if (
            seen.name in ("New Order", "New Complex Order")
            and seen.get("Capacity") in codes.CAPACITIES
        ):
            if (
                key not in self._traded
            ):  # it may have been cancelled unseen, or else this is refused
                conduct.note_cancelled(key)
            self._orders[key] = self._firm(seen, settings), codes.CAPACITIES[seen.get("Capacity")]
        elif seen.name == "Quote Update":
            self._quoters[settings.port, seen.get("QuoteUpdateID")] = self._firm(seen, settings)
        elif seen.name == "Modify Order":
            original = seen.get("OrigClOrdID", "")
            if (settings.port, original) in self._orders:
                self._orders[key] = self._orders[settings.port, original]
            showing = Showing(seen.get("Price"), seen.get("OrderQty", 0), 2**63, seen.seconds)
            conduct.note_shown(key, showing, original)

    def _firm(self, seen: Seen, settings: Settings) -> str:
        is_known = bool(settings.port.firm.efids)
        return (
            settings.port.firm.id if is_known else seen.get("ClearingFirm") or settings.default_efid
        )

    def _note_quotes(self, seen: Seen, settings: Settings) -> None:
        for each in seen.get("Quotes", []):
            if why := _INVALID_QUOTES.get(each.get("QuoteResult")):
                self._conduct.fail("valid traffic", f"A quote failed: {why}.", seen)
            key = settings.port, str(each.get("OrderID"))
            firm = self._quoters.get((settings.port, seen.get("QuoteUpdateID")), "")
            self._orders[key] = firm, Capacity.MARKET_MAKER
            if each.get("QuoteResult") not in ("R", "N"):  # which keep their place
                self._conduct.note_shown(
                    key, Showing(None, 0, seen.get("TransactionTime", 0), seen.seconds)
                )

    def _note_fill(self, seen: Seen, key: Key) -> None:
        """A cross's parties are not among the orders, so its trades are not judged."""
        self._traded.add(key)
        other = self._fills.setdefault(seen.get("ExecID", 0), key)
        mine, theirs = self._orders.get(key), self._orders.get(other)
        if other != key and mine and theirs and mine[0] == theirs[0]:
            parties = {key: mine[1], other: theirs[1]}
            self._conduct.note_own_trade(parties, seen.get("TransactionTime", 0), seen.seconds)

    def _note_blind_spots(self, link: Link, port: Port) -> None:
        """A member that has skipped its replay cannot know that the exchange refused an order."""
        response = self._responses.get(link)
        units = [] if response is None else response.get("Units", [])
        if response and any(
            e["UnitSequence"] > self._numbers[port, e["UnitNumber"]] for e in units
        ):
            for key, sent in list(self._conduct.sent.items()):
                if key[0] is port and 0 < sent.message.sequence <= last_received(response):
                    self._conduct.note_accepted(key)

    def finish(self, connections: list[Conversation]) -> Result:
        last_logins = {each.exchange: each.number for each in connections if each.login}
        for each in connections:
            may_be_back = not each.login and last_logins.get(each.exchange, 0) > each.number
            self._links[each].is_excused = not each.has_ended or each.has_gaps or may_be_back
        self._conduct.finish(list(self._links.values()), needs_login=False)
        checks = list(self._conduct.checks.values())
        return Result("conduct", checks, self._transcript, self._transcript[-1].seconds)
