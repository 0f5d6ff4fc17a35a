"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "facts",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    op.create_table(
        "auctions",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("opened_at", sa.Double, nullable=False),
        sa.Column("closes_at", sa.Double),
        sa.Column("closed_at", sa.Double),
        sa.Column("seed", sa.Text, nullable=False),
        sa.Column("max_bidders", sa.Integer, nullable=False),
        sa.Column("share_bids", sa.Integer, nullable=False),
        sa.Column("share_bytes", sa.Integer, nullable=False),
        sa.Column("rules", sa.LargeBinary, nullable=False),
        sa.Column("guarantee", sa.LargeBinary, nullable=False),
        sa.Column("items", sa.LargeBinary, nullable=False),
        sa.Index("auctions_closed_at_closes_at_ix", "closed_at", "closes_at"),
    )
    op.create_table(
        "bidders",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("auction_id", sa.Text, _owned_by("auctions.id"), nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("token_hash", sa.Text, nullable=False, unique=True),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("hidden", sa.Boolean, nullable=False),
        sa.Column("salt", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("entry", sa.LargeBinary, nullable=False),
        sa.UniqueConstraint("auction_id", "id"),
    )
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("auction_id", sa.Text, _owned_by("auctions.id"), unique=True),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("small", sa.Boolean, nullable=False),
        sa.Column("queued_at", sa.Double, nullable=False),
        sa.Column("finished_at", sa.Double),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("claim", sa.Text),
        sa.Column("lease_ends_at", sa.Double),
        sa.Column("options", sa.Text, nullable=False),
        sa.Column("progress", sa.Text),
        sa.Column("error", sa.Text),
        sa.Index("jobs_status_finished_at_ix", "status", "finished_at"),
    )
    op.create_table(
        "documents",
        sa.Column("job_id", sa.Text, _owned_by("jobs.id"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "parts",
        sa.Column("job_id", sa.Text, _owned_by("jobs.id"), primary_key=True),
        sa.Column("bidder_id", sa.Text, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "idempotency_keys",
        sa.Column("key_hash", sa.Text, primary_key=True),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("used_at", sa.Double, nullable=False),
        sa.Index("idempotency_keys_used_at_ix", "used_at"),
    )


def _owned_by(column: str) -> sa.ForeignKey:
    return sa.ForeignKey(column, ondelete="CASCADE")
