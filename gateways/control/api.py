"""The control API's routes. A call that changes the market is a command like any other."""

import asyncio
from collections.abc import Callable
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from prometheus_client import CONTENT_TYPE_LATEST

from exchange.model import commands
from exchange.model.calendar import LAST_YEAR, MILLISECOND, SECOND, format_time, to_nanoseconds
from exchange.model.listing import Series
from exchange.model.members import Firm, Port
from exchange.model.prices import format_price
from exchange.model.tickets import BUY, SELL
from exchange.sequencer import Sequencer
from gateways.control import bodies, risk
from gateways.control.access import Access
from gateways.control.bodies import ApiError
from gateways.control.metrics import Metrics
from gateways.control.stories import Stories

MAX_BODY_BYTES = 64 * 1024
MAX_ADVANCE_DAYS = 1100  # every day on the way is played through


_ACCESS = web.AppKey("access", Access)


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        request.app[_ACCESS].check(request)
        return await handler(request)
    except ApiError as error:
        return web.json_response({"error": str(error)}, status=error.status)
    except web.HTTPClientError as error:
        text = f"{request.method} {request.path}: {error.reason}"
        return web.json_response({"error": text}, status=error.status)


class ControlApi:
    def __init__(
        self, info: dict[str, Any], firms: dict[str, Firm], ports: list[Port], access: Access
    ) -> None:
        self._info = info
        self._firms = firms
        self._ports = ports
        self.app = web.Application(middlewares=[_errors_as_json], client_max_size=MAX_BODY_BYTES)
        self.app[_ACCESS] = access
        self.app.add_routes(
            [
                web.get("/healthz", self._health),
                web.get("/metrics", self._scrape),
                web.get("/v1/info", self._addresses),
                web.get("/v1/clock", self._clock),
                web.post("/v1/clock/advance", self._advance),
                web.get("/v1/books/{symbol}", self._book),
                web.get("/v1/strategies", self._strategies),
                web.get("/v1/orders/{order_id}", self._story),
                web.put("/v1/away/{symbol}", self._away_quote),
                web.post("/v1/away/{symbol}/trades", self._away_sale),
                web.post("/v1/halt", self._halt),
                web.post("/v1/resume", self._resume),
                web.put("/v1/luld/{underlying}", self._luld),
                web.post("/v1/trades/{exec_id}/bust", self._bust),
                web.get("/v1/risk/{firm}", self._risk),
                web.put("/v1/risk/{firm}", self._set_risk),
                web.post("/v1/risk/{firm}/reset", self._reset_risk),
            ]
        )

    def attach(
        self,
        sequencer: Sequencer,
        stories: Stories,
        metrics: Metrics,
        after_advance: Callable[[], None],
    ) -> None:
        """Points it at an exchange: at start-up, and after each reset."""
        self._sequencer = sequencer
        self._engine = sequencer.engine
        self._stories = stories
        self._metrics = metrics
        self._after_advance = after_advance

    async def _health(self, request: web.Request) -> web.Response:
        return web.json_response({"status": "ok"})

    async def _scrape(self, request: web.Request) -> web.Response:
        return web.Response(
            body=self._metrics.render(), headers={"Content-Type": CONTENT_TYPE_LATEST}
        )

    async def _addresses(self, request: web.Request) -> web.Response:
        return web.json_response(self._info)

    async def _clock(self, request: web.Request) -> web.Response:
        clock = self._sequencer.clock
        mode = "running" if clock.running else "manual"
        return web.json_response({"time": format_time(clock.now()), "mode": mode})

    async def _advance(self, request: web.Request) -> web.Response:
        body, now = await bodies.read(request, bodies.Advance), self._sequencer.clock.now()
        if body.ms is not None and body.to is None:
            moment = now + body.ms * MILLISECOND
        elif body.to is not None and body.ms is None:
            if body.to.year > LAST_YEAR:
                raise ApiError(f"the clock cannot pass the year {LAST_YEAR}")
            moment = to_nanoseconds(body.to)
        else:
            raise ApiError('give either "ms" or "to"')
        if moment < now:
            raise ApiError(f"the clock cannot go back: it is {format_time(now)}")
        if moment - now > MAX_ADVANCE_DAYS * 86_400 * SECOND:
            raise ApiError(f"the clock advances at most {MAX_ADVANCE_DAYS} days in one call")
        self._sequencer.advance_to(moment)
        self._after_advance()
        await self.write_out()
        return await self._clock(request)

    async def _book(self, request: web.Request) -> web.Response:
        symbol = request.match_info["symbol"]
        series = self._engine.strategy(symbol) or self._series(symbol)

        def levels(side: int) -> list[dict[str, Any]]:
            depth = self._engine.depth(series, side)
            return [{"price": format_price(price), "size": size} for price, size in depth]

        book = {"status": self._engine.status(series), "bids": levels(BUY), "asks": levels(SELL)}
        return web.json_response(book)

    async def _strategies(self, request: web.Request) -> web.Response:
        def price(net: int | None) -> str | None:
            return None if net is None else format_price(net)

        strategies = [
            {
                "symbol": strategy.symbol,
                "legs": [{"symbol": e.series.symbol, "ratio": e.ratio} for e in strategy.legs],
                "sbbo": dict(
                    zip(("bid", "ask"), map(price, self._engine.sbbo(strategy)), strict=True)
                ),
            }
            for strategy in self._engine.strategies()
        ]
        return web.json_response({"strategies": strategies})

    async def _story(self, request: web.Request) -> web.Response:
        order_id = _number(request, "order_id")
        story = self._stories.tell(order_id)
        if story is None:
            raise ApiError(f"order {order_id} is unknown, or ended too long ago", 404)
        return web.json_response(story)

    async def _away_quote(self, request: web.Request) -> web.Response:
        series = self._series(request.match_info["symbol"])
        body = await bodies.read(request, bodies.Away)
        bid = bodies.quote_side("bid", body.bid, body.bid_size)
        ask = bodies.quote_side("ask", body.ask, body.ask_size)
        return await self._submit(commands.AwayQuote(series, body.venue, *bid, *ask))

    async def _away_sale(self, request: web.Request) -> web.Response:
        series = self._series(request.match_info["symbol"])
        body = await bodies.read(request, bodies.Sale)
        price = bodies.price("price", body.price)
        if not price:
            raise ApiError("price must be above zero")
        return await self._submit(commands.AwaySale(series, price, body.size))

    async def _halt(self, request: web.Request) -> web.Response:
        return await self._submit(commands.Halt(await self._targets(request)))

    async def _resume(self, request: web.Request) -> web.Response:
        return await self._submit(commands.Resume(await self._targets(request)))

    async def _luld(self, request: web.Request) -> web.Response:
        underlying = request.match_info["underlying"]
        self._class(underlying)
        body = await bodies.read(request, bodies.LuldState)
        return await self._submit(commands.SetLuld(underlying, body.state))

    async def _bust(self, request: web.Request) -> web.Response:
        exec_id = _number(request, "exec_id")
        if not self._engine.executions(exec_id):
            raise ApiError(f"execution {exec_id} is not one of today's, or is already broken", 404)
        return await self._submit(commands.BustTrade(exec_id))

    async def _risk(self, request: web.Request) -> web.Response:
        return web.json_response(risk.describe(self._engine.risk(self._firm(request))))

    async def _set_risk(self, request: web.Request) -> web.Response:
        firm, body = self._firm(request), await bodies.read(request, risk.RiskLimits)
        try:
            limits = risk.read_limits(body.limits, [p.name for p in self._ports if p.firm is firm])
        except ValueError as error:
            raise ApiError(str(error)) from None
        return await self._submit(commands.SetRiskLimits(firm, limits))

    async def _reset_risk(self, request: web.Request) -> web.Response:
        return await self._submit(commands.ClearRisk(self._firm(request)))

    def _firm(self, request: web.Request) -> Firm:
        name = request.match_info["firm"]
        if name not in self._firms:
            raise ApiError(f"firm {name!r} is not defined", 404)
        return self._firms[name]

    async def _targets(self, request: web.Request) -> list[Series]:
        body = await bodies.read(request, bodies.Target)
        if body.symbol is not None and body.underlying is None:
            return [self._series(body.symbol)]
        if body.underlying is not None and body.symbol is None:
            return self._class(body.underlying)
        raise ApiError('give either "underlying" or "symbol"')

    def _series(self, symbol: str) -> Series:
        if symbol not in self._engine.listing.series:
            raise ApiError(f"symbol {symbol!r} is not listed", 404)
        return self._engine.listing.series[symbol]

    def _class(self, underlying: str) -> list[Series]:
        if underlying not in self._engine.listing.by_underlying:
            raise ApiError(f"underlying {underlying!r} is not listed", 404)
        return self._engine.listing.by_underlying[underlying]

    async def _submit(self, command: commands.Command) -> web.Response:
        self._sequencer.submit(command)
        await self.write_out()
        return web.json_response({})

    async def write_out(self) -> None:
        self._sequencer.flush()
        if self._sequencer.has_failed:
            raise ApiError("the exchange has stopped, and this call was not kept: see its log", 503)
        await asyncio.sleep(0)  # uvloop hands queued writes to the kernel between iterations


def _number(request: web.Request, name: str) -> int:
    text = request.match_info[name]
    if not (text.isascii() and text.isdigit() and len(text) <= 20):
        raise ApiError(f"{name} must be a decimal number")
    return int(text)
