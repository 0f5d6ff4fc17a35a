"""The schema as it is today. A change here needs a migration.

Times are seconds since 1970 by the database's clock. Large documents have tables of their own,
because SQLite rewrites a whole row to change one column.
"""

from sqlalchemy import (
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pk",
        "fk": "%(table_name)s_%(column_0_N_name)s_fk",
        "uq": "%(table_name)s_%(column_0_N_name)s_uq",
        "ix": "%(table_name)s_%(column_0_N_name)s_ix",
    }
)

facts = Table(
    "facts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

auctions = Table(
    "auctions",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("opened_at", Double, nullable=False),
    Column("closes_at", Double),
    Column("closed_at", Double),
    Column("seed", Text, nullable=False),
    Column("max_bidders", Integer, nullable=False),
    Column("share_bids", Integer, nullable=False),
    Column("share_bytes", Integer, nullable=False),
    Column("rules", LargeBinary, nullable=False),
    Column("guarantee", LargeBinary, nullable=False),
    Column("items", LargeBinary, nullable=False),
    Column("words", LargeBinary),
    Column("called_at", Double),
    Column("deleted_at", Double, index=True),
    Index(None, "closed_at", "closes_at"),
    Index(None, "closed_at", "called_at"),
)
"""`called_at` is when the seller asked for the close. `closed_at` is set once all bids are in."""

servers = Table(
    "servers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("lease_ends_at", Double, nullable=False),
    Column("looked_at", Double, nullable=False),
    Column("waiting", Text, nullable=False),
)

bidders = Table(
    "bidders",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("auction_id", Text, ForeignKey("auctions.id", ondelete="CASCADE"), nullable=False),
    Column("id", Text, nullable=False),
    Column("token_hash", Text, nullable=False, unique=True),
    Column("revision", Integer, nullable=False),
    Column("hidden", Boolean, nullable=False),
    Column("salt", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("entry", LargeBinary, nullable=False),
    UniqueConstraint("auction_id", "id"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("auction_id", Text, ForeignKey("auctions.id", ondelete="CASCADE"), unique=True),
    Column("status", Text, nullable=False),
    Column("small", Boolean, nullable=False),
    Column("queued_at", Double, nullable=False),
    Column("finished_at", Double),
    Column("attempts", Integer, nullable=False),
    Column("claim", Text),
    Column("lease_ends_at", Double),
    Column("options", Text, nullable=False),
    Column("progress", Text),
    Column("error", Text),
    Index(None, "status", "finished_at"),
)
"""No caller sees a job whose status is "storing" or "deleted": its documents are not whole."""

documents = Table(
    "documents",
    metadata,
    Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

parts = Table(
    "parts",
    metadata,
    Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("bidder_id", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    Column("key_hash", Text, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("outcome", Text, nullable=False),
    Column("used_at", Double, nullable=False, index=True),
)
