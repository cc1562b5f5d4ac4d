"""Compares what the exchanges say when asked: books, stories, counters and history.

After a restart the release has lost the earlier days of stories, and counts the day's trades again.
Its history lacks what a gateway rejected. Those are the only differences allowed.
"""

import csv
import json
import re
from collections import Counter
from itertools import zip_longest

from tests.compare import venue

_COUNTERS = ("requests", "responses", "rejects", "trades", "contracts", "live_orders", "gap")
_SAME_TYPE_IN_V2 = "Carried Restatement|Done For Day"  # and a stored message is counted by its type
_SINCE_THE_START = ("strikebook_trades", "strikebook_contracts")


def compare_state(pair, knowledge, random):
    for symbol in [*venue.SERIES, *knowledge.strategies]:
        pair.call("GET", f"/v1/books/{symbol}")
    for path in ("clock", "strategies", *(f"risk/{firm}" for firm in venue.FIRMS)):
        pair.call("GET", f"/v1/{path}")
    orders, quotes = knowledge.order_ids[-600:], list(knowledge.quote_ids)[-200:]
    sample = [number for number, _ in knowledge.quote_ids.most_common(20)]
    for numbers in (orders, quotes):
        sample += random.sample(numbers, min(len(numbers), 50))
    for number in sample:
        if story := _compare_story(pair, number):
            knowledge.coverage.add("control", "stories")
            knowledge.coverage.add("control", "shortened stories", bool(story["omitted_steps"]))
    counters = [_counters(text) for _, text in pair.ask("GET", "/metrics")]
    for name in counters[0] | counters[1]:
        if pair.starts == 1 or not name.startswith(_SINCE_THE_START):
            pair.compare(f"/metrics {name}", *(each.get(name) for each in counters))
    knowledge.coverage.add("control", "counters", len(counters[0]))


def _compare_story(pair, number):
    answers = pair.ask("GET", f"/v1/orders/{number}")
    old, new = (json.loads(text) if status == 200 else None for status, text in answers)
    if old != new and new and pair.starts > 1:
        today = pair.call("GET", "/v1/clock")["time"][:10]
        if new["steps"][0]["time"] < today:
            count = min(len(old["steps"]), 4) if old else 0  # the rest may have been left out
            old, new = ((each or {"steps": []})["steps"][::-1][:count] for each in (old, new))
            pair.compare(f"the end of the story of {number}", old, new)
            return None
    pair.compare(f"the story of {number}", old, new)
    return old


def _lines(path):
    lines = path.read_bytes().split(b"\n")
    if path.name != "orders.csv":
        return lines
    rows = csv.reader(line.decode() + "\n" for line in lines)
    # The release left out what a gateway rejected, which has no capacity.
    return [row for row in rows if not (row and row[1] == "rejected" and not row[11])]


def _counters(text):
    wanted = tuple(f"strikebook_{name}" for name in _COUNTERS)
    lines = [e for e in text.splitlines() if e.startswith(wanted) and "Server Heartbeat" not in e]
    counters = Counter()
    for name, value in (line.rsplit(" ", 1) for line in lines):
        counters[re.sub(_SAME_TYPE_IN_V2, "Order Acknowledgment", name)] += float(value)
    return counters


def compare_history(pair, coverage):
    days = [sorted(path.stem for path in each.data.glob("*.journal")) for each in pair.exchanges]
    pair.compare("the recorded days", *days)
    for day in days[0]:
        pair.note(f"strikebook history --day {day}")
        folders = pair.write_history(day)
        names = [sorted(path.name for path in folder.iterdir()) for folder in folders]
        pair.compare(f"the files of {day}", sorted([*names[0], "rejects.csv"]), names[1])
        for name in names[0]:
            files = [_lines(folder / name) for folder in folders]
            for number, lines in enumerate(zip_longest(*files), 1):
                pair.compare(f"history of {day}, {name}, line {number}", *lines)
            if name.endswith(".csv"):
                coverage.add("control", f"rows of {name}", len(files[0]) - 2)
