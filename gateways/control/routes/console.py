"""The web console. Only `/` is public: the rest may change with the page."""

from collections.abc import Mapping

from aiohttp import web

from gateways.control.context import Context
from gateways.control.route import Routes

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
routes = Routes()


def _add_file(path: str, summary: str, name: str, kind: str, is_public: bool = False) -> None:
    # The files hold no data, and the page must load to ask for a token.
    @routes.add("GET", path, summary, media_type=kind, needs_token=False, is_public=is_public)
    async def file(context: Context) -> web.Response:
        body = context.host.console_file(name)
        return web.Response(body=body, content_type=kind, charset="utf-8", headers=_HEADERS)


_add_file("/", "The web console", "index.html", "text/html", is_public=True)
_add_file("/console/style.css", "The console's style", "style.css", "text/css")
for _name in ("main.js", "dom.js", "market.js", "chart.js", "tape.js", "controls.js"):
    _add_file(f"/console/{_name}", "One of the console's scripts", _name, "text/javascript")


@routes.add(
    "GET",
    "/console/snapshot",
    "What the page shows",
    media_type="application/json",
    is_public=False,
)
async def snapshot(context: Context, query: Mapping[str, str]) -> web.Response:
    body = await context.host.console_snapshot(query)
    return web.Response(body=body, content_type="application/json", headers=_HEADERS)
