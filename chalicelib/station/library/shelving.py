"""Putting tracks into the library, and taking them out."""

from collections.abc import Iterable

from chalicelib.cloud import changes
from chalicelib.cloud.changes import Change
from chalicelib.errors import Duplicate
from chalicelib.station import work
from chalicelib.station.library.tracks import Filename, Track, find_track, find_tracks

# Leaves room in a transaction for the jobs that react.
_WITHDRAWN_AT_ONCE = 50


class AlreadyThere(Duplicate):
    def __init__(self, filename: str, track_id: str) -> None:
        super().__init__(f"File already exists: “{filename}” is in the library.", code="duplicate")
        self.track_id = track_id


def shelve(change: Change, track: Track) -> None:
    """Add a track whose audio is stored. One that was withdrawn comes back as it was."""
    stored = find_track(track.id)
    if stored and stored.available:
        raise AlreadyThere(track.filename, track.id)
    if stored:
        stored.available = True
    else:
        name = Filename(*Filename.key_of(track.filename), track_id=track.id)
        if Filename.find(*name.key) is None:
            change.save(name)
    change.save(stored or track)
    work.emit(change, "track.added", track_id=track.id)


def withdraw(track_ids: Iterable[str]) -> int:
    """Take tracks out of play, and return how many. Their records and audio are kept."""
    wanted = list(dict.fromkeys(track_ids))
    starts = range(0, len(wanted), _WITHDRAWN_AT_ONCE)
    return sum(_withdraw(wanted[at : at + _WITHDRAWN_AT_ONCE]) for at in starts)


@changes.retried
def _withdraw(track_ids: list[str]) -> int:
    tracks = [track for track in find_tracks(track_ids).values() if track.available]
    if tracks:
        with Change() as change:
            for track in tracks:
                track.available = False
                change.save(track)
            work.emit(change, "tracks.withdrawn", track_ids=[track.id for track in tracks])
    return len(tracks)
