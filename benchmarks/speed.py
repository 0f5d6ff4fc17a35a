"""Whole clearings: against the textbook, and as the market grows."""

import re
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.inputs import Inputs, count_bids, under
from benchmarks.tables import seconds, table
from benchmarks.textbook import textbook_seconds
from mechanisms import Auction, clear, generate


class Run(NamedTuple):
    seconds: float
    stages: dict[str, float]
    memory: str


def against_the_textbook(inputs: Inputs) -> str:
    medium = inputs.families(["arbitrary", "regions", "paths", "matching", "L3", "L6"], 256, 5000)
    large = inputs.families(["arbitrary", "L3"], 1000, 20000)
    rows, means = [], []
    for size, auctions, sample in (("256 × 5,000", medium, 12), ("1,000 × 20,000", large, 3)):
        ratios = []
        for name, auction in auctions.items():
            ours = measure(under(auction, mechanism="lavi-swamy"))
            winners = measure(under(auction, mechanism="lavi-swamy", pricing="winners"))
            baseline, programs = textbook_seconds(auction, sample)
            ratios.append(baseline / ours.seconds)
            quicker = f"{seconds(winners.seconds)} ({ours.seconds / winners.seconds:.1f}×)"
            times = [seconds(baseline), seconds(ours.seconds), f"{ratios[-1]:.0f}×", quicker]
            rows.append([f"{name}, {size}", programs, *times, ours.memory])
        means.append(f"{geometric_mean(ratios):.0f}× at {size}")
    headings = ["Auction", "LPs", "Textbook", "Truthlot", "Ratio", "Winners only", "Memory"]
    return f"{table(headings, rows)}\n\nGeometric mean of the ratios: {', '.join(means)}."


def growth(_: Inputs) -> str:
    rows = []
    for mechanism in ("lavi-swamy", "held-back"):
        for bidders in (3400, 10_100, 33_600):
            auction = under(generate("capacity", bidders=bidders), mechanism=mechanism)
            run = measure(auction)
            stages = [run.stages[stage] for stage in ("optimum", "lottery", "prices")]
            times = map(seconds, [run.seconds, *stages, run.seconds - sum(stages)])
            rows.append([mechanism, f"{count_bids(auction):,}", *times, run.memory])
    headings = ["Mechanism", "Bids", "Total", "Optimum", "Lottery", "Prices", "The rest", "Memory"]
    return table(headings, rows)


def measure(auction: Auction) -> Run:
    """Clear in a new process, so that the peak memory is this clearing's alone."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_clear, auction.model_dump_json()).result()


def _clear(document: str) -> Run:
    auction = Auction.model_validate_json(document)
    started = time.perf_counter()
    result = clear(auction, "benchmark")
    elapsed = time.perf_counter() - started
    result.model_dump_json()
    return Run(elapsed, result.stats.stages, _peak_memory())


def _peak_memory() -> str:
    """Not `ru_maxrss`, which on Linux starts from the parent's peak."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return f"{int(peak[1]) / 1024:.0f} MB" if peak else "not measured"
