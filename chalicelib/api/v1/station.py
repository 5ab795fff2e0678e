"""The station as a whole."""

from chalicelib import __version__
from chalicelib.api.http import Request
from chalicelib.cloud import clock
from chalicelib.station import demo, work


def overview(request: Request) -> object:
    """The version, whether background work keeps up, and whether the demo is there."""
    now = clock.now()
    oldest = next(work.pending(until=now, limit=1), None)
    return {
        "version": __version__,
        "serverTime": round(now * 1000),
        "lastTick": work.last_tick(),
        "longestWaitSeconds": round(now - oldest.due) if oldest else 0,
        "demo": demo.is_present(),
    }


def remove_demo(request: Request) -> object:
    """Remove every sample that `--demo` added."""
    demo.request_removal()
    return {"success": True}
