"""The only place that tells the time, so that tests can move it."""

import time
from datetime import UTC, datetime


def now() -> float:
    """Seconds since the epoch."""
    return time.time()


def now_ms() -> int:
    return round(now() * 1000)


def now_utc() -> datetime:
    return datetime.fromtimestamp(now(), UTC)


def sleep(seconds: float) -> None:
    time.sleep(max(seconds, 0))
