"""What rooms need beyond Blastoise's channels."""

from chalicelib.api.blastoise import pushes, shapes
from chalicelib.api.http import Request
from chalicelib.station import rooms

MAX_PAGE = 1000


def queue(request: Request, channel_id: str) -> object:
    """A page of the queue, by `offset` and `limit`."""
    offset = request.number("offset", 0)
    limit = request.number("limit", 100, least=1, most=MAX_PAGE)
    room, tracks = rooms.queue_page(channel_id, offset, limit)
    return {
        "queueVersion": room.queue_version,
        "queueLength": room.length,
        "offset": offset,
        "tracks": [shapes.track(track) for track in tracks],
    }


def refill(request: Request, channel_id: str) -> object:
    """Make the queue the whole library."""
    room = rooms.refill(channel_id)
    pushes.after_change(room, with_queue=True)
    return {"queueVersion": room.queue_version, "queueLength": room.length}
