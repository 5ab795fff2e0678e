"""What a playlist file says, whichever its format."""

from dataclasses import dataclass, field

from chalicelib.errors import Invalid
from chalicelib.station.playlists import contents


@dataclass
class Listed:
    """One entry. What the file does not say is empty."""

    line: int = 0
    # A path or a URL.
    location: str = ""
    identifier: str = ""
    title: str = ""
    artist: str = ""
    album: str = ""
    seconds: float | None = None

    @property
    def credit(self) -> str:
        return " - ".join(filter(None, (self.artist, self.title)))


@dataclass
class Listing:
    name: str = ""
    description: str = ""
    entries: list[Listed] = field(default_factory=list)

    def add(self, entry: Listed) -> None:
        contents.check_length(len(self.entries) + 1)
        self.entries.append(entry)


def not_a_playlist(cause: str) -> Invalid:
    return Invalid(f"That is not an M3U, M3U8 or XSPF playlist: {cause}.", code="not_playlist")
