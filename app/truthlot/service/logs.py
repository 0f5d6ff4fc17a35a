"""Log lines: one JSON object each, with the request's id and with nothing secret."""

import json
import logging
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_logger = logging.getLogger("truthlot")


def log(event: str, level: int = logging.INFO, **fields: object) -> None:
    _logger.log(level, event, extra={"fields": fields})


def trace(error: BaseException) -> list[str]:
    """Where an error came from, without its message: that may quote a bid or a statement's data."""
    frames = traceback.extract_tb(error.__traceback__)[-12:]
    places = (f"{Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in frames)
    return [type(error).__name__, *places]


def start_logging(level: str, unknown_settings: list[str]) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    # Libraries stay at warnings whatever the level, since their debug lines quote data.
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    _logger.setLevel(level.upper())
    if unknown_settings:
        log("unknown settings are ignored", logging.WARNING, names=unknown_settings)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            # The template alone: a library may fill it in with anything.
            "event": str(record.msg).strip(),
            "request": request_id.get(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            line["trace"] = trace(record.exc_info[1])
        return json.dumps({name: value for name, value in line.items() if value is not None})
