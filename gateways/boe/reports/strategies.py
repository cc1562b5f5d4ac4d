"""The answers to a New Complex Instrument."""

from exchange.model import events
from gateways.boe import codes
from gateways.boe.dialects import Dialect
from gateways.boe.reports.order_fields import cfi_code, date_number
from gateways.boe.reports.rejections import reject_text
from protocol.generated.records import ReportedLeg
from protocol.generated.reports import Writer


def accepted(
    writer: Writer, event: events.StrategyAccepted, dialect: Dialect, unit: int, sequence: int
) -> None:
    request, strategy = event.request, event.strategy
    legs = [
        ReportedLeg(
            symbol=leg.series.root if leg.series in request.named_by_osi else leg.series.symbol,
            maturity_date=date_number(leg.series.expiry),
            strike_price=leg.series.strike,
            cfi_code=dialect.any_option_code or cfi_code(leg.series),
            ratio_qty=abs(leg.ratio),
            side=codes.side_code(leg.side),
        )
        for leg in strategy.legs
    ]
    if (stock_leg := strategy.stock_leg) is not None:
        stock, shares, side = (
            stock_leg.stock,
            abs(stock_leg.shares),
            codes.side_code(stock_leg.side),
        )
        legs.append(
            ReportedLeg(symbol=stock.symbol, cfi_code=cfi_code(stock), ratio_qty=shares, side=side)
        )
    is_reordered = [leg.series for leg in request.legs] != [leg.series for leg in strategy.legs]
    writer.new_complex_instrument_accepted(
        matching_unit=unit,
        sequence_number=sequence,
        transaction_time=event.time,
        cl_ord_id=request.cl_ord_id,
        symbol=strategy.symbol,
        revised_legs="2" if is_reordered or not request.stock_is_last else "1",
        no_of_securities=event.created,
        legs=tuple(legs),
    )


def rejected(writer: Writer, event: events.StrategyRejected, dialect: Dialect) -> None:
    writer.new_complex_instrument_rejected(
        transaction_time=event.time,
        cl_ord_id=event.request.cl_ord_id,
        no_of_securities=event.created,
        reject_reason=codes.REASON_CODES[event.rule.reason],
        text=reject_text(event.rule, dialect),
    )
