"""The console: its snapshots, and its page in headless Chromium."""

import os
import shutil
import time

import pytest
from playwright.sync_api import expect, sync_playwright

from strikebook.console import content
from tests.strikebook.test_captures import cross
from tests.support.wire import names, venue_text

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
MARKUP = "<img/src=x>"


def snapshot(exchange, query=""):
    return exchange.call("GET", f"/console/snapshot?{query}")


def trade(exchange):
    """AAAA's bid for 5 is hit for 2. Returns both members, and both order ids."""
    buyer, seller = exchange.login(), exchange.login("BBBB")
    [bid] = buyer.order("buy", 5, "1.00", ClOrdID=MARKUP)
    sale = seller.order("sell", 2, "1.00")[0]
    return buyer, seller, str(bid["OrderID"]), str(sale["OrderID"])


def test_each_message_leads_to_its_order(exchange):
    *_, bid, sale = trade(exchange)
    lines = snapshot(exchange)["tape"]
    assert [(e["where"], e["name"], e["order"]) for e in reversed(lines) if e["order"]] == [
        ("AAAA/0001 →", "New Order", bid),
        ("AAAA/0001 ←", "Order Acknowledgment", bid),
        ("BBBB/0001 →", "New Order", sale),
        ("BBBB/0001 ←", "Order Acknowledgment", sale),
        ("BBBB/0001 ←", "Order Execution", sale),
        ("AAAA/0001 ←", "Order Execution", bid),
    ]
    assert "SECRET" not in str(lines)
    feed = snapshot(exchange, "source=pitch")["tape"][:2]
    assert [(e["name"], e["order"]) for e in feed] == [
        ("Order Executed", bid),
        ("Add Order (Short)", bid),
    ]


@pytest.mark.parametrize("query", ["symbol=NONE", "underlying=%00&expiry=x&page=-1", "page=%C2%B2"])
def test_an_unknown_choice_gets_the_default(start, query):
    assert snapshot(start("boe3"), query)["book"]["symbol"] == "XYZC55"


def test_snapshots_are_throttled(start, monkeypatch):
    monkeypatch.setattr(content, "MIN_PAUSE_SECONDS", 0.2)
    exchange, started = start("boe3"), time.monotonic()
    for _ in range(3):
        snapshot(exchange)
    assert time.monotonic() - started > 0.39


@pytest.fixture
def page():
    if CHROMIUM is None:
        pytest.skip("install Chromium, or set CHROMIUM to its path, to test the console's page")
    with sync_playwright() as playwright:
        page, errors = playwright.chromium.launch(executable_path=CHROMIUM).new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda e: "//127.0.0.1:" in e.url or errors.append(e.url))
        expect.set_options(timeout=20_000)
        yield page
        assert errors == []


@pytest.fixture
def patient(start):
    """Its members need no heartbeats while the browser works."""
    return start("boe3", venue_text("boe3") + "[limits]\nsilence_s = 0\n")


def rows(page, name):
    return page.locator(f"#{name} tr")


def test_the_page_follows_the_market(page, patient):
    page.goto(patient.info["control"])
    page.get_by_role("button", name="XYZC50").click()
    expect(page.locator("#name")).to_have_text("XYZ 2027-03-19 50.00 call")
    buyer, *_ = trade(patient)
    expect(rows(page, "ladder")).to_have_text(["31.00"])
    expect(rows(page, "trades")).to_have_text(["09:45:00.00021.00AAAABBBBbust"])
    expect(page.locator("#chart circle")).to_have_count(1)
    expect(rows(page, "sessions").first).to_have_text("AAAA/0001orderboe3logged in21:21")

    page.fill("#filter", "execution aaaa/")
    expect(rows(page, "tape")).to_have_count(1)
    rows(page, "tape").click()
    expect(rows(page, "story")).to_contain_text(["buy 5 XYZC50", "shows 5", "2 of 2: pro rata"])
    expect(page.locator("#message")).to_contain_text(f"ClOrdID={MARKUP}")
    expect(page.locator("img")).to_have_count(0)

    assert names(buyer.exchange()) == ["Order Execution"]
    symbol = buyer.strategy((1, "XYZC50"), (-1, "XYZC55"))["Symbol"]
    buyer.complex("buy", 7, symbol, "0.10")
    buyer.send("New Order Cross", **cross("XYZP50"))
    expect(rows(page, "auctions")).to_contain_text(["running"])
    page.get_by_role("button", name=symbol).click()
    expect(rows(page, "ladder")).to_have_text(["70.10"])
    page.select_option("#underlying", "ABC")
    expect(page.locator("#symbol")).to_have_text("ABCC50")

    page.fill("#filter", "")
    page.check("#pause")
    buyer.order("buy", 9, "1.00", Symbol="ABCC50", ClOrdID="later")
    expect(rows(page, "ladder")).to_have_text(["91.00"])
    rows(page, "tape").first.click()
    expect(page.locator("#tape")).not_to_contain_text("later")
    page.uncheck("#pause")
    expect(page.locator("#tape")).to_contain_text("later")
    page.goto(patient.info["control"] + "/#XYZ")
    expect(page.locator("#symbol")).to_have_text("XYZC55")


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_the_puts_and_a_rejects_whole_text_fit_the_screen(page, patient, size):
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    page.goto(patient.info["control"] + "/#XYZC50")
    patient.login().order("buy", 1, "1.005")
    for place in ("#chain tr:first-child td:nth-child(14)", "#rejects .wrap", "#tape .wrap"):
        box = page.locator(place).last.bounding_box()
        assert (box["x"] + box["width"] <= size[0], box["height"] < 100) == (True, True), place


def test_the_controls(page, patient):
    def press(form, name):
        page.locator(form).get_by_role("button", name=name).click()

    page.goto(patient.info["control"] + "/#XYZC50")
    buyer, seller, *_ = trade(patient)
    press("#trades", "bust")
    expect(rows(page, "trades")).to_have_class("broken")
    assert names(seller.exchange()) == ["Trade Cancel or Correct"]
    press("#advance", "+1 min")
    expect(page.locator("#clock")).to_contain_text("09:46:00.000")

    page.fill("#away [name=bid]", "cheap")
    press("#away", "Quote")
    expect(page.locator("#notice")).to_contain_text("'cheap' is not a price")
    page.fill("#away [name=bid]", "0.90")
    press("#away", "Quote")
    expect(page.locator("#other")).to_have_text("Away: 0.90 bid, none ask")

    feed = patient.subscribe()
    press("#packets", "Inject")
    expect(page.locator("#notice")).to_have_text("The fault is set on pitch.")
    buyer.order("buy", 1, "0.50")
    buyer.order("buy", 2, "0.50")
    assert [message["Quantity"] for message in feed.drain()] == [2]

    page.select_option("#session", "BBBB/0001 order")
    press("#harm", "Inject")
    assert seller.last_words() == []
    press("#halt", "Halt")
    expect(page.locator("#status")).to_have_text("halted")
    press("#halt", "Resume")
    expect(page.locator("#status")).to_have_text("trading")


def test_the_page_shows_all_or_none_orders_and_the_stocks_quote(page, start):
    exchange = start("boe3", edition="2026")
    member = exchange.login()
    member.order("buy", 7, "1.00", ExecInst="G")
    symbol = member.strategy((-1, "XYZC50"), (100, "XYZ"))["Symbol"]
    page.goto(exchange.info["control"] + "/#XYZC50")
    expect(page.locator("#other")).to_contain_text("All or none: 7 bid at 1.00")
    page.get_by_role("button", name=symbol).click()
    expect(page.locator("#other")).to_contain_text("XYZ stock has no quote")
    exchange.call("PUT", "/v1/stocks/XYZ", bid="49.99", ask="50.0125")
    expect(page.locator("#other")).to_contain_text("XYZ stock: 49.99 bid, 50.0125 ask")
    expect(page.locator("#name")).to_have_text("-1 XYZC50 +100 XYZ")


def test_the_page_asks_for_a_token(page, start):
    exchange = start("boe3", venue_text("boe3") + '[listen]\ncontrol_token = "sesame"\n')
    assert exchange.request("GET", "/console/snapshot")[0] == 401
    page.goto(exchange.info["control"])
    page.get_by_label("Control token").fill("sesame")
    page.get_by_role("button", name="Connect").click()
    expect(page.locator("#phase")).to_have_text("trading")


def test_it_names_the_edition_and_lists_warnings(page, patient):
    page.goto(patient.info["control"])
    expect(page.locator("#edition")).to_have_text("2019 edition")
    expect(page.locator("#warnings-panel")).to_be_hidden()
    patient.login().order("buy", 1, "1.00", OpenClose="O", Account="A B")
    expect(rows(page, "warnings")).to_contain_text(["Account must have no space (BOE 2.11.101"])


def test_the_order_ticket_and_a_rejects_story(page, patient):
    page.goto(f"{patient.info['control']}/#XYZ   270319C00055000")
    expect(page.locator("#symbol")).to_have_text("XYZC55")
    page.select_option("#firm", "MMAA")
    page.locator("#ticket").get_by_label("Price").fill("1.05")
    page.get_by_role("button", name="Sell", exact=True).click()
    expect(rows(page, "ladder")).to_have_text(["1.0510"])
    patient.login().order("buy", 1, "9.00", Symbol="XYZC55", ClOrdID=MARKUP)
    expect(rows(page, "rejects")).to_contain_text(["highest price allowed is 1.55"])
    page.get_by_role("button", name="Cancel it").click()
    expect(rows(page, "story").last).to_contain_text("Cancelled by the exchange")
    page.get_by_role("button", name="Order Rejected").click()
    expect(rows(page, "story")).to_contain_text(["highest price allowed is 1.55"])
    expect(page.locator("img")).to_have_count(0)
