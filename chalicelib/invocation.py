"""Which function is running, for which request, and how long it has left."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class Invocation(NamedTuple):
    function: str
    request_id: str
    milliseconds_left: Callable[[], int]


_current: ContextVar[Invocation | None] = ContextVar("invocation", default=None)


def current() -> Invocation | None:
    return _current.get()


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
