"""A capture's BOE connections, each with its messages both ways."""

from dataclasses import dataclass, field

from strikebook.captures.messages import Mark, Seen, read_all
from strikebook.captures.source import Source

# A message that only one kind of port takes, and the answer that any other gives it.
_TELLTALES = {
    "bulk": ("Quote Update", "Quote Update Rejected"),
    "purge": ("Purge Orders", "Purge Rejected"),
}


@dataclass(eq=False)
class Conversation:
    number: int
    exchange: str  # its address
    port: str = "order"  # as far as the messages on that address show
    items: list[Seen] = field(default_factory=list)
    has_ended: bool = False
    has_gaps: bool = False

    def first(self, name: str) -> Seen | None:
        return next((each for each in self.items if each.message.name == name), None)

    @property
    def login(self) -> tuple[str, str] | None:
        """The username and the sub id."""
        request = self.first("Login Request")
        fields = {} if request is None else request.message.fields
        return (
            (fields.get("Username") or fields.get("SessionID", ""), fields["SessionSubID"])
            if fields
            else None
        )


Timeline = list[tuple[Conversation, Seen | Mark]]


def read_conversations(source: Source) -> tuple[list[Conversation], Timeline]:
    current: dict[frozenset[str], Conversation] = {}
    conversations: list[Conversation] = []
    timeline: Timeline = []
    for item in read_all(source):
        ends = frozenset(item.packet.flow)
        own = current.get(ends)
        if isinstance(item, Mark):
            if own is not None and item.event == "opened" and item.packet.is_syn:
                current.pop(ends).has_ended = True  # the same port numbers, used again
            elif own is not None and item.event != "opened":
                own.has_ended |= item.event == "closed"
                own.has_gaps |= item.event == "gap"
                timeline.append((own, item))
        elif item.frame:
            if own is None:
                exchange = item.packet.flow[item.is_from_member]
                own = current[ends] = Conversation(len(conversations) + 1, exchange)
                conversations.append(own)
            own.items.append(item)
            timeline.append((own, item))
    _tell_ports(conversations)
    return conversations, timeline


def _tell_ports(conversations: list[Conversation]) -> None:
    ports: dict[str, str] = {}
    for each in conversations:
        names = [item.message.name for item in each.items]
        for port, (request, refusal) in _TELLTALES.items():
            sent = sum(
                name.startswith(request) and not name.endswith(("Rejected", "ment"))
                for name in names
            )
            if sent > names.count(refusal):
                ports[each.exchange] = port
    for each in conversations:
        each.port = ports.get(each.exchange, "order")
