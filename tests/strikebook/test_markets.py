"""Real chains, recorded days and the busy market. Cboe's own files come by STRIKEBOOK_MARKETS."""

# ruff: noqa: E501

import csv
import gzip
import io
import json
import os
import re
import subprocess
import sys
import time
import zipfile
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path
from urllib.parse import quote

import pytest

from exchange.model.calendar import format_time
from strikebook.commands.check import check
from strikebook.commands.init import init
from strikebook.demo.pricing import implied
from strikebook.errors import UserError
from strikebook.testing import Exchange
from strikebook.venue.downloads.cells import date_before
from strikebook.venue.downloads.reading import read_download
from strikebook.venue.load import load_venue
from tests.support.wire import venue_text

HALF = "Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest"
CHAIN = f"""
"Acme, Inc.",Last: 50.1,Change:  0.2
"Date: February 28, 2027 at 10:35 PM EST",Bid: 50.05,Ask: 50.15,Size: 2*3,"Volume: 1,000"
Expiration Date,Calls,{HALF},Strike,Puts,{HALF}
Fri Mar 19 2027,ACM270319C00045000,0,0,5.6,5.8,0,0,0,0,0,45.00,ACM270319P00045000,0,0,0.55,0.6,0,0,0,0,0
Fri Mar 19 2027,ACM270319C00050000,0,0,1.41,1.45,0,0,0,0,0,50.00,ACM270319P00050000,0,0,1.31,1.35,0,0,0,0,0
Fri Mar 19 2027,ACM270319C00080000,0,0,0,0.01,0,0,0,0,0,80.00,ACM270319P00080000,0,0,29.5,30.4,0,0,0,0,0
Fri Mar 19 2027,ACM1270319C00050000,0,0,9.5,9.1,0,0,0,0,0,50.00,ACM1270319P00050000,0,0,0,0,0,0,0,0,0
Fri Feb 26 2027,ACM270226C00050000,0,0,0.1,0.2,0,0,0,0,0,50.00,see note,0,0,0,0,0,0,0,0,0
"""
CALL, PUT = "ACM   270319C00050000", "ACM   270319P00045000"
DAY = """underlying_symbol,quote_datetime,root,expiration,strike,option_type,close,trade_volume,bid_size,bid,ask_size,ask,active_underlying_price
ACM,2027-03-01 10:00:00,ACM,2027-03-19,50.000,C,0.0000,0,7,1.4000,9,1.5000,50.1000
ACM,2027-03-01 10:30:00,ACM,2027-03-19,50.000,C,1.6000,12,8,1.7000,6,1.8000,50.6000
ACM,2027-03-01 11:00:00,ACM,2027-03-19,50.000,C,1.2300,3,5,1.1000,4,1.2000,49.6000
ACM,2027-03-01 11:30:00,ACM,2027-03-19,50.000,C,0.0000,0,5,2.1000,-4,1.2000,49.6000
ACM,2027-03-01 16:00:00,ACM,2027-03-19,50.000,C,1.0000,2,5,1.0000,4,1.1000,49.3000
"""


def written(folder, text, name="download.csv"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / name


def venue_for(folder, text):
    init(folder / "venue.toml", None, False, written(folder, text), [])
    return folder / "venue.toml"


def inside(exchange, symbol):
    return tuple(side[0].price if side else None for side in exchange.book(symbol))


def test_a_chain_opens_on_the_next_trading_day_with_its_own_quotes(tmp_path, capsys):
    config = venue_for(tmp_path, CHAIN)
    notes = re.findall(r"Note: (\d+) (.*) \(first: (.*)\)", capsys.readouterr().out)
    assert notes == [
        ("1", "with a quote that is crossed, which is not used", "line 8"),
        ("1", "left out, as they name no option", "line 9"),
        ("2", "listed with no quote, as the file has none", "ACM1 270319C00050000"),
        ("1", "left out, as they expired before that day", "ACM 270226C00050000"),
    ]
    assert load_venue(config).listing.classes["ACM"].ticks.name == "penny"
    with Exchange(config) as exchange:
        assert exchange.call("GET", "/v1/clock")["time"].startswith("2027-03-01T09:45")
        assert len(exchange.symbols()) == 8
        assert inside(exchange, "ACM270319C00080000") == (None, "0.01")
        assert [len(side) for side in exchange.book(CALL)] == [3, 3]
        assert exchange.buy(1, CALL, "1.50").fills == [(1, "1.45")]


def as_spreadsheet(text):
    rows = [
        [re.sub(r"(?<=\d)\.(?=\d)", ",", cell) for cell in row]
        for row in csv.reader(io.StringIO(text))
    ]
    csv.writer(out := io.StringIO(), delimiter=";").writerows(
        row + [""] * (25 - len(row)) for row in rows
    )
    return f"sep=;\r\n{out.getvalue()}".encode("utf-8-sig")


def zipped(text):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("day.csv", text)
    return out.getvalue()


@pytest.mark.parametrize("text", [CHAIN, DAY], ids=["chain", "day"])
@pytest.mark.parametrize(
    "save",
    [
        as_spreadsheet,
        zipped,
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode("utf-16"),
        lambda text: re.sub(r"2027-03-(\d\d)", r"\1/03/2027", text).replace(":00,", ","),
        lambda text: re.sub(r"2027-03-0?(\d+)", r"3/\1/27", text).replace("16:00:00", "4:00 PM"),
    ],
)
def test_a_download_saved_again_reads_the_same(tmp_path, text, save):
    again, first = (
        read_download(written(tmp_path, save(text))),
        read_download(written(tmp_path, text)),
    )
    assert (again.quotes, again.taken, again.underlyings) == (
        first.quotes,
        first.taken,
        first.underlyings,
    )


@pytest.mark.parametrize(
    "text",
    [
        "November 10, 2023 at 6:55 PM EST",
        "Nov 10 2023 @ 18:55 ET",
        "10 novembre 2023 à 18:55 UTC-5",
        "10. November 2023 um 18:55 GMT-5",
        "10 de noviembre de 2023, 18:55 GMT-5",
        "2023年11月10日 GMT-5 18:55",
        "10 ноября 2023, 18:55",
        "10/11/2023 18:55",
        "11/10/2023 18:55",
    ],
)
def test_a_browsers_date(text):
    assert date_before(text, date(2023, 11, 17)) == date(2023, 11, 10)


def test_a_date_that_cannot_be_read_gives_the_first_expiry(tmp_path, capsys):
    venue = load_venue(venue_for(tmp_path, CHAIN.replace("February 28", "Chwefror")))
    assert format_time(venue.start).startswith("2027-02-26T09:45")
    assert "date cannot be read" in capsys.readouterr().out


def test_delayed_quotes_lose_their_noise_and_are_dated_in_new_york(tmp_path):
    option = {"option": "IDXW270319P01000000", "bid": 0.15000000596, "ask": 0.2, "ask_size": 86.0}
    data = {
        "options": [option],
        "symbol": "^IDX",
        "security_type": "index",
        "current_price": 1806.1193,
    }
    venue = load_venue(
        venue_for(tmp_path, json.dumps({"timestamp": "2027-03-02 03:17:42", "data": data}))
    )
    [[quoted]] = venue.download.quotes.values()
    assert (quoted.bid, quoted.ask, quoted.ask_size, str(venue.first_day.date)) == (
        1500,
        2000,
        86,
        "2027-03-01",
    )
    assert venue.listing.classes["IDX"].european_index


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("symbol,price\nACM,50\n", "no header row is known"),
        ('{"data": {"options": [', "not whole JSON"),
        ("[]", "no data.options"),
        (gzip.compress(CHAIN.encode(), mtime=0)[:90], "cannot be unpacked"),
        (CHAIN.split("Fri")[0], "no quote that can be used"),
        (
            DAY.replace("2027-03-01", "02/03/2027").replace("2027-03-19", "04/06/2027"),
            "month or its day first",
        ),
    ],
)
def test_what_is_no_download_is_refused_and_nothing_is_written(tmp_path, text, cause):
    with pytest.raises(UserError, match=cause):
        venue_for(tmp_path, text)
    assert [each.name for each in tmp_path.iterdir()] == ["download.csv"]


def test_a_recorded_day_is_followed_and_can_be_traded_with(tmp_path):
    with Exchange(venue_for(tmp_path, DAY)) as exchange:
        assert [side[0] for side in exchange.book(CALL)] == [(7, "1.40"), (9, "1.50")]
        exchange.jump_to("10:30")
        assert [side[0] for side in exchange.book(CALL)] == [(8, "1.70"), (6, "1.80")]
        resting = exchange.buy(4, CALL, "1.50")
        exchange.jump_to("12:00")  # past a row that is crossed
        assert inside(exchange, CALL) == ("1.10", "1.20")
        assert exchange.orders(cl_ord_id=resting.cl_ord_id)[0].fills == [(4, "1.50")]
        exchange.jump_to("16:01")
        trades = [(each.size, each.price) for each in exchange.trades()]
        assert trades == [(12, "1.60"), (4, "1.50"), (3, "1.23"), (2, "1.00")]


def test_a_members_better_order_trades_besides_the_recorded_volume(tmp_path):
    with Exchange(venue_for(tmp_path, DAY)) as exchange:
        exchange.jump_to("11:01")
        exchange.buy(1, CALL, "1.15")
        exchange.jump_to("16:01")
        assert [(e.size, e.price) for e in exchange.trades()][-2:] == [(1, "1.15"), (2, "1.00")]


def test_the_makers_come_back_after_a_halt(tmp_path):
    with Exchange(venue_for(tmp_path, DAY)) as exchange:
        exchange.halt("ACM")
        exchange.advance(1000)
        assert inside(exchange, CALL) == (None, None)
        exchange.resume("ACM")
        exchange.advance(1000)
        assert inside(exchange, CALL) == ("1.40", "1.50")


def test_a_restart_pulls_a_bid_that_the_file_lacks(start, tmp_path):
    text = venue_text("boe3") + f'[background]\nmarket_file = "{written(tmp_path, CHAIN)}"\n'
    text, bidless = text + "updates_per_second = 0\n", CHAIN.replace("1.41,1.45", "0,0.05")
    start("boe3", text, data=tmp_path / "data").stop()
    written(tmp_path, bidless)
    bids, offers = start("boe3", text, data=tmp_path / "data").book(quote(CALL))
    assert (bids, offers[0][1]) == ([], "0.05")


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("4 June 4, 3:15 PM EDT", None),
        ("9. listopada 2023.", date(2023, 10, 9)),
        ("9 listopada 2023", date(2023, 11, 9)),
        ("9. lipnja 2023.", date(2023, 6, 9)),
        ("9. srpnja 2023.", date(2023, 7, 9)),
    ],
)
def test_dates_that_could_be_misread(text, day):
    assert date_before(text, date(2023, 11, 17)) == day


def test_a_recorded_day_goes_on_after_a_restart(start, tmp_path):
    text = venue_text("boe3") + f'[background]\nmarket_file = "{written(tmp_path, DAY)}"\n'
    first = start("boe3", text, data=tmp_path / "data")
    first.advance(to="2027-03-01T10:45:00")
    first.stop()
    again = start("boe3", text, data=tmp_path / "data")
    assert again.book(quote(CALL))[0][0] == (8, "1.70")
    again.advance(to="2027-03-01T11:00:00")
    assert [each["size"] for each in again.call("GET", "/v1/trades")["trades"]] == [12, 3]


def test_the_market_moves_from_the_chain_and_keeps_its_smile(tmp_path):
    with Exchange(venue_for(tmp_path, CHAIN)) as exchange:
        exchange.jump_to("2027-03-02T12:00")
        middles = [
            sum(map(float, inside(exchange, each))) / 2
            for each in (CALL, CALL.replace("C0", "P0"), PUT)
        ]
    forward, years = 50 + middles[0] - middles[1], (17 + 3 / 24) / 365
    assert abs(forward - 50.1) > 0.05
    # By Black's formula the file's prices, 18.2 days out, imply 31% at the money and 54% at 45.
    at_the_money, low = (
        implied(middles[0], forward, 50, years, False),
        implied(middles[2], forward, 45, years, True),
    )
    assert (at_the_money, low) == (pytest.approx(0.31, abs=0.015), pytest.approx(0.535, abs=0.025))


@pytest.fixture
def spy(tmp_path):
    init(config := tmp_path / "venue.toml", None, False, None, ["SPY=600", "brk.b=$480.50"])
    text = re.sub(r"= 17\d\d\d\n", "= 0\n", config.read_text()).replace("239.192.0.1", "127.0.0.1")
    return text.replace("venue-series.csv", str(tmp_path / "venue-series.csv"))


def test_a_ticker_gets_usual_strikes_and_expiries(spy, tmp_path):
    listing = load_venue(written(tmp_path, spy, "own.toml")).listing
    own = listing.by_underlying["SPY"]
    assert {each.strike // 10_000 for each in own} == set(range(500, 701, 5))
    assert {each.expiry.weekday() for each in own} <= {3, 4}
    assert (len({each.expiry for each in own}) >= 8, set(listing.by_root)) == (
        True,
        {"SPY", "BRKB"},
    )
    with pytest.raises(UserError, match="as in SPY=600"):
        init(tmp_path / "other.toml", None, False, None, ["SPY"])


def test_a_busy_market_makes_its_rate_and_repeats(start, spy):
    runs = []
    for steps in ([2000], [10, 990, 1000]):
        exchange = start("boe3", spy.replace('mode = "running"', 'mode = "manual"'))
        assert (
            exchange.call("PUT", "/v1/background", updates_per_second=2000)["updates_per_second"]
            == 2000
        )
        feed = exchange.subscribe()
        for ms in steps:
            exchange.advance(ms=ms)
        runs.append(feed.drain())
    names = Counter(each.name.split(" (")[0] for each in runs[0])
    assert 3600 < names["Modify Order"] + names["Reduce Size"] + names["Add Order"] < 4400
    assert (names["Order Executed"] > 5, names["Auction Notification"] > 0) == (True, True)
    assert [each.raw for each in runs[0]] == [each.raw for each in runs[1]]


def test_a_rate_that_is_not_reached_is_reported(start):
    exchange = start(
        "boe3", venue_text("boe3", mode="running") + "[background]\nupdates_per_second = 1000000\n"
    )
    while (pace := exchange.call("GET", "/v1/background"))["reached_per_second"] is None:
        time.sleep(0.1)
    assert (pace["is_keeping_up"], 0 < pace["reached_per_second"] < 900_000) == (False, True)
    exchange.advance(ms=60_000)
    assert exchange.login().order("buy", 1, "0.01")[0].name == "Order Acknowledgment"


def test_a_venue_with_no_traders_has_no_rate(start):
    assert start("boe3").request("PUT", "/v1/background", {"updates_per_second": 5})[0] == 409


ROWS = """Cboe Symbol,OSI Symbol,Underlying,Matching Unit,Closing Only
00000z,ZVZZT 990101C00005000,SPY,2,False
00000a,SPY   270319C00050000,SPY,1,False
00000b,SPYW  270319C00050000,SPY,1,False
"""


def with_series(folder, rows):
    return f'series_file = "{written(folder, rows, "series.csv")}"\n' + venue_text("boe3")


def test_units_go_by_root(start, tmp_path):
    exchange = start("boe3", with_series(tmp_path, ROWS), data=tmp_path / "data")
    member, feed = exchange.login(), exchange.subscribe(unit=2)
    units = [
        member.order("buy", 1, "1.00", Symbol=e)[0]["MatchingUnit"] for e in ("00000z", "00000a")
    ]
    assert (units, [each.get("Symbol") for each in feed.drain()]) == ([2, 1], ["00000z"])
    assert member.strategy((1, "00000z"), (-1, "00000a")).name.endswith("Rejected")
    exchange.login(port="purge").send("Purge Orders", MassCancelInst="AM", RiskRoot="ZVZZT")
    assert (exchange.book("00000z")[0], exchange.book("00000a")[0]) == ([], [(1, "1.00")])
    chain = exchange.call("GET", "/console/snapshot?symbol=00000a")["chain"]
    assert [row["strike"] for row in chain] == ["50.00", "50.00 SPYW"]


def test_a_series_file_needs_only_contracts_and_underlyings(tmp_path):
    def symbols(*contracts):
        rows = "OSI Symbol,Underlying\n" + "".join(f"{each},ACM\n" for each in contracts)
        listing = load_venue(written(tmp_path, with_series(tmp_path, rows), "v.toml")).listing
        return {each.osi: (each.symbol, each.unit) for each in listing.by_underlying["ACM"]}

    assert symbols(CALL)[CALL] == symbols(PUT, CALL)[CALL]
    assert re.fullmatch(r"\('[A-Za-z0-9]{6}', 1\)", str(symbols(CALL)[CALL]))


def test_a_long_listing_is_announced_whole_and_checked_in_brief(
    start, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr("strikebook.storage.recovery.LISTED_AT_ONCE", 400)
    rows = "OSI Symbol,Underlying\n" + "".join(
        f"ACM270319C{n:05d}000,ACM\n" for n in range(1, 1201)
    )
    exchange = start("boe3", with_series(tmp_path, rows))
    feed = exchange.subscribe()
    exchange.call("POST", "/v1/reset")
    assert len({each["Symbol"] for each in feed.drain() if each.name == "Trading Status"}) == 1204
    check(written(tmp_path, with_series(tmp_path, rows), "v.toml"))
    out = capsys.readouterr().out
    assert (out.startswith("1,205 series in 3 classes"), len(out.splitlines()) < 60) == (True, True)


@pytest.mark.parametrize(
    ("name", "day", "count", "ticks", "osi", "offer"),
    [
        ("amd_quotedata.csv", "2023-08-21", 1738, "penny", "AMD1240119C00075000", "110.35"),
        ("tsla_quotedata.csv", "2023-11-10", 680, "penny", "TSLA231110C00020000", "195.50"),
        ("quotedata.dat.gz", "2020-06-22", 9518, "penny_all", "SPY200622C00150000", "161.82"),
        ("rut_quotedata.json.gz", "2023-09-20", 6680, "standard", "RUT231020C01000000", "811.10"),
        (
            "intervals_2021-04-26.csv.gz",
            "2021-04-26",
            1468,
            "standard",
            "A210618C00070000",
            "68.80",
        ),
    ],
)
@pytest.mark.slow
def test_cboes_own_downloads(tmp_path, name, day, count, ticks, osi, offer):
    if not (folder := os.environ.get("STRIKEBOOK_MARKETS")):
        pytest.skip("set STRIKEBOOK_MARKETS to a folder with Cboe's downloads")
    init(config := tmp_path / "venue.toml", None, False, Path(folder, name), [])
    assert f'ticks = "{ticks}"' in config.read_text()
    with Exchange(config) as exchange:
        assert (exchange.call("GET", "/v1/clock")["time"][:10], len(exchange.symbols())) == (
            day,
            count,
        )
        info = written(tmp_path, json.dumps(exchange.info), "info.json")
        command = [
            sys.executable,
            "-m",
            "strikebook",
            "send",
            "buy",
            "1",
            osi,
            offer,
            "--info",
            info,
        ]
        fill = re.search(
            r"LastPx=(\S+)", subprocess.run(command, capture_output=True, text=True).stdout
        )
        assert Decimal(fill[1]) == Decimal(offer)
        assert exchange.call("GET", f"/console/snapshot?symbol={osi}")["book"]["last"] == offer
