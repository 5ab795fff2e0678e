"""What this station offers."""

from chalicelib import __version__, settings
from chalicelib.api.http import Request
from chalicelib.station import rooms


def show(request: Request) -> object:
    """The station's name and features, and where its socket is."""
    station = settings.current()
    return {
        "name": station.name,
        "version": __version__,
        "allowGuests": station.allow_guests,
        "allowSignups": station.allow_signups,
        "channelCount": len(rooms.all_rooms()),
        "defaultPermissions": station.default_permissions,
        "ytdlp": {"available": False, "enabled": False, "version": None, "ffmpeg": True},
        "websocketUrl": station.socket_url or f"{station.base_url.replace('http', 'ws', 1)}/ws",
    }
