"""Compares what the exchanges say when asked: books, stories, counters and history."""

from itertools import zip_longest

from tests.compare import venue

_COUNTERS = ("requests", "responses", "rejects", "trades", "contracts", "live_orders", "gap")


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
        if story := pair.call("GET", f"/v1/orders/{number}"):
            knowledge.coverage.add("control", "stories")
            knowledge.coverage.add("control", "shortened stories", bool(story["omitted_steps"]))
    counters = [_counters(text) for _, text in pair.ask("GET", "/metrics")]
    for name in counters[0] | counters[1]:
        pair.compare(f"/metrics {name}", *(each.get(name) for each in counters))
    knowledge.coverage.add("control", "counters", len(counters[0]))


def _counters(text):
    wanted = tuple(f"strikebook_{name}" for name in _COUNTERS)
    lines = [e for e in text.splitlines() if e.startswith(wanted) and "Server Heartbeat" not in e]
    return dict(line.rsplit(" ", 1) for line in lines)


def compare_history(pair, coverage):
    days = [sorted(path.stem for path in each.data.glob("*.journal")) for each in pair.exchanges]
    pair.compare("the recorded days", *days)
    for day in days[0]:
        pair.note(f"strikebook history --day {day}")
        folders = pair.write_history(day)
        names = [sorted(path.name for path in folder.iterdir()) for folder in folders]
        pair.compare(f"the files of {day}", *names)
        for name in names[0]:
            files = [(folder / name).read_bytes().split(b"\n") for folder in folders]
            for number, lines in enumerate(zip_longest(*files), 1):
                pair.compare(f"history of {day}, {name}, line {number}", *lines)
            if name.endswith(".csv"):
                coverage.add("control", f"rows of {name}", len(files[0]) - 2)
