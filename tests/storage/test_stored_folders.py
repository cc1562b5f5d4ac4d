"""What earlier releases stored opens, whole."""

import csv
import shutil

import pytest

from exchange.model import commands, events
from strikebook.commands.history import history
from strikebook.errors import UserError
from strikebook.storage.format1.doubts import Doubts
from tests.storage.test_journal import contents, killed
from tests.support.market import Market
from tests.support.stored import FOLDERS


def copy(name, tmp_path):
    data = shutil.copytree(FOLDERS / name / "data", tmp_path / "data")
    return data, (FOLDERS / name / "venue.toml").read_text()


@pytest.mark.parametrize("name", ["format-1", "format-2"])
def test_two_days_with_every_kind_of_record(start, tmp_path, name):
    data, venue = copy(name, tmp_path)
    for day in ("2027-03-01", "2027-03-02"):
        history(data, tmp_path / day, day)
    trades = csv.DictReader((tmp_path / "2027-03-02" / "trades.csv").read_text().splitlines())
    assert [(row["price"], row["quantity"]) for row in trades] == [("1.00", "1")]
    exchange = start("boe3", venue, data=data)
    assert exchange.book() == ([(3, "1.00")], [(2, "1.20")])
    assert exchange.book("C00001") == ([], [(4, "-0.10")])
    assert exchange.call("GET", "/v1/books/ABCC50")["status"] == "halted"
    assert exchange.login().replayed[-1].pick("ClOrdID", "LastShares") == ("gtc", 1)
    maker = exchange.login("MMAA")
    exchange.advance(ms=100)
    assert [m["LastShares"] for m in maker.exchange()] == [5, 5]
    steps = exchange.call("GET", "/v1/orders/1000000000001")["steps"]
    assert [step["time"][:10] for step in steps if step["event"] == "fill"] == [
        "2027-03-01",
        "2027-03-02",
    ]


@pytest.mark.parametrize("restarts", [0, 1])
def test_auctions_that_were_running_in_format_1_end_on_time(start, tmp_path, restarts):
    data, venue = copy("format-1-auctions", tmp_path)
    exchange = start("boe3", venue, data=data)
    for _ in range(restarts):
        exchange = start("boe3", venue, data=killed(exchange, data))
    a, b = exchange.login(), exchange.login("BBBB", dialect="boe2")
    exchange.advance(ms=59)
    assert a.exchange() + b.exchange() == []
    exchange.advance(ms=1)
    fills = [m.pick("ClOrdID", "LastShares", "LastPx") for m in a.exchange()]
    assert fills[:3] == [("sum", 4, 11_000), ("sum", 3, 11_200), ("coa", 3, 1500)]
    assert [m.pick("LastShares", "LastPx") for m in b.exchange()] == [(5, 10_000)] * 2


def test_format_1_is_converted_once_and_its_originals_are_kept(start, tmp_path):
    data, venue = copy("format-1", tmp_path)
    originals = contents(data)
    history(data, tmp_path / "before", "2027-03-01")
    with pytest.raises(UserError, match="seed of the venue"):
        start("boe3", venue.replace("seed = 7", "seed = 8"), data=data)
    assert contents(data) == originals
    start("boe3", venue, data=data).stop()
    assert contents(data / "format-1") == originals
    assert [(data / name).read_bytes()[19] for name in originals] == [2, 2]
    history(data, tmp_path / "after", "2027-03-01")
    assert contents(tmp_path / "after") == contents(tmp_path / "before")


def test_a_recorded_command_never_acts_on_what_has_taken_another_things_id():
    market = Market()
    doubts, own = Doubts(market.engine.market), market.engine.market
    market.sell(9, "1.00")
    exec_ids = []
    for different in (set(), {"fills"}):
        taker = market.buy(1, "1.00")
        exec_ids.append(taker.events(events.Filled)[0].exec_id)
        doubts.see(taker.events())
        doubts.end_batch({"BOE": 3}, different, 3)
    allowed = [doubts.allows("bust", [e], market.find_trade(e), market.now) for e in exec_ids]
    assert allowed == [True, False]
    assert doubts.dropped == [
        f"the break of execution {exec_ids[1]}, at 2027-03-01T09:45:00.000000-05:00"
    ]

    # An order that was acknowledged is now refused, and the next keeps the id that it had.
    doubts.see(market.apply(commands.NewOrder(market.ticket(1, 1, "1.005"))))
    doubts.end_batch({"BOE": 1}, {"BOE"}, 0)
    assert own.next_order_id() == taker.id + 2
