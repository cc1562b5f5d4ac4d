"""The firms' own DROP feeds over UDP."""

from librt.strings import BytesWriter

from exchange.activity import Activity, Kind, Recorder
from exchange.model import events
from exchange.model.events import Liquidity
from exchange.model.members import Firm
from feeds.channel import Channel
from feeds.messages.codes import side_code
from protocol.generated import drop

_TYPES = {
    Kind.ACCEPTED: "A",
    Kind.REJECTED: "J",
    Kind.MODIFIED: "M",
    Kind.RESTATED: "R",
    Kind.CANCELLED: "C",
    Kind.DONE_FOR_DAY: "D",
    Kind.FILL: "F",
    Kind.BREAK: "B",
    Kind.CORRECTION: "K",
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
        self.activities = Recorder(set(channels))

    def publish(self, batch: list[events.Event]) -> None:
        for activity in self.activities.record(batch):
            channel = self.channels[activity.ticket.port.firm]
            _report(channel.out, activity, channel.offset(activity.time))


def _report(out: BytesWriter, activity: Activity, offset: int) -> None:
    ticket, fill = activity.ticket, activity.execution
    drop.drop_report(
        out,
        time_offset=offset,
        report_type=_TYPES[activity.kind],
        cl_ord_id=ticket.quote_id or ticket.cl_ord_id,
        orig_cl_ord_id=ticket.orig_cl_ord_id,
        order_id=activity.order_id,
        efid=ticket.terms.efid,
        symbol=ticket.series.symbol,
        side=side_code(ticket.side),
        price=ticket.price,
        order_quantity=ticket.quantity,
        leaves_quantity=activity.leaves,
        execution_id=fill.exec_id if fill else 0,
        last_quantity=fill.quantity if fill else 0,
        last_price=fill.price if fill else 0,
        liquidity=_LIQUIDITY[fill.liquidity] if fill else "",
        package_id=activity.package_id,
    )
