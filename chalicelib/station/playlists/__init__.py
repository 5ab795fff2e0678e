"""Members' playlists: ordered track ids, private, public or shared by a link.

A playlist holds ids and nothing of the tracks, so no change to the library can break one.
Reading and writing playlist files starts in `files`.
"""

from chalicelib.station.playlists.access import (
    by_token,
    may_edit,
    opens,
    owner_names,
    readable,
    visible_to,
)
from chalicelib.station.playlists.contents import track_ids_of, whole, window
from chalicelib.station.playlists.editing import TrackEdit, append, edit_tracks
from chalicelib.station.playlists.management import (
    NAME_LENGTH,
    Details,
    copy,
    create,
    delete,
    describe,
    share,
    unshare,
)
from chalicelib.station.playlists.models import Playlist

__all__ = [
    "NAME_LENGTH",
    "Details",
    "Playlist",
    "TrackEdit",
    "append",
    "by_token",
    "copy",
    "create",
    "delete",
    "describe",
    "edit_tracks",
    "may_edit",
    "opens",
    "owner_names",
    "readable",
    "share",
    "track_ids_of",
    "unshare",
    "visible_to",
    "whole",
    "window",
]
