"""Reads recorded requests as the gateway would, to find what `strict` refuses. Nothing trades.

Whatever a request names is taken to be listed, and an order stays live until its ClOrdID is reused.
"""

from collections import Counter
from contextlib import suppress

from exchange.complex.strategies import add_strategy
from exchange.engine import Engine
from exchange.model import commands
from exchange.model.calendar import FIRST_YEAR, LAST_YEAR, SECOND, trading_day_at
from exchange.model.editions import TODAY
from exchange.model.listing import (
    LOT,
    Leg,
    Listing,
    OptionClass,
    Series,
    StockLeg,
    Strategy,
    as_osi,
)
from exchange.model.members import Port
from exchange.model.prices import DOLLAR
from gateways.boe import codes
from gateways.boe.objections import Objection
from gateways.boe.requests import strictness
from gateways.boe.requests.dispatch import command_for
from gateways.boe.requests.validation import RefusalError
from gateways.boe.session.state import Sender, Settings
from protocol.generated import requests
from protocol.wire import MalformedError, Request
from strikebook.venue.load import Venue

_YEAR = 365 * 86_400 * SECOND
_ROOT = "ANY"


class Rehearsal:
    def __init__(self, venue: Venue | None) -> None:
        self.objections: Counter[tuple[Port, Objection]] = Counter()
        self._class = OptionClass(_ROOT, edition=TODAY)
        self._legs = [
            Series(self._class, f"?{n}", f"{_ROOT}991215C{n:05d}000") for n in range(1, 18)
        ]
        self._listing = Listing([self._class], self._legs)
        self._engine = Engine(self._listing, 0, (FIRST_YEAR - 1969) * _YEAR)
        self._real = venue and venue.listing
        self._senders: dict[Port, Sender] = {}
        self._now = 0

    def check(self, settings: Settings, frame: bytes, time: int) -> str:
        """Returns what is invalid in it, if anything is."""
        self._set_clock(time)
        sender, inbound = self._sender(settings), settings.dialect.inbound
        try:
            request = settings.dialect.read(inbound.peek(frame)[1], frame)
        except MalformedError as error:
            return str(error)
        found, fault = [strictness.of_layout(sender, request)], ""
        self._list(sender, request)
        try:
            command = command_for(self._engine, sender, request, True, self._engine.day.open)
        except RefusalError as error:
            command, fault = commands.Command(), str(error) * (error.code == codes.INVALID)
        found += strictness.of_request(self._engine, sender, request, command)
        self.objections.update((sender.port, e) for e in found if e and e not in settings.waived)
        self._remember(command)
        return fault

    def _set_clock(self, time: int) -> None:
        self._now, market = time, self._engine.market
        is_sound = (FIRST_YEAR - 1969) * _YEAR < time < (LAST_YEAR - 1970) * _YEAR
        if is_sound and not market.day.open - 86_400 * SECOND < time < market.day.end:
            market.day = trading_day_at(time, TODAY.hours)

    def _sender(self, settings: Settings) -> Sender:
        if settings.port not in self._senders:
            sender = self._senders[settings.port] = Sender(settings, [1], lambda: self._now)
            sender.units = dict.fromkeys(range(1, 256))
            sender.repeats.is_recorded = True
        return self._senders[settings.port]

    def _list(self, sender: Sender, request: Request) -> None:
        efids = [sender.settings.default_efid, getattr(request, "clearing_firm", "")]
        if isinstance(
            request, (requests.NewOrder, requests.NewComplexOrder, requests.NewOrderCross)
        ):
            efids.append(request.instructions().clearing_firm)
        sender.efids = tuple({*sender.efids, *filter(None, efids)})
        if isinstance(request, requests.NewComplexOrder):
            self._list_strategy(
                request.symbol,
                [leg.leg_position_effect for leg in request.legs],
                request.instructions().capacity,
            )
        elif isinstance(request, requests.NewOrderCross) and "Multileg" in request.name:
            self._list_strategy(request.symbol, *_first_party(request))
        elif isinstance(request, (requests.NewOrder, requests.NewOrderCross)):
            self._list_series(request)
        elif isinstance(request, requests.CancelOrder):
            self._listing.by_root.setdefault(request.risk_root, self._class)

    def _list_series(self, request: requests.NewOrder | requests.NewOrderCross) -> None:
        name, date, kind = (
            request.symbol,
            request.maturity_date % 10**6,
            "CP"[request.put_or_call == "0"],
        )
        osi = (
            as_osi(f"{name}{date:06d}{kind}{request.strike_price * 1000 // DOLLAR:08d}")
            if date
            else None
        )
        real = self._real.named(osi or name) if self._real else None
        with suppress(ValueError):  # no such date
            series = Series(
                self._class, osi or name, osi or self._legs[0].osi, bool(real and real.closing_only)
            )
            self._listing.by_root.setdefault(series.root, self._class)
            self._listing.of_root(series.root).setdefault(series.osi, series)
            self._listing.series.setdefault(series.symbol, series)

    def _list_strategy(self, symbol: str, effects: list[str], capacity: str) -> None:
        """A last leg with no position, among others that have one, is stock."""
        has_stock = effects[-1:] == ["N"] and len(effects) > 1 and capacity not in ("M", "N")
        count = len(effects) - has_stock or 2
        known = self._engine.strategy(symbol)
        if known is None or len(known.legs) != count:
            legs = tuple(Leg(series, 1) for series in self._legs[:count])
            stock = StockLeg(self._listing.stocks[_ROOT], LOT) if has_stock else None
            add_strategy(self._engine.market, Strategy(symbol, legs, stock))

    def _remember(self, command: commands.Command) -> None:
        market = self._engine.market
        if isinstance(command, commands.NewOrder):
            market.admit(command.ticket, market.book(command.ticket.series))
        elif isinstance(command, commands.ModifyOrder):
            order = market.find(command.ticket.port, command.ticket.orig_cl_ord_id)
            if order is not None:
                order.modifies += 1
                market.reissue(order, command.ticket)


def _first_party(cross: requests.NewOrderCross) -> tuple[list[str], str]:
    """Its position effects and its Capacity."""
    if not cross.groups:
        return [], ""
    party, own = cross.groups[0], cross.legs[: len(cross.legs) // len(cross.groups)]
    effects = party.leg_position_effects_ext.rstrip() or party.leg_position_effects.rstrip()
    return [leg.leg_position_effect for leg in own] or list(effects), party.capacity
