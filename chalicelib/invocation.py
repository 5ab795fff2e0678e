"""Which function is running, for which request, and how long it has left."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any


@dataclass
class Invocation:
    function: str
    request_id: str
    milliseconds_left: Callable[[], int]
    # Whether it has stored anything lasting, or sent a write that was never answered.
    may_have_written: bool = False
    # Of an HTTP request: what a resend has in common with it, and the key of its receipt.
    fingerprint: Callable[[], str] | None = None
    receipt: tuple[str, str] | None = None


_current: ContextVar[Invocation | None] = ContextVar("invocation", default=None)


def current() -> Invocation | None:
    return _current.get()


def note_write() -> None:
    if running := current():
        running.may_have_written = True


def seconds_left() -> float:
    """Time until Lambda stops this run. A command-line run has no limit."""
    running = current()
    return running.milliseconds_left() / 1000 if running else float("inf")


@contextmanager
def begin(function: str, context: Any) -> Iterator[None]:
    running = Invocation(function, context.aws_request_id, context.get_remaining_time_in_millis)
    token = _current.set(running)
    try:
        yield
    finally:
        _current.reset(token)
