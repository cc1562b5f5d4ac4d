"""What has been accepted, but Cboe would have refused."""

from collections.abc import Mapping

from gateways.control.answers import Objection, Warnings
from gateways.control.bodies import ApiError
from gateways.control.context import Context
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/warnings", "What strict would have refused, oldest first")
async def warnings(context: Context, query: Mapping[str, str]) -> Warnings:
    after, limit = _count(query, "after", 0), _count(query, "limit", 1000)
    found = [
        Objection(port.name, port.listener, each.text, each.source, each.cure, count)
        for (port, each), count in context.gateway.objections.accepted.items()
    ]
    return Warnings(found[after : after + limit], len(found) > after + limit)


def _count(query: Mapping[str, str], name: str, default: int) -> int:
    text = query.get(name, str(default))
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise ApiError(f"{name} must be a whole number, from 0 to 999999999")
    return int(text)
