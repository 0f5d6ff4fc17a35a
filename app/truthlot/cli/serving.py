"""The commands that run the service, which is imported only when one of them runs."""

from typing import Annotated

import typer


def serve(
    host: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Where to listen. Default: 127.0.0.1.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: 8000.")
    ] = None,
) -> None:
    """Run the HTTP service and its pages.

    Other settings come from environment variables that begin with TRUTHLOT_.
    """
    from truthlot import service

    service.serve(host, port)


def worker() -> None:
    """Take the service's jobs from Redis.

    Needs TRUTHLOT_REDIS_URL, and the same TRUTHLOT_DATABASE_URL as the service.
    """
    from truthlot import service

    service.work()
