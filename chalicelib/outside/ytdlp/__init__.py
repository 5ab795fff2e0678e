"""yt-dlp, run as a child process behind the address guard. Needs the media layer.

yt-dlp follows redirects, embeds and playlists by many roads of its own, so the guard is an audit
hook on the socket itself. A hook cannot be removed, hence the child, which also has no AWS keys
and can be stopped at any moment. It costs a second or two of start-up for each call.
"""

from chalicelib.outside.ytdlp.calls import download, inspect, installed_version
from chalicelib.outside.ytdlp.messages import Found, Link

__all__ = ["Found", "Link", "download", "inspect", "installed_version"]
