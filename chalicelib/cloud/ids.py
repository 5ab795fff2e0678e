"""Random identifiers."""

import secrets

from chalicelib.cloud import clock

_ALPHABET = "abcdefghijklmnopqrstuvwxyz0123456789"


def short(length: int = 8) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def by_time() -> str:
    """24 hex digits that sort by age, to the millisecond. The first 8 are Unix seconds."""
    seconds, milliseconds = divmod(clock.now_ms(), 1000)
    return f"{seconds:08x}{milliseconds:03x}{secrets.randbits(52):013x}"


def created_at(time_id: str) -> int:
    return int(time_id[:8], 16)
