"""Connections, transactions and migrations, for SQLite and PostgreSQL."""

import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Concatenate, ParamSpec, Self, TypeVar

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, func, make_url, select

from mechanisms import InputError, Problem, TruthlotError

if TYPE_CHECKING:
    import psycopg

P = ParamSpec("P")
T = TypeVar("T")

UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
"""The errors which mean that the database may well answer if it is asked again.

InternalError is PostgreSQL's for a session that it ended, or for a standby that cannot write yet.
"""

MIGRATION_LOCK = int.from_bytes(b"truthlot", "big")
BUSY_SECONDS = 30
SILENCE_SECONDS = 30


class Database:
    """Runs the store's functions, each call in a transaction of its own."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._is_sqlite = engine.dialect.name == "sqlite"
        # SQLite's own writers wait by sleeping and trying again. A lock hands over at once.
        self._turn = threading.Lock() if self._is_sqlite else nullcontext()

    @classmethod
    def open(cls, address: str) -> Self:
        """Connect, and bring the schema up to date."""
        url = _parse(address)
        try:
            database = cls(_sqlite(url) if url.drivername == "sqlite" else _postgresql(url))
            database.write(_migrate)
        except (exc.DBAPIError, OSError) as error:
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            raise TruthlotError(f"cannot open the database {url.set(query={})}: {cause}") from None
        except CommandError as error:
            raise TruthlotError(f"the database is from a later release: {error}") from None
        return database

    def read(
        self, query: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        with self.engine.connect() as connection:
            return query(connection, *args, **kwargs)

    def write(
        self, change: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """The change is on disk when this returns, and undone if it raises."""
        with self._turn, self.engine.begin() as connection:
            if self._is_sqlite:
                # SQLite ignores FOR UPDATE, so lock the whole file before reading anything.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            return change(connection, *args, **kwargs)

    def close(self) -> None:
        self.engine.dispose()


def _parse(address: str) -> URL:
    try:
        url = make_url(address)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unreadable")
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if backend == "sqlite" and url.database and url.database != ":memory:":
        return url.set(drivername="sqlite")
    message = "should look like sqlite:///path/to/file.db or postgresql://user:password@host/name"
    raise InputError([Problem(("TRUTHLOT_DATABASE_URL",), message)])


def _postgresql(url: URL) -> Engine:
    # Without these, a thread could wait for hours on a database host that is gone.
    timeouts = {
        "connect_timeout": "10",
        "keepalives_idle": "10",
        "keepalives_interval": "5",
        "tcp_user_timeout": "30000",
    }
    engine = create_engine(
        url.update_query_dict({**timeouts, **url.query}),
        hide_parameters=True,
        # The store locks a row and then expects to see what was committed while it waited.
        isolation_level="READ COMMITTED",
        pool_pre_ping=True,
        pool_size=10,
        max_overflow=5,
        pool_timeout=BUSY_SECONDS,
    )
    event.listen(engine, "connect", _prepare_postgresql)
    return engine


def _prepare_postgresql(connection: "psycopg.Connection", _: object) -> None:
    """A host that loses power while it has an auction locked must not keep all others waiting."""
    setting = "SELECT set_config('idle_in_transaction_session_timeout', %s, false)"
    connection.execute(setting, [f"{SILENCE_SECONDS}s"])
    connection.commit()


def _sqlite(url: URL) -> Engine:
    file = Path(str(url.database))
    if not file.exists():
        file.touch(mode=0o600)  # It will hold bids and seeds.
    engine = create_engine(
        url,
        hide_parameters=True,
        connect_args={"timeout": BUSY_SECONDS, "isolation_level": None},
        pool_size=20,
        max_overflow=-1,
    )
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    for pragma in ("synchronous = FULL", "foreign_keys = ON", "journal_size_limit = 67108864"):
        connection.execute(f"PRAGMA {pragma}")
    # When two processes switch a new file to WAL at once, one is refused without waiting.
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _migrate(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(MIGRATION_LOCK)))
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "truthlot.service.store:migrations")
    command.upgrade(config, "head")
