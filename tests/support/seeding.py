"""Library rows with no audio behind them, for tests about queues and lists."""

import hashlib

from chalicelib.cloud import changes
from chalicelib.station.library import Track


def seed_tracks(count, seconds=200):
    """Returns their ids. The titles are "Track 0", "Track 1" and so on."""
    ids = [f"sha256:{hashlib.sha256(b'%d' % number).hexdigest()}" for number in range(count)]
    changes.overwrite_all(
        [
            Track(
                *Track.key_of(track_id),
                filename=f"track-{number}.mp3",
                title=f"Track {number}",
                artist=f"Artist {number % 50}",
                duration_ms=round(seconds * 1000),
                added_at=number,
            )
            for number, track_id in enumerate(ids)
        ]
    )
    return ids
