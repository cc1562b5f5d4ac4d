"""Counts what was compared, so that a run cannot pass by being empty."""

from collections import Counter, defaultdict
from textwrap import fill

from protocol import feeds, recovery
from tests.compare.streams import DIALECTS

# A feed's decoder knows more messages than the feed carries, so these are named.
_SESSION = {"Time", "Unit Clear", "End of Session"}
_OPENINGS = {"Options Auction Update", "Auction Summary"}
_AUCTIONS = {"Auction Notification", "Auction Cancel", "Auction Trade"} | _OPENINGS
_DEFINITION = {"Complex Instrument Definition Expanded"}
_TOP = _SESSION | _OPENINGS | {"Trading Status", "Top Trade"}
_TOP |= {f"{n} Side Update Expanded ({e})" for n in ("Single", "Two") for e in ("Short", "Long")}
_NEVER_SENT = {"Trade (Expanded)", "Width Update", "Symbol Mapping"}  # the last is only in the loop


def _declared(feed):
    return {each.name for each in feeds.MESSAGES[feed].values()} - _NEVER_SENT


def required():
    wanted = {
        "pitch": _declared("pitch") - {"Order Executed at Price/Size"},
        "top": _TOP,
        "auction": _SESSION | _AUCTIONS,
        "complex_pitch": _declared("complex_pitch") - {"Trade Break"},
        "complex_top": _TOP | _DEFINITION,
        "complex_auction": _SESSION - {"Unit Clear"} | _AUCTIONS | _DEFINITION,
        "drop": _declared("drop"),
        "recovery": {e for e in recovery.BY_NAME if e != "Login" and not e.endswith("Request")}
        | {"retransmitted on gap", "retransmitted on gap_b"},
        "fix": {f"35=8 150={code}" for code in "0123458D"} | {"35=A", "35=5", "35=4 resent"},
        "control": {"stories", "shortened stories", "counters"}
        | {"rows of orders.csv", "rows of trades.csv"},
    }
    for name, dialect in DIALECTS.items():
        inbound = Counter(each.name for each in dialect.INBOUND.messages)
        wanted[f"{name} in"] = {
            *inbound,
            *(f"{e} (older layout)" for e in inbound if inbound[e] > 1),
        }
        wanted[f"{name} out"] = set(dialect.OUTBOUND.by_name) - {"Server Heartbeat"}
    wanted["boe2 out"].remove("Purge Notification")  # the release has no 2026 edition
    return wanted


class Coverage:
    def __init__(self):
        self.counts = defaultdict(Counter)
        self.texts = set()  # of rejects

    def add(self, section, name, count=1):
        self.counts[section][name] += count

    def missing(self):
        return [
            f"{section}: {name}"
            for section, names in required().items()
            for name in sorted(names)
            if not self.counts[section][name]
        ]

    def summary(self):
        lines = []
        for section, counts in sorted(self.counts.items()):
            entries = (f"{name} {n}".replace(" ", "\xa0") for name, n in sorted(counts.items()))
            text = fill(", ".join(entries), 100, initial_indent="  ", subsequent_indent="  ")
            lines += [f"{section}: {counts.total()}", text.replace("\xa0", " ")]
        return "\n".join([*lines, f"different reject texts: {len(self.texts)}"])
