"""Prometheus metrics. They are read from plain counters when scraped, not updated per message."""

from collections import Counter
from collections.abc import Callable, Iterator

from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    Metric,
    SummaryMetricFamily,
)
from prometheus_client.registry import Collector

from exchange import events
from gateways.boe.gateway import Gateway


class Metrics(Collector):
    def __init__(self, gateway: Gateway, count_packets: Callable[[], dict[str, int]]) -> None:
        self._gateway = gateway
        self._count_packets = count_packets
        self._totals: Counter[str] = Counter()
        self._journal_writes, self._journal_seconds = 0, 0.0
        self._registry = CollectorRegistry()
        self._registry.register(self)

    def publish(self, batch: list[events.Event]) -> None:
        for event in batch:
            if type(event) is events.Traded and not event.series.legs:
                self._totals["trades"] += 1
                self._totals["contracts"] += event.quantity

    def journal_write(self, seconds: float) -> None:
        self._journal_writes += 1
        self._journal_seconds += seconds

    def flush(self) -> None:
        """Metrics are only read on request."""

    def render(self) -> bytes:
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        gateway = self._gateway
        connected = sum(session.connection is not None for session in gateway.sessions)
        live = gateway.sequencer.engine.count_orders()
        yield GaugeMetricFamily("strikebook_sessions", "BOE sessions logged in", connected)
        yield GaugeMetricFamily("strikebook_live_orders", "Orders and quotes that are live", live)
        yield CounterMetricFamily("strikebook_trades", "Executions", self._totals["trades"])
        yield CounterMetricFamily("strikebook_contracts", "Volume", self._totals["contracts"])
        yield SummaryMetricFamily(
            "strikebook_journal_write_seconds",
            "Writing one batch",
            self._journal_writes,
            self._journal_seconds,
        )
        yield _labelled("strikebook_requests", "BOE requests", "message", gateway.received)
        yield _labelled("strikebook_feed_packets", "Packets sent", "feed", self._count_packets())


def _labelled(name: str, text: str, label: str, counts: dict[str, int]) -> Metric:
    family = CounterMetricFamily(name, text, labels=[label])
    for value, count in counts.items():
        family.add_metric([value], count)
    return family
