"""One JSON object a line, carrying the request id.

Log ids and route patterns, never paths, queries, headers or bodies: those hold credentials.
"""

import json
import logging
import re
import sys
import traceback

from chalicelib import invocation

logger = logging.getLogger("stationhouse")

_SECRET_FIELD = re.compile("password|token|secret|cookie|authorization|ticket|md5", re.IGNORECASE)
# Libraries put whole URLs in their exceptions.
_URL_SECRETS = re.compile(r"(?<=://)[^/\s@]+(?=@)|(?<=\?)[^\s'\"]*=[^\s'\"]*")


def redact(text: str) -> str:
    """Remove the user information and the query from any URL in `text`."""
    return _URL_SECRETS.sub("[hidden]", text)


def write_to_stdout() -> None:
    if not logger.handlers:
        logger.addHandler(logging.StreamHandler(sys.stdout))
    logger.setLevel(logging.INFO)
    logger.propagate = False


def info(event: str, **fields: object) -> None:
    _write(logging.INFO, event, fields)


def warning(event: str, **fields: object) -> None:
    _write(logging.WARNING, event, fields)


def exception(event: str, **fields: object) -> None:
    """Log the exception being handled."""
    _write(logging.ERROR, event, {**fields, "traceback": traceback.format_exc()})


def _write(level: int, event: str, fields: dict[str, object]) -> None:
    line: dict[str, object] = {"level": logging.getLevelName(level), "event": event}
    if running := invocation.current():
        line |= {"function": running.function, "request_id": running.request_id}
    for name, value in fields.items():
        if _SECRET_FIELD.search(name):
            line[name] = "[hidden]"
        else:
            line[name] = redact(value) if isinstance(value, str) else value
    logger.log(level, json.dumps(line, default=str))
