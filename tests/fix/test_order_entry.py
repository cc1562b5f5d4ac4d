"""Expected values are from the tables of Cboe's FIX specification 2.8.7."""

import json
from random import Random

import pytest

from strikebook.commands.decode import decode
from tests.support.fix import LEGS, Fix, order, pick, sides, stamp
from tests.support.wire import venue_text

OSI = {55: "XYZ", 200: "202703", 205: "19", 201: "1", 202: "50"}


def member(exchange, **keys):
    return Fix(exchange, port="order", **keys)


@pytest.mark.parametrize("edition", ["2019", "2026"])
def test_an_orders_life_against_a_boe_member(venue, edition):
    exchange = venue(edition=edition)
    ours, theirs = member(exchange), exchange.login("BBBB")
    given = OSI | {11: "a", 1: "ACCT", 115: "AAAZ", 116: "DESK", 439: 551, 440: "MM1"}
    [ack] = ours.ask("D", order("buy", "10.0", "1.05", given))
    fill = theirs.order("sell", 4, "1.05")[1]
    reports = [ack, *ours.drain()]
    reports += ours.ask("G", {11: "b", 41: "a", 38: 8, 44: "1.04"})
    reports += ours.ask("F", {11: "c", 37: ack[37]})
    assert pick(reports, 150, 39, 11, 41, 38, 44, 32, 31, 151, 14, 6) == [
        ("0", "0", "a", None, "10", "1.05", "0", "0.00", "10", "0", "0.00"),
        ("1", "1", "a", None, "10", "1.05", "4", "1.05", "6", "4", "1.05"),
        ("5", "5", "b", "a", "8", "1.04", "0", "0.00", "4", "4", "1.05"),
        ("4", "4", "c", "b", "8", "1.04", "0", "0.00", "0", "4", "1.05"),
    ]
    assert set(pick(reports, 37, 55, 200, 205, 201, 202, 1, 128, 129, 439, 440, 50)) == {
        (ack[37], "XYZ", "202703", "19", "1", "50.00", "ACCT", "AAAZ", "DESK", "551", "MM1", "TEST")
    }
    assert (int(reports[1][17], 36), reports[1][9730], reports[1][337]) == (
        fill["ExecID"],
        "A",
        "BBBB",
    )
    assert (reports[3][58][:3], len({each[17] for each in reports})) == ("U: ", 4)


@pytest.mark.parametrize(
    ("tags", "code", "reason"),
    [
        ({55: "NOPE"}, "Y", "1"),
        ({38: 25_001}, "M", "3"),
        ({11: "live"}, "D", "6"),
        ({11: "~own"}, "Z", "0"),
        ({11: "x" * 21}, "Z", "0"),
        ({1: "A\x02B"}, "Z", "0"),
        ({38: "1.5"}, "Z", "0"),
        ({38: "-1"}, "Z", "0"),
        ({44: "1.00001"}, "Z", "0"),
        ({47: None}, "Z", "0"),
        ({115: "BBBB"}, "A", "0"),
        ({55: "XYZC60"}, "c", "0"),
    ],
)
def test_a_reject_has_a_letter_and_a_reason(venue, tags, code, reason):
    ours = member(venue())
    ours.ask("D", order("buy", 1, "1.00", {11: "live"}))
    [reject] = ours.ask("D", order("buy", 1, "1.00", tags))
    assert (reject[150], reject[37], reject[58][:3], reject[103]) == (
        "8",
        "NONE",
        f"{code}: ",
        reason,
    )


def test_cancels_and_replaces_that_are_refused(venue):
    ours = member(venue())
    [ack] = ours.ask("D", order("buy", 5, "1.00", {11: "a"}))
    answers = ours.ask("F", {11: "x", 41: "none"})
    answers += ours.ask("G", {11: "y", 41: "a", 38: 5, 44: "1.001"})
    answers += ours.ask("G", {11: "z", 41: "a", 38: 99_999, 44: "1.01", 9619: "Y"})
    assert pick(answers, 35, 11, 41, 37, 39, 434, 102) == [
        ("9", "x", "none", "NONE", "8", "1", "1"),
        ("9", "y", "a", ack[37], "0", "2", "2"),
        ("9", "z", "a", ack[37], "0", "2", "2"),
        ("8", "a", None, ack[37], "4", None, None),
    ]


@pytest.mark.parametrize("legs", [LEGS, LEGS[::-1]])
@pytest.mark.parametrize("is_reversed", [False, True])
def test_the_long_form_trades_each_leg_on_its_own_side(venue, legs, is_reversed):
    exchange = venue()
    ours, theirs = member(exchange), exchange.login("BBBB")
    theirs.strategy((1, "XYZC50"), (-1, "XYZC55"))
    for symbol, bid, offer in (("XYZC50", "1.90", "2.00"), ("XYZC55", "1.50", "1.60")):
        theirs.order("buy", 9, bid, Symbol=symbol), theirs.order("sell", 9, offer, Symbol=symbol)
    legs = [leg | {624: "12"[(leg[624] == "1") == is_reversed]} for leg in legs]
    terms = {55: None, 54: None, 77: None, 59: "3", 555: legs}
    _, package, *fills = ours.ask("AB", order("buy", 2, "-0.30" if is_reversed else "0.50", terms))
    assert pick([package], 150, 442, 167, 527) == [("2", "3", "MLEG", package[17])]
    assert sorted(pick(fills, 55, 654, 77, 54, 31, 32, 442)) == [
        ("XYZC50", "low", "O", *(("2", "1.90") if is_reversed else ("1", "2.00")), "2", "2"),
        ("XYZC55", "high", "C", *(("1", "1.60") if is_reversed else ("2", "1.50")), "2", "2"),
    ]


def test_a_strategy_is_defined_and_traded_in_the_short_form(venue):
    ours = member(venue())
    [made] = ours.ask("c", {11: "s", 167: "MLEG", 555: LEGS})
    [again] = ours.ask("c", {11: "t", 555: LEGS[::-1]})
    [refused] = ours.ask("c", {11: "u", 555: LEGS[:1]})
    assert pick([made, refused], 35, 11, 323) == [("d", "s", "1"), ("d", "u", "5")]
    assert again[323] == "2"
    legs = [{654: "a", 564: "O"}, {654: "b", 564: "O"}]
    [ack] = ours.ask(
        "AB", order("sell", 1, "0.10", {55: made[55], 77: None, 555: legs, 9303: "BL"})
    )
    assert pick([ack], 150, 55, 54, 44) == [("0", made[55], "2", "0.10")]


def test_a_cross_has_a_report_for_each_party(venue):
    exchange = venue()
    ours, cross = member(exchange), {548: "x", 549: "1", 550: "1", 552: sides(), 55: "XYZC50"}
    acks = ours.ask("s", cross | {38: 10, 44: "1.05"})
    exchange.advance(ms=1000)
    assert pick(acks, 150, 11, 548, 54, 38) == [
        ("0", "agency", "x", "1", "10"),
        ("0", "c1", "x", "2", "6"),
        ("0", "c2", "x", "2", "4"),
    ]
    done = [each for each in ours.drain() if each[150] == "2"]
    assert sorted(pick(done, 11, 14, 9730, 9370)) == [
        (name, size, "Cb", acks[0][9370])
        for name, size in (("agency", "10"), ("c1", "6"), ("c2", "4"))
    ]
    assert pick(ours.ask("s", cross | {38: 11, 44: "1.05"}), 150, 11, 54) == [("8", "agency", "1")]
    ours.ask("s", cross | {38: 10, 44: "1.05"})
    assert ours.ask("s", cross | {38: 10, 44: "1.05", 97: "Y"}) == []
    exchange.call("POST", "/v1/halt", underlying="XYZ")
    assert sorted(pick(ours.drain(), 150, 11)) == [("4", "agency"), ("4", "c1"), ("4", "c2")]


def test_a_crosss_quantity_may_be_in_its_sides(venue):
    own = [{54: side, 11: side, 38: 10, 47: kind, 77: "O"} for side, kind in ("1C", "2F")]
    cross = {548: "x", 549: "1", 550: "1", 552: own, 55: "XYZC50", 44: "1.05"}
    assert pick(member(venue()).ask("s", cross), 150, 38) == [("0", "10")] * 2


def test_a_multileg_cross_in_the_long_form(venue):
    exchange = venue()
    ours, maker = member(exchange), exchange.login("BBBB")
    for symbol, bid, offer in (("XYZC50", "1.90", "2.00"), ("XYZC55", "1.50", "1.60")):
        maker.order("buy", 9, bid, Symbol=symbol), maker.order("sell", 9, offer, Symbol=symbol)
    ours.ask("As", {548: "x", 549: "1", 38: 10, 44: "0.40", 552: sides(), 555: LEGS})
    exchange.advance(ms=1000)
    legs = [each for each in ours.drain() if (each[11], each[442]) == ("agency", "2")]
    assert set(pick(legs, 55, 54)) == {("XYZC50", "1"), ("XYZC55", "2")}


def test_mass_cancels_and_purges_across_protocols(venue):
    exchange = venue()
    ours, purge = member(exchange), Fix(exchange, port="purge")
    for group in (1, 2, 2, 3):
        ours.ask("D", order("buy", 1, "1.00", {7699: group}))
    answers = purge.ask("F", {7700: "FA", 7695: "p", 115: "AAAA", 7698: [{7699: 2}]})
    assert pick(answers + ours.drain(), 150, 7695, 7696) == [("M", "p", "2"), ("P", "p", "2")]
    assert pick(ours.ask("F", {11: "m", 7700: "AB", 7695: "n"}), 150, 7696) == [
        *[("4", None)] * 2,
        ("M", "2"),
    ]
    assert pick(purge.ask("F", {7700: "?", 7695: "q"}), 35, 39, 434, 102, 7695) == [
        ("9", "8", "1", "2", "q")
    ]
    assert pick(purge.ask("D", order("buy", 1, "1.00")), 35, 372, 380) == [("j", "D", "3")]


@pytest.mark.parametrize(
    ("tags", "refusal"),
    [
        (lambda: {43: "Y", 122: stamp()}, ("8", None, "0")),
        (lambda: {52: stamp(-5)}, ("8", None, "8")),
        (lambda: {5000: "x"}, ("3", "0", None)),
        (lambda: {112: "x"}, ("3", "2", None)),
    ],
)
def test_what_only_strict_refuses(venue, tags, refusal):
    strict, lenient = venue(strict=True), venue()
    assert pick(member(strict).ask("D", order("buy", 1, "1.00", tags())), 35, 373, 103) == [refusal]
    assert pick(member(lenient).ask("D", order("buy", 1, "1.00", tags())), 150) == [("0",)]
    assert len(lenient.call("GET", "/v1/warnings")["warnings"]) == 1


def test_an_order_after_a_gap_waits_and_is_entered_once(venue):
    ours = member(venue())
    ours.send("D", order("buy", 1, "1.00", {34: 3, 11: "a"}))
    assert pick([ours.receive()], 35, 7, 16) == [("2", "2", "0")]
    ours.send("4", {34: 2, 43: "Y", 123: "Y", 36: 3})
    ours.send("D", order("buy", 1, "1.00", {34: 3, 43: "Y", 11: "a"}))
    ours.sequence = 4
    assert pick(ours.ask("D", order("buy", 1, "1.00", {97: "Y", 11: "a"})), 150, 11) == [("0", "a")]


def test_reports_keep_their_order_after_a_reset(venue):
    exchange = venue()
    ours, seller = member(exchange), exchange.login("BBBB")
    ours.ask("D", order("buy", 200, "1.00", {11: "a"}))
    ours.send("5"), ours.receive()
    for _ in range(130):
        seller.order("sell", 1, "1.00")
    ours = member(exchange, logon=None)
    logon = ours.frame("A", {108: 30, 554: "SECRET", 141: "Y"})
    ours.socket.sendall(logon + ours.frame("F", {11: "x", 41: "a"}))
    reports = [ours.receive() for _ in range(132)][1:]
    assert [int(each[151]) for each in reports] == [*range(199, 69, -1), 0]


def test_ids_of_cancels_and_reports_across_the_days_end(venue):
    exchange = venue(edition="2019")
    ours = member(exchange)
    acks = [ours.ask("D", order("buy", 1, "1.00", {11: name, 59: "1"}))[0] for name in "ab"]
    assert pick(ours.ask("F", {11: "b", 41: "a"}), 35, 102) == [("9", "2")]
    assert pick(
        ours.ask("G", {11: "c", 41: "a", 38: 2, 44: "1.00", 115: "AAAZ", 9619: "Y"}), 35
    ) == [("9",)]
    assert len(ours.ask("F", {11: "x", 41: "b"}) + ours.ask("F", {11: "x", 41: "b", 97: "Y"})) == 1
    exchange.advance(to="2027-03-01T17:45:00")
    [cancelled] = member(exchange).ask("F", {11: "x", 41: "a", 97: "Y"})
    assert (cancelled[150], cancelled[17] != acks[0][17]) == ("4", True)


def test_a_market_maker_may_leave_out_every_position_effect(venue):
    legs = [
        {654: "a", 600: "XYZC50", 623: 1, 624: "2"},
        {654: "b", 600: "XYZ", 608: "E", 623: 100, 624: "1"},
    ]
    tags = {55: None, 54: None, 77: None, 47: "M", 440: "MM1", 555: legs}
    assert pick(member(venue()).ask("AB", order("buy", 1, "48.00", tags)), 150) == [("0",)]


def test_a_restart_cancels_on_disconnect_and_resends(venue, tmp_path):
    first = venue(data=tmp_path, cancel_on_disconnect="day")
    ours = member(first)
    ours.ask("D", order("buy", 1, "1.00", {11: "day"}))
    ours.ask("D", order("buy", 2, "1.01", {11: "gtc", 59: "1", 116: "DESK"}))
    first.stop()
    again = venue(data=tmp_path, cancel_on_disconnect="day")
    again.login("BBBB").order("sell", 5, "1.00")
    ours = member(again, sequence=ours.sequence)
    reports = [each for each in ours.ask("2", {7: 1, 16: 0}) if each[35] == "8"]
    assert pick(reports, 150, 11, 43, 129) == [
        ("0", "day", "Y", None),
        ("0", "gtc", "Y", "DESK"),
        ("4", "day", "Y", None),
        ("2", "gtc", "Y", "DESK"),
    ]


def test_limits_faults_sessions_and_the_console(venue):
    exchange = venue(cancel_on_disconnect="all", max_open_orders=1)
    ours = member(exchange)
    exchange.call("POST", "/v1/faults", kind="split_writes", username="AAAA", bytes=64)
    answers = [ours.ask("D", order("buy", 1, "1.00"))[0] for _ in range(2)]
    assert (answers[0][150], answers[1][58][:2]) == ("0", "o:")
    assert "New Order Single" in json.dumps(exchange.call("GET", "/console/snapshot"))

    def listed():
        sessions = exchange.call("GET", "/v1/sessions")["sessions"]
        [own] = [e for e in sessions if (e["protocol"], e["port"]) == ("fix", "order")]
        return own["logged_in"], own["live_orders"]

    assert listed() == (True, 1)
    exchange.call("POST", "/v1/faults", kind="disconnect", username="AAAA")
    assert listed() == (False, 0)


def test_a_capture_is_decoded_without_its_password(venue, tmp_path, capsys):
    exchange = venue(capture=(path := tmp_path / "day.pcap"))
    ours = member(exchange)
    ours.ask("D", order("buy", 1, "1.00", {11: "mine"})), ours.ask("D", order("buy", 1, "1.01"))
    exchange.stop()
    capsys.readouterr()
    decode(path, True, orders=["mine"])
    lines = [json.loads(each) for each in capsys.readouterr().out.splitlines()]
    assert [each["message"] for each in lines if each["protocol"] == "fix"] == [
        "New Order Single",
        "Execution Report",
    ]
    assert "pitch" in {each["protocol"] for each in lines}
    assert (b"SECRET" in path.read_bytes(), b"554=******" in path.read_bytes()) == (False, True)


@pytest.mark.parametrize("edition", ["2019", "2026"])
def test_one_order_stream_gives_the_same_pitch_bytes_over_fix_and_boe(start, venue, edition):
    exchanges = venue(edition=edition), start("boe2", venue_text("boe2", edition=edition))
    feeds, random = [each.subscribe() for each in exchanges], Random(5)
    fix, boe, sent = member(exchanges[0]), exchanges[1].login(), [[], []]
    extras = [(59, "TimeInForce", "3"), (111, "MaxFloor", 2), (47, "Capacity", "C")]
    extras += [(7928, "PreventMatch", "DF"), (9303, "RoutingInst", "P"), (59, "TimeInForce", "4")]
    for number in range(400):
        name, old, draw = f"n{number}", f"n{number - random.randint(1, 9)}", random.random()
        side, size, price = (
            random.choice(["buy", "sell"]),
            random.randint(1, 9),
            f"1.1{random.randrange(6)}",
        )
        if draw < 0.6:
            tag, field, value = random.choice([*extras, *[(59, "TimeInForce", "0")] * 4])
            fix.ask("D", order(side, size, price, {11: name, tag: value}))
            boe.order(side, size, price, **{"ClOrdID": name, "Capacity": "F", field: value})
        elif draw < 0.8:
            (
                fix.ask("G", {11: name, 41: old, 38: size, 44: price}),
                boe.modify(old, name, size, price),
            )
        else:
            fix.ask("F", {11: name, 41: old}), boe.cancel(old)
        for feed, own in zip(feeds, sent, strict=True) if number % 50 == 49 else ():
            own += [each.raw for each in feed.drain(skip=("Symbol Mapping",))]
    assert (sent[0] == sent[1], len(sent[0]) > 300) == (True, True)
