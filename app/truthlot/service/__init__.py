"""The HTTP service and its workers.

`http` answers requests, `store` is the record, `running` decides where and when work runs, and
`tasks` is the work itself, which runs in child processes. Those import this package too, so it
imports nothing until it is called.
"""

import os


def serve(host: str | None, port: int | None) -> None:
    """Answer HTTP requests until a signal says to stop."""
    _start_children()
    from truthlot.service.server import run_server

    run_server(host, port)


def work() -> None:
    """Take jobs from Redis until a signal says to stop."""
    _start_children()
    from truthlot.service.worker import run_worker

    run_worker()


def _start_children() -> None:
    if os.name != "posix":
        from mechanisms import TruthlotError

        raise TruthlotError("the service needs Linux or macOS; on Windows, use WSL or Docker")
    from truthlot.service.running.children import preload

    preload()
