"""What a file's name and folders say, for files whose tags do not."""

import re
from typing import Any

from msgspec.structs import asdict, replace

from chalicelib.media import tag_values
from chalicelib.media.facts import Tags

_DASH = re.compile(" [-–—] ")
_DISC_FOLDER = re.compile(r"(?:cd|dis[ck]) ?([0-9]{1,2})", re.IGNORECASE)
_PLAIN_FOLDER = re.compile(
    r"(my |new )?(music|downloads?|desktop|mp3s?|audio|songs|uploads?|folder|misc|singles)"
    r"|unknown( artist| album)?",
    re.IGNORECASE,
)
_VARIOUS = {"various artists", "various", "va", "compilations"}
# "03 Title", "3. Title" and "1-03 Title", but not "99 Luftballons".
_NUMBERED = re.compile(
    r"(?:(?P<disc>[1-9])-(?=[0-9]{2} ))?(?P<track>[0-9]{1,3})(?P<mark> ?[-.)] ?(?![0-9])|[-.]? )"
    r"(?:- )?(?P<rest>.+)"
)
_DATED = (
    re.compile(r"(?P<album>.+) [(\[](?P<year>(19|20)[0-9]{2})[)\]]"),
    re.compile(r"[(\[]?(?P<year>(19|20)[0-9]{2})(?:[)\]]| -) (?P<album>.+)"),
)


def completed(tags: Tags, path: str) -> Tags:
    """`tags`, with gaps filled from a path such as `Artist/Album (1999)/CD2/03 Title.mp3`."""
    if tags.title and tags.artist:
        return tags
    *folders, filename = (_spaced(part) for part in path.split("/"))
    said = _from_folders(folders)
    said |= _from_name(filename.rpartition(".")[0].strip() or filename, "album" in said)
    if "artist" in said:
        said["artists"] = (said["artist"],)
    known = asdict(tags)
    return replace(tags, **{name: value for name, value in said.items() if not known[name]})


def album_folder(path: str) -> str | None:
    """The last two folders above a file, not counting one such as `CD2`."""
    folders = [_spaced(part) for part in path.split("/")[:-1]]
    if folders and is_disc_folder(folders[-1]):
        folders.pop()
    return "/".join(folders[-2:]) or None


def is_disc_folder(name: str) -> bool:
    return bool(_DISC_FOLDER.fullmatch(name))


def _spaced(name: str) -> str:
    return tag_values.text(name.replace("_", " ")) or name


def _from_name(name: str, in_album: bool) -> dict[str, Any]:
    said: dict[str, Any] = {}
    if found := _NUMBERED.fullmatch(name):
        track = found["track"]
        likely = in_album and len(track) == 2 and int(track) <= 30
        if likely or found["disc"] or found["mark"].strip() or track.startswith("0"):
            said["track_number"], name = int(track) or None, found["rest"]
            if found["disc"]:
                said["disc_number"] = int(found["disc"])
    parts = _DASH.split(name)
    at = next((at for at in (1, 2) if re.fullmatch("[0-9]{2}", "".join(parts[at:-1][:1]))), None)
    if at:
        # "Artist - 03 - Title", perhaps with the album before the number.
        said["track_number"] = int(parts.pop(at)) or None
        if at == 2:
            said["album"] = parts.pop(1)
    if len(parts) > 1:
        said["artist"] = parts.pop(0)
    return said | {"title": " - ".join(parts)}


def _from_folders(folders: list[str]) -> dict[str, Any]:
    said: dict[str, Any] = {}
    if folders and (disc := _DISC_FOLDER.fullmatch(folders[-1])):
        said["disc_number"], folders = int(disc[1]) or None, folders[:-1]
    if not folders or _PLAIN_FOLDER.fullmatch(folders[-1]):
        return said
    album = folders[-1]
    artist = folders[-2] if len(folders) > 1 and not _PLAIN_FOLDER.fullmatch(folders[-2]) else None
    if _DASH.search(album) and not _DATED[1].fullmatch(album):
        artist, album = _DASH.split(album, maxsplit=1)
    if dated := _DATED[0].fullmatch(album) or _DATED[1].fullmatch(album):
        album, said["year"] = dated["album"], int(dated["year"])
    if artist and artist.lower() in _VARIOUS:
        said["compilation"] = True
    elif artist:
        said["artist"] = artist
    return said | {"album": album}
