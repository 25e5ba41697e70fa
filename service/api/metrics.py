"""Prometheus metrics. They are counted in Redis, so any API process gives the whole service's."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from worker.census import Census
from worker.scripts import DURATION_BUCKETS_S

# By the first word of the counter's name in Redis; its other words are the labels.
_COUNTERS = {
    "accepted": ("dishforge_jobs_accepted", "Jobs accepted.", ["kind"]),
    "ended": ("dishforge_jobs_ended", "Jobs that have ended, by outcome.", ["kind", "status"]),
    "retries": ("dishforge_job_retries", "Jobs put back in the queue.", ["reason"]),
}
_HISTOGRAMS = {
    "wait": ("dishforge_job_wait_seconds", "Time from acceptance to the first attempt."),
    "run": ("dishforge_job_duration_seconds", "Time from the start of the last attempt to the end."),
}
_BOUNDS = [*map(str, DURATION_BUCKETS_S), "+Inf"]
_FROM_ZERO = {"retries:worker_lost": 0.0, "retries:handed_back": 0.0}


class _Snapshot(Collector):
    def __init__(self, census: Census) -> None:
        self._census = census

    def collect(self) -> Iterator[Metric]:
        census = self._census
        yield GaugeMetricFamily("dishforge_queue_depth", "Jobs waiting for a worker.", census.queued)
        yield GaugeMetricFamily("dishforge_jobs_running", "Jobs being solved.", census.running)
        yield GaugeMetricFamily("dishforge_workers", "Workers that are alive.", len(census.workers))
        yield GaugeMetricFamily("dishforge_store_used_bytes", "Memory that Redis uses.", census.used_bytes)
        yield GaugeMetricFamily("dishforge_store_max_bytes", "Its maxmemory; 0 if none.", census.most_bytes)
        for word, (name, meaning, labels) in _COUNTERS.items():
            counter = CounterMetricFamily(name, meaning, labels=labels)
            for values, count in self._counts(word):
                counter.add_metric(values, count)
            yield counter
        for word, (name, meaning) in _HISTOGRAMS.items():
            yield self._histogram(word, HistogramMetricFamily(name, meaning, labels=["kind"]))

    def _histogram(self, word: str, histogram: HistogramMetricFamily) -> Metric:
        by_kind: dict[str, dict[str, float]] = defaultdict(dict)
        for (kind, bound), count in self._counts(word):
            by_kind[kind][bound] = count
        for kind, counts in by_kind.items():
            running_totals = accumulate(counts.get(bound, 0) for bound in _BOUNDS)
            histogram.add_metric([kind], list(zip(_BOUNDS, running_totals, strict=True)), counts["sum"])
        return histogram

    def _counts(self, word: str) -> Iterator[tuple[list[str], float]]:
        for name, count in sorted((_FROM_ZERO | self._census.counters).items()):
            first, *labels = name.split(":")
            if first == word:
                yield labels, count


def exposition(census: Census) -> bytes:
    return generate_latest(_Snapshot(census))
