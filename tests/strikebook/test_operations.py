"""What an operator relies on: the API's description, the metrics, and the files in deploy/."""

import json
import re
from pathlib import Path

import msgspec

from gateways.control.answers import Error
from gateways.control.routes import ROUTES
from tests.feeds.test_recovery import Link
from tests.support.wire import venue_text

DEPLOY = Path(__file__).parents[2] / "deploy"
LIMIT = {"scope": "class", "trigger": "count", "limit": 1}
BODIES = {
    "PUT /v1/background": {"updates_per_second": 0},
    "POST /v1/orders": {"firm": "MMAA", "side": "buy", "quantity": 1, "symbol": "XYZC55"},
    "POST /v1/clock/advance": {"ms": 1},
    "PUT /v1/away/{symbol}": {"venue": "CBOE", "bid": "0.50", "bid_size": 1},
    "POST /v1/away/{symbol}/trades": {"price": "1.05", "size": 5},
    "PUT /v1/stocks/{underlying}": {"bid": "49.99", "ask": "50.01"},
    "POST /v1/halt": {"symbol": "XYZC50"},
    "POST /v1/resume": {"underlying": "XYZ"},
    "PUT /v1/luld/{underlying}": {"state": "limit"},
    "PUT /v1/risk/{firm}": {"limits": [LIMIT]},
    "POST /v1/trades/{exec_id}/correct": {"price": "1.01"},
    "POST /v1/faults": {"kind": "drop_packets", "feed": "top"},
}


def test_the_description_has_every_route_and_no_other(start):
    exchange = start("boe3")
    paths = exchange.call("GET", "/v1/openapi.json")["paths"]
    routes = exchange.server._api.app.router.routes()
    served = {(each.method, each.resource.canonical) for each in routes if each.method != "HEAD"}
    public = {route for route in served if not route[1].startswith("/console/")}
    assert {(method.upper(), path) for path in paths for method in paths[path]} == public
    manual = (DEPLOY.parent / "docs/control-api.md").read_text()
    assert [route for route in public if "`{} {}`".format(*route) not in manual] == []


def test_every_route_takes_and_gives_what_is_described(start):
    text = venue_text("boe3", firm="drop_feed = true", feeds="b_line = true")
    exchange = start("boe3", text + "[background]\nmakers = []\n")
    exchange.call("PUT", "/v1/risk/AAAA", limits=[LIMIT])
    member = exchange.login()
    member.strategy((1, "XYZC50"), (-1, "XYZC55"))
    [ack] = exchange.login("BBBB").order("buy", 5, "1.00")
    _, fill = member.order("sell", 2, "1.00")
    names = {"symbol": "XYZC50", "underlying": "XYZ", "firm": "AAAA"}
    names |= {"order_id": ack["OrderID"], "exec_id": fill["ExecID"]}
    calls = {f"{each.method} {each.path}": each for each in ROUTES if each.is_public}
    assert set(BODIES) == {route for route, call in calls.items() if call.body}
    for route, call in sorted(calls.items(), key=lambda e: not re.search("correct|DELETE", e[0])):
        method, path = route.format(**names).split()
        answer = exchange.call(method, path, **BODIES.get(route, {}))
        msgspec.convert(answer, str if isinstance(call.answer, str) else call.answer)
        if call.body:
            msgspec.convert(BODIES[route], call.body)
            status, refusal = exchange.request(method, path, {"unknown": 1})
            assert (status, bool(msgspec.convert(refusal, Error).error)) == (400, True)


def test_metrics_count_by_bounded_labels(start, dialect, tmp_path):
    exchange = start(dialect, data=tmp_path)
    member = exchange.login()
    for number in range(3):
        member.order("buy", 1, "1.00", Symbol=f"NO{number}")
    member.order("buy", 1, "1.00", ClOrdID="same")
    member.order("buy", 1, "1.00", ClOrdID="same")
    assert Link(exchange, "gap_proxy").gap(9999, 1) == "O"
    text = exchange.call("GET", "/metrics")
    values = dict(line.rsplit(" ", 1) for line in text.splitlines() if line[0] != "#")
    assert {k: v for k, v in values.items() if "rejects" in k or "gap_requests" in k} == {
        'strikebook_rejects_total{message="Order Rejected",reason="Y"}': "3.0",
        'strikebook_rejects_total{message="Order Rejected",reason="D"}': "1.0",
        'strikebook_rejects_total{message="Cancel Rejected",reason="O"}': "5.0",  # the marks
        'strikebook_gap_requests_total{feed="pitch",status="O"}': "1.0",
    }
    assert values['strikebook_responses_total{message="Order Acknowledgment"}'] == "1.0"
    assert values['strikebook_latency_seconds_bucket{le="+Inf"}'] == "6.0"  # with the login
    assert float(values["strikebook_journal_write_seconds_count"]) >= 6

    panels = json.loads((DEPLOY / "grafana/dashboard.json").read_text())["panels"]
    used = set(re.findall(r"strikebook_(?!process)\w+", str(panels)))
    assert used <= {name.partition("{")[0] for name in values}
    manual = (DEPLOY.parent / "docs/operations.md").read_text()
    families = re.findall(r"# TYPE strikebook_(?!process)(\w+)", text)
    assert [name for name in families if f"`{name}`" not in manual] == []
