"""What a symbol stands for, and whether it is trading."""

from librt.strings import BytesWriter

from exchange.model import events
from exchange.model.events import Status
from exchange.model.listing import Instrument, Series
from feeds.messages.codes import STATUSES
from protocol.generated import complex_pitch, pitch
from protocol.generated.feed_records import DefinedLeg


def define(out: BytesWriter, instrument: Instrument, at: int) -> None:
    symbol, underlying = instrument.symbol, instrument.option_class.underlying
    if isinstance(instrument, Series):
        condition = "C" if instrument.closing_only else "N"
        pitch.symbol_mapping(out, symbol, instrument.osi, condition, underlying)
    else:
        ratios = instrument.ratios().items()
        legs = tuple([DefinedLeg(leg.symbol, ratio, _security_type(leg)) for leg, ratio in ratios])
        kind = legs[-1].leg_security_type
        kind = kind.ljust(4) if instrument.option_class.edition.has_captured_filler else kind
        complex_pitch.complex_instrument_definition_expanded(
            out, at, symbol, underlying, kind, legs
        )


def _security_type(leg: Instrument) -> str:
    return "O" if isinstance(leg, Series) else "E"


def write(out: BytesWriter, event: events.InstrumentEvent, at: int) -> None:
    if not isinstance(event, events.StatusChanged):
        define(out, event.series, at)
    else:
        for code in _status_codes(event):
            pitch.trading_status(out, at, event.series.symbol, code, "")


def changes_state(event: events.BookEvent) -> bool:
    return isinstance(event, events.StatusChanged) and _status_codes(event) != ""


def _status_codes(event: events.StatusChanged) -> str:
    if event.series.legs and event.status is Status.OPENING:
        return ""  # which has no code there
    if event.series.option_class.edition.shows_queuing_in_halts:
        if event.status is Status.HALTED:  # orders queue from the start of it
            return STATUSES[Status.HALTED] + STATUSES[Status.QUEUING]
        if event.status is Status.QUEUING and event.was_halted:
            return ""
    return STATUSES[event.status]
