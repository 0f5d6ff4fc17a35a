"""Run the benchmarks, and print each as Markdown."""

import argparse
import os
import platform
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from benchmarks import choosing, decomposing, http_load, odd_bidder, scales, speed
from benchmarks.inputs import Inputs
from mechanisms.runtime.effort import cores

SECTIONS: dict[str, Callable[[Inputs], str]] = {
    "speed": speed.against_the_textbook,
    "growth": speed.growth,
    "decomposition": decomposing.against_the_paper,
    "calls": decomposing.calls_by_size,
    "choosing": choosing.report,
    "scales": scales.report,
    "odd-bidder": lambda _: odd_bidder.report(),
    "http": lambda _: http_load.report(),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default: all")
    parser.add_argument("--cats", type=Path, help="a folder of files named FAMILY-GOODS-BIDS.txt")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section is called {', '.join(sorted(unknown))}")
    if arguments.cats and not arguments.cats.is_dir():
        parser.error(f"{arguments.cats} is not a folder")

    libraries = ", ".join(f"{name} {version(name)}" for name in ("highspy", "pulp", "numpy"))
    print(f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}")
    if not arguments.cats:
        print("No --cats folder was given, so generated markets stand in for the CATS files.")
    for name in arguments.sections or SECTIONS:
        load = f" (load before: {os.getloadavg()[0]:.1f})" if hasattr(os, "getloadavg") else ""
        print(f"\n## {name}{load}\n\n{SECTIONS[name](Inputs(arguments.cats))}", flush=True)


if __name__ == "__main__":
    main()
