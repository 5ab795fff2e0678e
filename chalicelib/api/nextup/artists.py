"""Artists."""

from chalicelib.api.http import Request, id_in_path
from chalicelib.api.nextup import library_shapes
from chalicelib.errors import NotFound
from chalicelib.station import library


def show(request: Request, artist_id: str) -> object:
    """An artist."""
    return library_shapes.artist(_artist(artist_id))


def albums(request: Request, artist_id: str) -> object:
    """All of an artist's own albums, newest first. Appearances on others' are left out."""
    artist = _artist(artist_id)
    known = dict.fromkeys((artist.id, *artist.former_ids), artist)
    return {"albums": [library_shapes.album(album, known) for album in library.albums_of(artist)]}


def _artist(artist_id: str) -> library.Artist:
    if artist := library.find_artist(id_in_path(artist_id, "Artist")):
        return artist
    raise NotFound("Artist not found")
