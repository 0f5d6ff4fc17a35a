"""The HTTP API. Nothing slow runs on the event loop: it goes to threads or to child processes."""
