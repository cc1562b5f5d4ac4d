import os
import platform
from statistics import median

from bench import orders, quotes
from gateways.boe.dialects import V2, V3

RUNS = 3
MARKETS = {
    "100,000 others": (100_000, 0),  # first, as the others would time out while it is set up
    "100 others": (100, 0),
    "100 others and 10,000 idle strategies": (100, 10_000),
}

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for dialect in (V3, V2):
    rate = median(orders.throughput(dialect, 200_000) for _ in range(RUNS))
    middle, tail = orders.round_trip(dialect, 20_000)
    print(f"{dialect.title}: {rate:,.0f} orders a second")
    print(f"{dialect.title}: order to acknowledgment {middle:.0f} us median, {tail:.0f} us at 99%")
    rates = quotes.throughputs(dialect, 20_000, list(MARKETS.values()))
    for among, rate in zip(MARKETS, rates, strict=True):
        print(f"{dialect.title}: {rate:,.0f} quotes a second, among {among}")
