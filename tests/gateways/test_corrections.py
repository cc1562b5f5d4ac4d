"""Trade corrections: BOE's Trade Cancel or Correct, DROP, the store and the last sale."""

import csv

import pytest

from strikebook.commands.history import history
from tests.support.fix import Fix, pick
from tests.support.wire import names

FIGURES = "LastShares", "LastPx", "CorrectedSize", "CorrectedPrice"


def trade(member, size=5, price="1.00"):
    member.order("sell", size, price)
    return member.order("buy", size, price)[1]["ExecID"]


def amend(exchange, exec_id, **body):
    exchange.call("POST", f"/v1/trades/{exec_id}/{'correct' if body else 'bust'}", **body)


def test_a_trade_is_corrected_twice_and_then_broken(either):
    member, seller, drop = either.login(), either.login("BBBB"), Fix(either)
    seller.order("sell", 5, "1.00")
    ack, fill = member.order("buy", 9, "1.00", TimeInForce="1")
    exec_id, top = fill["ExecID"], either.subscribe(feed="top")
    amend(either, exec_id, price="1.05")
    amend(either, exec_id, size=3)
    assert top.drain() == []
    amend(either, exec_id)
    expected = [(5, 10_000, 5, 10_500), (5, 10_500, 3, 10_500), (3, 10_500, 0, 0)]
    for reports in (member.exchange(), seller.exchange()[1:]):
        assert [m.pick(*FIGURES) for m in reports] == expected
        assert {(m.name, m["ExecRefID"]) for m in reports} == {("Trade Cancel or Correct", exec_id)}
    first, *later = drop.drain()
    if either.server.venue.file.edition == "2026":
        assert pick(later, 20, 19, 32, 31, 6655, 9620) == [
            ("2", first[17], "5", "1.00", "5", "1.05"),
            ("2", later[0][17], "5", "1.05", "3", "1.05"),
            ("1", later[1][17], "3", "1.05", None, None),
        ]
    else:
        assert pick(later, 20, 19, 32, 31, 14, 6, 151) == [
            ("2", first[17], "5", "1.05", "5", "1.05", "4"),
            ("2", first[17], "3", "1.05", "3", "1.05", "4"),
            ("1", first[17], "3", "1.05", "0", "0.00", "4"),
        ]
    assert [m.pick("Quantity", "Price", "Total Volume") for m in top.drain()] == [(5, 10_000, 0)]
    assert either.book()[0] == [(4, "1.00")]
    step = either.call("GET", f"/v1/orders/{ack['OrderID']}")["steps"][-2]
    assert step["text"] == "The trade was corrected: from 5 at 1.05 to 3 at 1.05"


def test_a_live_orders_totals_follow(start):
    exchange = start("boe2")
    member = exchange.login()
    member.order("buy", 9, "1.00")
    amend(
        exchange, exchange.login("BBBB").order("sell", 5, "1.00")[1]["ExecID"], size=1, price="0.50"
    )
    exchange.login("MMAA").order("sell", 1, "1.00")
    assert member.exchange()[-1].pick("CumQty", "AvgPx", "LeavesQty") == (2, 7500, 3)


@pytest.mark.parametrize("is_latest", [True, False])
def test_a_re_opening_goes_by_the_corrected_last_sale(start, is_latest):
    exchange = start("boe3")
    member = exchange.login()
    first, later = trade(member), None if is_latest else trade(member, price="1.20")
    amend(exchange, first, price="1.10")
    if later:
        amend(exchange, later)
    exchange.call("POST", "/v1/halt", symbol="XYZC50")
    member.order("buy", 1, "1.40")
    member.order("sell", 1, "0.90")
    exchange.call("POST", "/v1/resume", symbol="XYZC50")
    assert member.exchange()[-1]["LastPx"] == 11_000


def test_a_package_is_corrected_leg_by_leg(exchange):
    member = exchange.login()
    symbol = member.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
    member.complex("buy", 2, symbol, "1.00")
    package, leg, _ = member.complex("sell", 2, symbol, "1.00")[-3:]
    status, answer = exchange.request(
        "POST", f"/v1/trades/{package['ExecID']}/correct", {"size": 1}
    )
    assert (status, "correct its legs" in answer["error"]) == (400, True)
    amend(exchange, leg["ExecID"], price="9.00")
    amend(exchange, package["ExecID"])
    reports = member.exchange()
    assert names(reports) == ["Trade Cancel or Correct"] * 6
    assert [m.pick(*FIGURES) for m in reports[1:3]] == [
        (2, leg["LastPx"], 2, 90_000),
        (2, 90_000, 0, 0),
    ]


def test_bad_corrections_name_their_cause(start):
    exchange = start("boe3")
    exec_id = trade(exchange.login())
    for body, complaint in [
        ({}, '"price", "size" or both'),
        ({"size": 0}, "size"),
        ({"size": 6}, "above the 5 that traded"),
        ({"price": "0"}, "bust it"),
        ({"price": "1.005"}, "whole number of cents"),
        ({"price": "1.00", "size": 5}, "already has"),
    ]:
        status, answer = exchange.request("POST", f"/v1/trades/{exec_id}/correct", body)
        assert (status, complaint in answer["error"]) == (400, True)
    amend(exchange, exec_id)
    assert exchange.request("POST", f"/v1/trades/{exec_id}/correct", {"size": 1})[0] == 404


def test_it_outlasts_a_restart_and_is_in_the_history(start, dialect, tmp_path):
    exchange = start(dialect, data=tmp_path / "data")
    exec_id = trade(exchange.login())
    amend(exchange, exec_id, size=2)
    exchange.stop()
    exchange = start(dialect, data=tmp_path / "data")
    assert exchange.call("GET", "/console/snapshot?symbol=XYZC50")["book"]["trades"][0]["size"] == 2
    amend(exchange, exec_id)
    assert [m.pick(*FIGURES) for m in exchange.login().replayed[-3:-1]] == [
        (5, 10_000, 2, 10_000),
        (2, 10_000, 0, 0),
    ]
    exchange.stop()
    history(tmp_path / "data", tmp_path / "out", None)
    rows = csv.DictReader((tmp_path / "out/trades.csv").read_text().splitlines())
    assert [(row["event"], row["quantity"]) for row in rows] == [
        ("trade", "5"),
        ("correction", "2"),
        ("break", "2"),
    ]
