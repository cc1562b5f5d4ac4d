"""Orders: their stories, and entering and cancelling them for any firm."""

from collections.abc import Mapping
from typing import get_args

from exchange.model.commands import ExchangeCancel
from gateways.control import answers, bodies, stories
from gateways.control.bodies import ApiError
from gateways.control.context import Context, reading
from gateways.control.lookups import OrderId, find_firm, find_instrument
from gateways.control.orders import Filter, Finder, Teller
from gateways.control.queries import Query
from gateways.control.route import Routes

_FILTERS = "firm session cl_ord_id symbol status kind limit after"
routes = Routes()


@routes.add("GET", "/v1/orders", "Today's orders and quotes, rejected ones too", _FILTERS)
async def orders(context: Context, query: Mapping[str, str]) -> answers.Orders:
    asked = Query(query)
    wanted = Filter(
        asked.text("firm") and find_firm(context, asked.text("firm")).id,
        asked.text("session"),
        asked.text("cl_ord_id"),
        asked.text("symbol") and find_instrument(context, asked.text("symbol")).symbol,
        asked.choice("status", get_args(answers.OrderStatus)),
        asked.choice("kind", get_args(answers.OrderKind)),
    )
    await context.sift(finder := Finder(wanted, asked.text("after"), asked.limit))
    entries, more, last = asked.page(finder.entries(), lambda entry: entry.cursor)
    await context.sift(teller := Teller(entries, context.past))
    return answers.Orders(teller.orders(wanted), more, last)


@routes.add("POST", "/v1/orders", "Enter an order, a response or a cross, for any firm")
async def enter(context: Context, body: bodies.Order) -> answers.Order:
    firm = find_firm(context, body.firm)
    context.sequencer.catch_up()
    context.sequencer.flush()
    start = context.past.place()
    try:
        session, cl_ord_id = context.desk.enter(firm, body)
    finally:
        await context.write_out()
    wanted = Filter(session=session, cl_ord_id=cl_ord_id)
    await context.sift(finder := Finder(wanted, "", 1, start))
    if not (entries := finder.entries()):
        raise ApiError("the day ended as the order was entered: see GET /v1/orders", 409)
    await context.sift(teller := Teller(entries[:1], context.past, start))
    return teller.orders(Filter())[0]


@routes.add("GET", "/v1/orders/{order_id}", "What happened to an order, and why")
async def story(context: Context, order_id: OrderId) -> answers.Story:
    with reading():
        told = await stories.tell(context.past, order_id)
    if not told.steps:
        raise ApiError(f"order {order_id} is unknown, or ended too long ago", 404)
    return told


@routes.add("DELETE", "/v1/orders/{order_id}", "Cancel any order or quote, as the exchange")
async def cancel(context: Context, order_id: OrderId) -> answers.Order:
    context.sequencer.catch_up()
    ticket = context.engine.live_ticket(order_id)
    if ticket is None:
        await context.write_out()
        raise ApiError(f"order {order_id} is unknown, or no longer live", 404)
    if rule := context.engine.why_not_cancel(ticket):
        await context.write_out()
        raise ApiError(f"order {order_id} cannot be cancelled: {rule!r}", 409)
    context.sequencer.follow(ExchangeCancel(ticket))
    await context.sift(teller := Teller.of_order(order_id, context.past))
    return teller.orders(Filter())[0]
