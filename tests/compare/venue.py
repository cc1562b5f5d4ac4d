"""The venue that both exchanges run."""

import json
from dataclasses import dataclass

HOST = "127.0.0.1"
PASSWORD = "SECRET"
CENT = 100
UNITS = (1, 2)
RECOVERABLE = ("pitch", "top", "complex_pitch", "complex_top")
FIX_USERS = {"AAAA": "all", "MMAA": "all", "BBBB": "fills"}
DROP_FEEDS = ("AAAA", "MMAA")
LINES = [
    *((feed, unit, n) for feed in RECOVERABLE for unit in UNITS for n in ("gap", "gap_b")),
    *(
        (feed, unit, name)
        for feed in (*RECOVERABLE, "auction", "complex_auction")
        for unit in UNITS
        for name in ("live", "live_b")
    ),
    *(("drop", firm, "live") for firm in DROP_FEEDS),
]
CLASSES = {
    "XYZ": {"unit": 1, "primary_market_maker": "MMAA", "priority_quotes": True},
    "ABC": {"unit": 2, "rulebook": "arca"},
    "QRS": {"unit": 2, "ticks": "standard", "bam_ms": 500},
}
RISK = [
    {"scope": "class", "trigger": "count", "limit": 12, "window_ms": 2000},
    {"scope": "firm", "trigger": "volume", "limit": 200_000},
    {"scope": "class", "trigger": "percent", "limit": 900, "window_ms": 1000, "session": "*"},
    {"scope": "firm", "trigger": "notional", "limit": 5_000_000, "window_ms": 5000},
]
FIRMS = {
    "AAAA": {},
    "BBBB": {"drop_to": ["AAAA"], "risk": RISK[:2], "max_complex_size": 100_000},
    "MMAA": {"appointments": list(CLASSES)},
    "MMBB": {"appointments": ["XYZ", "ABC"], "risk": RISK[2:], "clearing_number": "0777"},
}


@dataclass(frozen=True)
class Series:
    symbol: str  # its root, kind and strike
    cents: int  # the price that it trades around
    weight: int
    tick: int = CENT

    root = property(lambda self: self.symbol[:3])
    kind = property(lambda self: self.symbol[3])
    strike = property(lambda self: int(self.symbol[4:]) * 100 * CENT)
    unit = property(lambda self: CLASSES[self.root]["unit"])
    middle = property(lambda self: self.cents * CENT)


EXPIRY = 20270319
SERIES = {
    each.symbol: each
    for each in (
        Series("XYZC50", 200, 10),
        Series("XYZC55", 110, 6),
        Series("XYZP50", 120, 4),
        Series("XYZC01", 70_000, 3),  # too dear for the feeds' short messages
        Series("XYZC60", 40, 1),  # closing only
        Series("ABCC50", 200, 5),
        Series("ABCC55", 110, 4),
        Series("ABCC01", 70_000, 1),
        Series("QRSC50", 200, 2, 5 * CENT),
        Series("QRSP50", 100, 1, 5 * CENT),
    )
}


def efids(firm):
    return [firm, firm[:3] + "Z"]


def _sessions(protocol):
    """Tags end the sub id: A is busy, B quieter, R rate-limited, X disabled and U unitized."""
    is_v3 = protocol == "boe3"
    keep, large = {"cancel_on_disconnect": "none"}, {"max_order_size": 999_999}
    steady = keep | large | {"cancel_on_halt": "none"}
    small = {"max_order_size": 40, "max_open_orders": 12, "send_trade_breaks": False}
    ports = [
        ("AAAA", "order", "A", steady | {"restatements": True}),
        ("BBBB", "order", "A", large | {"cancel_on_disconnect": "day", "cancel_on_halt": "day"}),
        ("MMAA", "order", "A", steady | {"default_mtp": "DF", "default_attribution": "Y"}),
        ("MMAA", "bulk", "A", steady | {"default_mtp": "OF", "mtp_decrement_override": True}),
        ("MMBB", "bulk", "A", {"default_attribution": "Z", "max_order_size": 70_000}),
        ("MMAA", "purge", "A", {}),
        ("BBBB", "purge", "A", {"unit": 1} if is_v3 else {"default_efid": ""}),
        ("AAAA", "order", "B", keep | small | {"default_attribution": "C"}),
        ("BBBB", "order", "B", {"default_efid": "", "default_mtp": "OM1", "pnp_plus": True}),
        ("MMBB", "order", "B", keep | {"restatements": False, "firm_risk_reset": False}),
        ("AAAA", "order", "R", {"rate_limit": 3}),
        ("AAAA", "order", "X", {"disabled": True}),
    ]
    if is_v3:
        ports.append(("AAAA", "order", "U", keep | large | {"unit": 2}))
    for firm, port, tag, settings in ports:
        login = {"firm": firm, "username": firm, "sub_id": f"{protocol[-1]}{port[0]}{tag}"}
        yield login | {"port": port, "protocol": protocol, "rate_limit": 0} | settings


SESSIONS = [*_sessions("boe2"), *_sessions("boe3")]


def _value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_value(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value)


def _table(name, keys):
    return f"{name}\n" + "".join(f"{key} = {_value(value)}\n" for key, value in keys.items())


def venue_text(seed, ports):
    """`ports` has a UDP port for each of `LINES`: all that differs between the two exchanges."""
    text = f'seed = {seed}\n[clock]\nmode = "manual"\nstart = 2027-03-01T09:45:00\n'
    text += _table("[limits]", {"failed_logins": 10**9})  # a lockout ends by real time
    allowances = {"gaps_per_second": 10**9, "gaps_per_minute": 10**9}  # and so do these
    text += _table("[feeds]", {"address": HOST, "b_line": True, "gap_count": 200} | allowances)
    placed = {}
    for (feed, owner, name), port in ports.items():
        line = {"feed": feed, "firm" if feed == "drop" else "unit": owner}
        placed.setdefault((feed, owner), line)[name] = f"{HOST}:{port}"
    text += "".join(_table("[[feeds.lines]]", line) for line in placed.values())
    for root, settings in CLASSES.items():
        series = [
            {
                "symbol": each.symbol,
                "osi": f"{root:6}{EXPIRY % 10**6}{each.kind}{each.strike // 10:08}",
                "closing_only": each.symbol == "XYZC60",
            }
            for each in SERIES.values()
            if each.root == root
        ]
        text += _table("[[classes]]", {"underlying": root, "series": series} | settings)
    for firm, settings in FIRMS.items():
        known = {"id": firm, "efids": efids(firm), "drop_feed": firm in DROP_FEEDS}
        text += _table("[[firms]]", known | settings)
    others = [{"firm": "AAAA", "username": "FEED", "port": "feed"}] + [
        {"firm": firm, "username": firm, "port": "drop", "drop_events": events}
        for firm, events in FIX_USERS.items()
    ]
    return text + "".join(
        _table("[[sessions]]", each | {"password": PASSWORD}) for each in SESSIONS + others
    )
