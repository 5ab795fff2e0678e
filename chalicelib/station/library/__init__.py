"""The station's one library.

Events: `track.added` with `track_id`; `tracks.withdrawn` with `track_ids`.
"""

from chalicelib.station.library.tracks import (
    Track,
    all_tracks,
    find_track,
    find_tracks,
    playable_durations,
)

__all__ = ["Track", "all_tracks", "find_track", "find_tracks", "playable_durations"]
