"""NtR's API: the weekly show's playlists, its admin routes and the announce socket."""
