"""The members' sessions."""

from collections.abc import Mapping

from gateways.control.answers import Session, Sessions
from gateways.control.context import Context
from gateways.control.lookups import find_firm
from gateways.control.queries import Query
from gateways.control.route import Routes

routes = Routes()


@routes.add("GET", "/v1/sessions", "Every session, without its password", "firm limit after")
async def sessions(context: Context, query: Mapping[str, str]) -> Sessions:
    asked = Query(query)
    firm = asked.text("firm") and find_firm(context, asked.text("firm")).id
    found = [
        Session(
            firm=each.port.firm.id,
            port=each.settings.listener,
            protocol=each.dialect.name,
            username=each.settings.username,
            sub_id=each.settings.sub_id,
            unit=each.settings.unit or None,
            logged_in=each.outbox is not None,
            last_received=each.last_received,
            live_orders=context.engine.count_orders(each.port),
        )
        for each in context.gateway.sessions
    ]
    found += [
        Session(
            firm=each.login.port.firm.id,
            port=each.login.port.listener,
            protocol="fix",
            username=each.login.username,
            sub_id=each.login.sub_id,
            logged_in=each in context.fix.live,
            last_received=each.expected - 1,
            live_orders=context.engine.count_orders(each.login.port) if each.sender else None,
        )
        for each in context.fix.sessions.values()
    ]
    return Sessions(*asked.counted_page([each for each in found if firm in ("", each.firm)]))
