"""What /metrics shows. No label comes from a request's content."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30, 120)


class Metrics:
    """The figures of one API process."""

    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.requests = Counter(
            "truthlot_requests", "Requests.", ["method", "route", "status"], registry=registry
        )
        self.request_seconds = Histogram(
            "truthlot_request_seconds",
            "Time to answer.",
            ["method", "route"],
            buckets=BUCKETS,
            registry=registry,
        )
        self.cache_lookups = Counter(
            "truthlot_cache_lookups", "Lookups of priced lotteries.", ["found"], registry=registry
        )
        self.job_runs = Counter(
            "truthlot_job_runs", "Jobs that this process ran.", ["ending"], registry=registry
        )
        self.jobs = Gauge(
            "truthlot_jobs", "Unfinished jobs of all processes.", ["status"], registry=registry
        )
        self.up = Gauge("truthlot_up", "Whether a part answers.", ["part"], registry=registry)
