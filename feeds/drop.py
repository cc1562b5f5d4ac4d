"""The firms' own DROP feeds over UDP."""

from exchange.activity import Activity, Kind, Recorder
from exchange.model import events
from exchange.model.events import Liquidity
from exchange.model.members import Firm
from exchange.model.tickets import BUY
from feeds.channel import Channel
from protocol import drop

_TYPES = {
    Kind.ACCEPTED: "A",
    Kind.REJECTED: "J",
    Kind.MODIFIED: "M",
    Kind.RESTATED: "R",
    Kind.CANCELLED: "C",
    Kind.DONE_FOR_DAY: "D",
    Kind.FILL: "F",
    Kind.BREAK: "B",
}
_LIQUIDITY = {
    Liquidity.ADDED: "A",
    Liquidity.REMOVED: "R",
    Liquidity.ROUTED: "X",
    Liquidity.AUCTION: "C",
}


class DropFeeds:
    def __init__(self, channels: dict[Firm, Channel]) -> None:
        self.channels = channels
        self._recorder = Recorder(set(channels))

    def publish(self, batch: list[events.Event]) -> None:
        for activity in self._recorder.record(batch):
            channel = self.channels[activity.ticket.port.firm]
            offset = channel.offset(activity.time)
            channel.messages.append(_report(activity, offset))


def _report(activity: Activity, offset: int) -> bytes:
    ticket, fill = activity.ticket, activity.execution
    traded = fill and (fill.exec_id, fill.quantity, fill.price, _LIQUIDITY[fill.liquidity])
    return drop.REPORT.plain.pack(
        offset,
        _TYPES[activity.kind],
        ticket.quote_id or ticket.cl_ord_id,
        ticket.orig_cl_ord_id,
        activity.order_id,
        ticket.terms.efid,
        ticket.series.symbol,
        "B" if ticket.side == BUY else "S",
        ticket.price,
        ticket.quantity,
        activity.leaves,
        *(traded or (0, 0, 0, "")),
        activity.package_id,
    )
