import os
import platform
from statistics import median

from bench import orders, quotes
from gateways.boe.dialects import V2, V3

RUNS = 3

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for dialect in (V3, V2):
    rate = median(orders.throughput(dialect, 200_000) for _ in range(RUNS))
    middle, tail = orders.round_trip(dialect, 20_000)
    print(f"{dialect.title}: {rate:,.0f} orders a second")
    print(f"{dialect.title}: order to acknowledgment {middle:.0f} us median, {tail:.0f} us at 99%")
    for resting in (100, 100_000):
        rate = median(quotes.throughput(dialect, 300_000, resting) for _ in range(RUNS))
        print(f"{dialect.title}: {rate:,.0f} quotes a second, with {resting:,} others resting")
