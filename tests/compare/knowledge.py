"""What the exchanges have said so far: what to send next depends on it, and so does coverage."""

from collections import Counter, deque

from protocol import feeds
from protocol.feed import split_packet

_NOTIFICATION = 0xAD


class Knowledge:
    def __init__(self, coverage):
        self.coverage = coverage
        self.order_ids = []
        self.quote_ids = Counter()  # by how often each was updated
        self.exec_ids = deque(maxlen=50)
        self.auctions = deque(maxlen=3)  # each a symbol and its notification
        self.strategies = {}  # by symbol: ratios by series
        self.last_sequence = {}  # by feed and unit
        self.resent = Counter()  # messages, by line

    def take_packet(self, line, packet):
        feed, unit, name = line
        header, messages = split_packet(packet)
        if name.startswith("gap"):
            self.resent[line] += len(messages)
            self.coverage.add("recovery", f"retransmitted on {name}", len(messages))
        if name != "live":
            return
        self.last_sequence[feed, unit] = header["Hdr Sequence"] + len(messages) - 1
        for raw in messages:
            message = feeds.MESSAGES[feed][raw[1]]
            self.coverage.add(feed, message.name)
            if raw[1] == _NOTIFICATION and feed.endswith("auction"):
                fields = message.decode(raw)
                self.auctions.append((raw[6:12].decode().strip(), fields))

    def take_report(self, member, name, fields):
        self.coverage.add(f"{member.protocol} out", name)
        if "Text" in fields:
            self.coverage.texts.add(fields["Text"])
        if name == "Order Acknowledgment":
            self.order_ids.append(fields["OrderID"])
        elif name == "Quote Update Acknowledgment":
            self.quote_ids.update(each["OrderID"] for each in fields["Quotes"] if each["OrderID"])
        elif "ExecID" in fields:
            self.exec_ids.append(fields["ExecID"])
        if name in ("Order Acknowledgment", "Order Modified"):
            if order := member.asked.pop(fields["ClOrdID"], None):
                member.live.pop(order.get("OrigClOrdID"), None)
                member.live[fields["ClOrdID"]] = order
        elif name in ("Order Cancelled", "Cancel Rejected") or (
            name == "Order Execution" and not fields["LeavesQty"]
        ):
            member.live.pop(fields["ClOrdID"], None)
