"""The service itself: its health, metrics, description and addresses."""

from typing import Any

import msgspec
from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST

from gateways.control.answers import Health, Info
from gateways.control.context import Context
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/healthz", "Readiness. It needs no token", needs_token=False)
async def health(context: Context) -> Health:
    return Health("ok")


@routes.add("GET", "/metrics", "Prometheus metrics", media_type="text/plain")
async def metrics(context: Context) -> web.Response:
    body = context.metrics.render()
    return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE_LATEST})


@routes.add("GET", "/v1/openapi.json", "This description")
async def description(context: Context) -> dict[str, Any]:
    return context.describe()


@routes.add("GET", "/v1/info", "Every address, as in the info file")
async def info(context: Context) -> Info:
    return msgspec.convert(context.info, Info)
