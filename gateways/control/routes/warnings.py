"""What has been accepted, but Cboe would have refused."""

from collections.abc import Mapping

from gateways.control.answers import Objection, Warnings
from gateways.control.context import Context
from gateways.control.queries import Query
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/warnings", "What strict would have refused, oldest first", "limit after")
async def warnings(context: Context, query: Mapping[str, str]) -> Warnings:
    found = [
        Objection(port.name, port.listener, each.text, each.source, each.cure, count)
        for (port, each), count in context.gateway.objections.accepted.items()
    ]
    return Warnings(*Query(query).counted_page(found))
