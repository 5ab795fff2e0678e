"""The station's one library.

Events: `track.added` with `track_id`; `tracks.withdrawn` with `track_ids`.

Playing imports only what is here. Adding music starts in `uploads`, and ends in `ingest`, which
needs the media layer.
"""

from chalicelib.station.library.shelving import withdraw
from chalicelib.station.library.tracks import (
    Track,
    all_tracks,
    find_playable,
    find_track,
    find_tracks,
    playable_durations,
)

__all__ = [
    "Track",
    "all_tracks",
    "find_playable",
    "find_track",
    "find_tracks",
    "playable_durations",
    "withdraw",
]
