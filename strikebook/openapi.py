"""The control API, described in OpenAPI 3.1. The tests hold it to the routes and their answers."""

import re
from typing import Any, Literal, NamedTuple

import msgspec

from exchange.model.events import Status
from gateways.control import bodies
from gateways.control.bodies import Body
from gateways.control.risk import RiskLimit, RiskLimits
from strikebook.faults.kinds import Fault


class Done(Body):
    pass


class Error(Body):
    error: str


class Health(Body):
    status: Literal["ok"]


class Feed(Body):
    feed: str
    live: str
    unit: int | None = None
    firm: str | None = None
    gap: str | None = None
    live_b: str | None = None
    gap_b: str | None = None
    gap_proxy: str | None = None
    spin: str | None = None


class Info(Body):
    order: str
    bulk: str
    purge: str
    drop: str
    control: str
    feeds: list[Feed]


class Clock(Body):
    time: str
    mode: Literal["manual", "running"]


class Level(Body):
    price: str
    size: int


class Book(Body):
    status: Status
    bids: list[Level]
    asks: list[Level]


class Leg(Body):
    symbol: str
    ratio: int


class Sbbo(Body):
    bid: str | None
    ask: str | None


class Strategy(Body):
    symbol: str
    legs: list[Leg]
    sbbo: Sbbo


class Strategies(Body):
    strategies: list[Strategy]


class Step(Body):
    time: str
    event: str
    rule: str
    text: str


class Story(Body):
    steps: list[Step]
    omitted_steps: int


class Trip(Body):
    underlying: str | None
    session: str | None
    limit: RiskLimit


class Lockout(Body):
    efid: str
    underlying: str | None
    custom_group: int | None


class Risk(Body):
    limits: list[RiskLimit]
    trips: list[Trip]
    lockouts: list[Lockout]


class Call(NamedTuple):
    summary: str
    body: Any = None
    answer: Any = Done  # a type, or the media type of an answer that is not JSON


CALLS = {
    "GET /": Call("The web console", answer="text/html"),
    "GET /healthz": Call("Readiness. It needs no token", answer=Health),
    "GET /metrics": Call("Prometheus metrics", answer="text/plain"),
    "GET /v1/openapi.json": Call("This description", answer=dict[str, Any]),
    "GET /v1/info": Call("Every address, as in the info file", answer=Info),
    "GET /v1/clock": Call("The exchange's time", answer=Clock),
    "POST /v1/clock/advance": Call("Move the clock, by ms or to a time", bodies.Advance, Clock),
    "GET /v1/books/{symbol}": Call("Displayed size by price, best first", answer=Book),
    "GET /v1/strategies": Call("Every strategy, with its legs and SBBO", answer=Strategies),
    "GET /v1/orders/{order_id}": Call("What happened to an order, and why", answer=Story),
    "PUT /v1/away/{symbol}": Call("Replace an away venue's quote", bodies.Away),
    "POST /v1/away/{symbol}/trades": Call("Report a last sale elsewhere", bodies.Sale),
    "POST /v1/halt": Call("Halt an underlying or a symbol", bodies.Target),
    "POST /v1/resume": Call("End a halt", bodies.Target),
    "PUT /v1/luld/{underlying}": Call("Set the Limit Up-Limit Down state", bodies.LuldState),
    "POST /v1/trades/{exec_id}/bust": Call("Break one of today's trades"),
    "GET /v1/risk/{firm}": Call("A firm's limits, trips and lockouts", answer=Risk),
    "PUT /v1/risk/{firm}": Call("Replace a firm's limits", RiskLimits),
    "POST /v1/risk/{firm}/reset": Call("Clear a firm's counts, trips and lockouts"),
    "POST /v1/faults": Call("Inject a fault, or clear them all", Fault),
    "POST /v1/reset": Call("Go back to the state at start-up"),
}


def describe() -> dict[str, Any]:
    used = [kind for call in CALLS.values() for kind in (call.body, call.answer)]
    kinds = [Error, *(kind for kind in used if kind and not isinstance(kind, str))]
    schemas, components = msgspec.json.schema_components(
        kinds, ref_template="#/components/schemas/{name}"
    )

    def content(kind: Any) -> dict[str, Any]:
        if isinstance(kind, str):
            return {"content": {kind: {"schema": {"type": "string"}}}}
        return {"content": {"application/json": {"schema": schemas[kinds.index(kind)]}}}

    paths: dict[str, Any] = {}
    for route, call in CALLS.items():
        method, path = route.lower().split()
        operation = paths.setdefault(path, {})[method] = {
            "operationId": "_".join(re.findall(r"\w+", route.lower().replace("/v1", ""))),
            "summary": call.summary,
            "parameters": [
                {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
                for name in re.findall(r"{(\w+)}", path)
            ],
            "responses": {
                "200": {"description": "Done", **content(call.answer)},
                "default": {"description": "Refused", **content(Error)},
            },
        }
        if call.body:
            operation["requestBody"] = {"required": True, **content(call.body)}
    description = {
        "openapi": "3.1.0",
        "info": {
            "title": "Strikebook control API",
            "version": "1",
            "description": "Prices are decimal strings, and ids in paths are decimal.",
        },
        "security": [{}, {"token": []}],
        "paths": paths,
        "components": {
            "schemas": components,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
    # Python's anchors mean nothing in JSON Schema's patterns.
    text = msgspec.json.encode(description).replace(rb"\\A", b"^").replace(rb"\\Z", b"$")
    return msgspec.json.decode(text, type=dict[str, Any])
