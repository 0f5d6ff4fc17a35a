"""The `truthlot` command."""

import sys

INTERRUPTED = 130


def main() -> None:
    try:
        # Imported here, so that Ctrl-C is quiet during start-up too.
        from truthlot.cli.program import run

        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
