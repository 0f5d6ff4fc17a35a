"""Alembic's entry point. `Database.open` supplies the connection and holds the lock."""

from alembic import context

from truthlot.service.store.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    transactional_ddl=True,
)
context.run_migrations()
