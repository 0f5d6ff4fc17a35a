"""An auction's words for people, a close that waits for bids, and deletion bit by bit."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("auctions", sa.Column("words", sa.LargeBinary))
    op.add_column("auctions", sa.Column("called_at", sa.Double))
    op.add_column("auctions", sa.Column("deleted_at", sa.Double))
    op.create_index("auctions_closed_at_called_at_ix", "auctions", ["closed_at", "called_at"])
    op.create_index("auctions_deleted_at_ix", "auctions", ["deleted_at"])
    op.create_table(
        "servers",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("lease_ends_at", sa.Double, nullable=False),
        sa.Column("looked_at", sa.Double, nullable=False),
        sa.Column("waiting", sa.Text, nullable=False),
    )
