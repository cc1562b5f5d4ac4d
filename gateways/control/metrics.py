"""Prometheus metrics. They are read from plain counters when scraped, not updated per message."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
    SummaryMetricFamily,
)
from prometheus_client.registry import Collector

from gateways.boe.gateway import Gateway
from gateways.boe.session.traffic import LATENCY_BOUNDS
from gateways.control.prints import Prints
from gateways.fix.gateway import FixGateway


class Metrics(Collector):
    def __init__(
        self,
        gateway: Gateway,
        fix: FixGateway,
        prints: Prints,
        count_packets: Callable[[], dict[str, int]],
    ) -> None:
        self.gap_requests: dict[str, Mapping[str, int]] = {}
        """By feed, and then by the status of the answer."""
        self._gateway = gateway
        self._fix = fix
        self._prints = prints
        self._count_packets = count_packets
        self._journal_writes, self._journal_seconds = 0, 0.0
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector("strikebook", registry=self._registry)

    def journal_write(self, seconds: float) -> None:
        self._journal_writes += 1
        self._journal_seconds += seconds

    def render(self) -> bytes:
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        gateway, counts, prints = self._gateway, self._gateway.traffic, self._prints
        connected = sum(session.outbox is not None for session in gateway.sessions)
        live = gateway.sequencer.engine.count_orders()
        yield GaugeMetricFamily("strikebook_sessions", "BOE sessions logged in", connected)
        drops = sum(each.sender is None for each in self._fix.live)
        yield GaugeMetricFamily("strikebook_drop_sessions", "FIX DROP sessions", drops)
        ports = len(self._fix.live) - drops
        yield GaugeMetricFamily("strikebook_fix_sessions", "FIX order and purge sessions", ports)
        yield GaugeMetricFamily("strikebook_live_orders", "Orders and quotes that are live", live)
        yield CounterMetricFamily("strikebook_trades", "Executions", prints.trades)
        yield CounterMetricFamily("strikebook_contracts", "Volume", prints.contracts)
        yield _labelled("requests", "BOE requests", ["message"], counts.received)
        yield _labelled("responses", "BOE messages sent", ["message"], counts.sent)
        yield _labelled("rejects", "BOE rejects", ["message", "reason"], counts.rejects)
        warnings = Counter[str]()
        for (_, objection), count in gateway.objections.accepted.items():
            warnings[objection.text] += count
        yield _labelled("warnings", "What Cboe would have refused", ["text"], warnings)
        yield _labelled("feed_packets", "Packets sent", ["feed"], self._count_packets())
        gaps = {(feed, k): v for feed, own in self.gap_requests.items() for k, v in own.items()}
        yield _labelled("gap_requests", "Gap requests", ["feed", "status"], gaps)
        bounds = [*map(str, LATENCY_BOUNDS), "+Inf"]
        yield HistogramMetricFamily(
            "strikebook_latency_seconds",
            "From reading a member's messages to writing their answers",
            list(zip(bounds, accumulate(counts.latencies), strict=True)),
            counts.seconds,
        )
        yield SummaryMetricFamily(
            "strikebook_journal_write_seconds",
            "Writing one batch",
            self._journal_writes,
            self._journal_seconds,
        )


def _labelled(
    name: str,
    text: str,
    labels: list[str],
    counts: Mapping[str, int] | Mapping[tuple[str, str], int],
) -> Metric:
    family = CounterMetricFamily(f"strikebook_{name}", text, labels=labels)
    for key, count in counts.items():
        family.add_metric([key] if isinstance(key, str) else key, count)
    return family
