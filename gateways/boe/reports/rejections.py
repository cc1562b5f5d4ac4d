"""The reports of what the engine has refused."""

from exchange.model import events
from exchange.model.rules import Rule
from gateways.boe import codes
from gateways.boe.dialects import Dialect
from gateways.boe.reports.order_fields import order_fields
from protocol.generated.reports import Writer


def reject_text(rule: Rule, dialect: Dialect) -> str:
    """With the rule's paragraph, if there is room."""
    return repr(rule) if len(repr(rule)) <= dialect.text_size else rule.text[: dialect.text_size]


def rejected(writer: Writer, event: events.Refusal, dialect: Dialect) -> None:
    order, time, text = order_fields(event.ticket), event.time, reject_text(event.rule, dialect)
    code, why = codes.REASON_CODES[event.rule.reason], codes.SUBREASON_CODES.get(event.rule, "")
    if isinstance(event, events.ModifyRejected):
        writer.modify_rejected(order, transaction_time=time, reject_reason=code, text=text)
    elif isinstance(event, events.CancelRejected):
        writer.cancel_rejected(order, transaction_time=time, reject_reason=code, text=text)
    elif isinstance(event, events.CrossRejected):
        writer.cross_order_rejected(
            order, transaction_time=time, reject_reason=code, text=text, subreason=why
        )
    else:
        writer.order_rejected(
            order, transaction_time=time, reject_reason=code, text=text, subreason=why
        )
