"""Serves the declared routes: checks access, gathers a handler's arguments, writes its answer."""

import asyncio
from contextlib import nullcontext
from functools import partial
from typing import Any

import msgspec
from aiohttp import web
from aiohttp.typedefs import Handler

from exchange.model.members import Firm, Port
from gateways.control import bodies, openapi
from gateways.control.access import Access
from gateways.control.answers import Error
from gateways.control.bodies import ApiError
from gateways.control.callers import Caller
from gateways.control.context import Context, Host
from gateways.control.route import Route
from gateways.control.routes import ROUTES

MAX_BODY_BYTES = 64 * 1024
_OPEN_PATHS = {route.path for route in ROUTES if not route.needs_token}


class ControlApi:
    def __init__(
        self,
        host: Host,
        info: dict[str, Any],
        firms: dict[str, Firm],
        ports: list[Port],
        access: Access,
    ) -> None:
        self.context = Context(host, info, firms, ports, partial(openapi.describe, ROUTES))
        self._access = access
        self._one_change = asyncio.Lock()  # a clock advance takes many turns, and stays whole
        self._routes: dict[Handler, Route] = {partial(self._dispatch, e): e for e in ROUTES}
        self.app = web.Application(middlewares=[self._guard], client_max_size=MAX_BODY_BYTES)
        self.app.add_routes(
            web.route(route.method, route.path, handler) for handler, route in self._routes.items()
        )

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        route = self._routes.get(request.match_info.handler)  # none for a 404 or 405
        needs_token = route.needs_token if route else request.path not in _OPEN_PATHS
        try:
            self._access.check(request, needs_token)
            return await handler(request)
        except ApiError as error:
            return _json(Error(str(error)), error.status)
        except web.HTTPClientError as error:
            return _json(Error(f"{request.method} {request.path}: {error.reason}"), error.status)

    async def _dispatch(self, route: Route, request: web.Request) -> web.Response:
        """The path is checked before the body is read.

        What members have already sent comes first, so that runs repeat.
        """
        arguments = {
            name: lookup(self.context, request.match_info[name])
            for name, lookup in route.lookups.items()
        }
        if route.takes_query:
            arguments["query"] = request.query
        if route.query_names and (unknown := request.query.keys() - route.query_names):
            raise ApiError(f"unknown query {min(unknown)!r}: use {', '.join(route.query_names)}")
        if route.body:
            arguments["body"] = await bodies.read(request, route.body)
        caller = request.transport and request.transport.get_protocol()
        with caller.calling() if isinstance(caller, Caller) else nullcontext():
            async with nullcontext() if route.method == "GET" else self._one_change:
                if route.waits_for_members:
                    await self.context.host.apply_received()
                answer = await route.handler(self.context, **arguments)
        return answer if isinstance(answer, web.Response) else _json(answer)


def _json(answer: object, status: int = 200) -> web.Response:
    # Not msgspec's encoder, so that answers are spaced as the manual shows them.
    return web.json_response(msgspec.to_builtins(answer), status=status)
