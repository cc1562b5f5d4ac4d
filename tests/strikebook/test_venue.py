"""The venue file and the series file."""

from pathlib import Path

import pytest

from exchange.model.calendar import trading_day_at
from strikebook.commands.check import notices
from strikebook.errors import UserError
from strikebook.venue.load import build_venue, load_venue
from tests.support.market import at

SMALL = """
[[classes]]
underlying = "XYZ"
series = [{ symbol = "XYZC50", osi = "XYZ   270319C00050000" }]
[[firms]]
id = "MMAA"
[[sessions]]
firm = "MMAA"
username = "MMAA"
"""
EVERY_KEY = """
seed = 7
[clock]
mode = "manual"
start = 2027-03-01T09:45:00
[listen]
host = "127.0.0.1"
order = 0
bulk = 0
purge = 0
drop = 0
control = 0
[feeds]
address = "239.192.0.1"
base_port = 0
interface = "127.0.0.1"
ttl = 0
[[classes]]
underlying = "XYZ"
unit = 1
ticks = "penny"
rulebook = "arca"
primary_market_maker = "MMAA"
priority_quotes = true
european_index = true
bam_ms = 100
coa_ms = 500
sum_ms = 100
drill_through_ms = 1500
drill_through = ["0.29", "0.57", "0.58", "1.13", "1.14", "1.15", "4.35"]
series = [{ symbol = "XYZC50", osi = "XYZ270319P00004350", previous_close = "4.35" }]
[[firms]]
id = "MMAA"
efids = ["MMAA", "MMAB"]
appointments = ["XYZ"]
drop_feed = true
risk = [{ scope = "class", trigger = "volume", limit = 100, window_ms = 1000 }]
""" + "".join(
    f"""
[[sessions]]
firm = "MMAA"
port = "{port}"
protocol = "boe3"
username = "MMAA"
sub_id = "0001"
password = "SECRET"
cancel_on_disconnect = "day"
cancel_on_halt = "none"
default_mtp = "NF"
unit = 1
"""
    for port in ("order", "bulk", "purge", "drop", "feed")
)
CSV = """Cboe Symbol,OSI Symbol,Underlying,Matching Unit,Closing Only
00aB3x,ABC   270319C00050000,ABC,2,False
00Ab3x,ABC1  270319P00012500,ABC,2,True
"""


def build(text):
    return build_venue(text, "venue.toml", Path())


def test_a_small_venue_starts_open_with_the_specs_defaults():
    venue = build(SMALL)
    [session], day = venue.sessions, trading_day_at(venue.start)
    assert day.open < venue.start < day.close
    assert (session.rate_limit, session.max_order_size, session.default_efid) == (
        5000,
        25_000,
        "MMAA",
    )
    assert (session.port.cancel_on_disconnect, session.port.cancel_on_halt) == ("all", "all")


def test_every_key():
    venue = build(EVERY_KEY)
    series, protections = venue.listing.series["XYZC50"], venue.listing.classes["XYZ"].protections
    assert (series.osi, series.strike, series.previous_close) == (
        "XYZ   270319P00004350",
        43_500,
        43_500,
    )
    assert protections.drill_through.amounts == [2900, 5700, 5800, 11_300, 11_400, 11_500, 43_500]
    assert (venue.start, protections.drill_through_ms) == (at("09:45"), 1500)
    assert [(s.listener, s.rate_limit) for s in venue.sessions] == [
        ("order", 5000),
        ("bulk", 0),
        ("purge", 5000),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seed = 7", "sede = 7", "unknown key 'sede': did you mean 'seed'?"),
        ("seed = 7", "seed = ", "not valid TOML: Invalid value (at line 2"),
        ("bam_ms", "bam_millis", "classes[0]: unknown key 'bam_millis': did you mean 'bam_ms'?"),
        ("previous_close", "previous", "classes[0].series[0]: unknown key 'previous'"),
        ('username = "MMAA"', "", "sessions[0]: the key 'username' is required"),
        (
            '"penny"',
            '"nickel"',
            "classes[0].ticks: must be one of 'penny', 'penny_all', 'standard'",
        ),
        (
            "bam_ms = 100",
            "bam_ms = 99",
            "classes[0].bam_ms: must be a whole number from 100 to 1000",
        ),
        ("coa_ms = 500", "coa_ms = 100", "classes[0].coa_ms: must be from 500 to 1000"),
        ("_ms = 1500", "_ms = 3001", "drill_through_ms: must be a whole number from 1 to 3000"),
        (
            '"0.29"',
            "0.29",
            'classes[0].drill_through[0]: must be a price in quotes, such as "1.05"',
        ),
        (
            'sub_id = "0001"',
            "sub_id = 1",
            "sessions[0].sub_id: must be one to four letters or digits",
        ),
        ("T09:45:00", "", "clock.start: must be a date and time"),
        ("2027-03-01", "1027-03-01", "clock.start: must be in the years"),
        ("P00004350", "X00004350", "is not an OSI symbol"),
        ("XYZ270319", "XYZ271319", "has no valid expiry"),
        (
            'firm = "MMAA"',
            'firm = "MMAX"',
            "sessions[0].firm: 'MMAX' is not defined: did you mean 'MMAA'?",
        ),
        (
            'maker = "MMAA"',
            'maker = "Q"',
            "primary_market_maker: 'Q' is not defined: use one of MMAA",
        ),
        ('["XYZ"]', '["XYY"]', "firms[0].appointments: 'XYY' is not defined"),
        ('port = "bulk"', 'port = "order"', "sessions[1]: MMAA/0001 is defined twice"),
        ('"boe3"', '"boe2"', "sessions[0].unit: only BOE v3"),
        ("unit = 1", "unit = 2", "sessions[0].unit: no class is on unit 1"),
        ('"NF"', '"N"', "default_mtp: must be a PreventMatch"),
        ('"SECRET"', '"SECRETSECRET"', "password: must be up to ten"),
        ('"239.192.0.1"', '"239.192"', "feeds.address: must be an IPv4 address"),
        ("base_port = 0", "base_port = 65530", "feeds.base_port: must be at most 65503"),
        ("order = 0\nbulk = 0", "order = 9\nbulk = 9", "listen.bulk: 9 is also listen.order"),
    ],
)
def test_errors_name_the_file_the_key_and_the_cure(old, new, message):
    with pytest.raises(UserError) as caught:
        build(EVERY_KEY.replace(old, new, 1))
    assert str(caught.value).startswith("venue.toml: ")
    assert message in str(caught.value)
    assert "SECRET" not in str(caught.value)


def test_a_bulk_ports_default_mtp_is_bounded_by_the_rule():
    with pytest.raises(UserError, match=r"sessions\[1\].default_mtp"):
        build(EVERY_KEY.replace('"NF"', '"DF"'))


def listed(tmp_path, text, encoding="utf-8", extra=""):
    (tmp_path / "listed.csv").write_bytes(text.encode(encoding))
    (tmp_path / "venue.toml").write_bytes(
        f'series_file = "listed.csv"\nclock.start = 2027-03-01T09:45:00{SMALL}{extra}'.encode(
            encoding
        )
    )
    series = list(load_venue(tmp_path / "venue.toml").listing.series.values())[1:]
    return [(s.symbol, s.osi, s.unit, s.closing_only, s.option_class.ticks.name) for s in series]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CSV, "utf-8"),
        (CSV, "utf-8-sig"),
        (CSV.replace("\n", "\r\n"), "utf-16"),
        (CSV.replace(",", ";"), "utf-8"),
        (CSV.replace(",2,", ",2.00E+00,"), "utf-8"),
        ("Cboe Symbol Reference Data\n" + CSV, "utf-8"),
        ("Listed séries\n\n" + CSV.replace("\n", "\n,,,,\n"), "cp1252"),
        (
            CSV.replace("True", "TRUE")
            .replace("Cboe Symbol", "CBOE SYMBOL")
            .replace("ABC   ", "ABC"),
            "utf-8",
        ),
        ("\n".join(",".join(reversed(line.split(","))) for line in CSV.splitlines()), "utf-8"),
    ],
)
def test_series_files_as_people_save_them(tmp_path, text, encoding):
    assert listed(tmp_path, text, encoding, '[[classes]]\nunderlying="ABC"\nticks="standard"') == [
        ("00aB3x", "ABC   270319C00050000", 2, False, "standard"),
        ("00Ab3x", "ABC1  270319P00012500", 2, True, "standard"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("00Ab3x", "1.20E+05", "line 3: '1.20E\\+05' is not a Cboe symbol"),
        ("00Ab3x", "1234", "line 3: '1234' is not a Cboe symbol"),
        ("00Ab3x", "00aB3x", "line 3: '00aB3x' is listed twice"),
        ("1  270319P00012500,ABC,2", "270319P00012500,ABC,3", "line 3: ABC is already on unit 2"),
        ("ABC,2,True", "abc,2,True", "line 3: Underlying 'abc' is written 'ABC' elsewhere"),
        ("ABC,2,True", "ABC.,2,True", "line 3: Underlying 'ABC.' must be a ticker"),
        ("True", "maybe", "line 3: Closing Only 'maybe'"),
        ("Underlying", "Stock", "line 1: the header needs one 'Underlying' column"),
    ],
)
def test_series_file_errors_name_the_row(tmp_path, old, new, message):
    with pytest.raises(UserError, match=message):
        listed(tmp_path, CSV.replace(old, new))


def test_expired_series_are_skipped_with_a_count(tmp_path):
    old = "00aB3x,ABC   200117C00050000,ABC,2,False\n00old2,OLD   200117C00050000,OLD,1,False\n"
    assert [each[0] for each in listed(tmp_path, CSV + old)] == ["00aB3x", "00Ab3x"]
    [notice] = notices(load_venue(tmp_path / "venue.toml"))
    assert notice.startswith("skipped 2 expired series")


@pytest.mark.parametrize("quote", ['"', "'", '"""'])
def test_a_boolean_may_be_in_any_case(quote):
    [session] = build(f"{SMALL}# it's\ndisabled = TRUE\npassword = {quote}a=True{quote}").sessions
    assert (session.disabled, session.password) == (True, "a=True")
