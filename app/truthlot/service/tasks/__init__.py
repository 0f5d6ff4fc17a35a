"""The work that runs in child processes: bytes in, bytes out, and no database."""
