"""The demo's playlist. It belongs to the station, so the demo needs no account."""

from chalicelib.cloud import changes
from chalicelib.station import library
from chalicelib.station.library.samples import DEMO
from chalicelib.station.playlists import management, models, upkeep

_ID = "00000000-0000-4000-8000-000000000001"
_DETAILS = management.Details(
    "Dawn to Sign-Off (Demo)",
    "A day on the air in the demo's tracks. Play it in a room, or save a copy and make it yours.",
    is_public=True,
)
_TITLES = ("First Light", "Slow Waltz", "Night Bus", "Kettle On", "Long Way Round", "Sign-Off")


def fill() -> None:
    if models.find(_ID) is None:
        ids = {track.title: track.id for track in library.all_tracks() if track.added_by == DEMO}
        chosen = [ids[title] for title in _TITLES if title in ids]
        management.store_new(_ID, models.STATION, _DETAILS, chosen)


@changes.retried
def remove() -> None:
    if playlist := models.find(_ID):
        upkeep.erase(playlist)
