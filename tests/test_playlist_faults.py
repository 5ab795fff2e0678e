"""Playlist edits and imports, with their AWS calls broken one by one."""

from functools import partial
from pathlib import Path

import pytest

from chalicelib.outside import ytdlp
from chalicelib.station.library import quota
from tests.support import faults
from tests.support.audio import make_audio

pytestmark = [pytest.mark.station(store="local"), pytest.mark.parametrize("fault", ["crash"])]


def test_adding_to_a_playlist(station, fault):
    member = station.member()
    path = f"/api/playlists/{member.ok('POST', '/api/playlists', {'name': 'Mix'})['id']}"

    def write(n):
        def effects():
            held = member.ok("GET", path)["trackIds"]
            assert held[:n] == [str(earlier) for earlier in range(n)]
            return len(held) - n

        return partial(member.patch, f"{path}/tracks", json={"add": [str(n)]}), effects

    faults.break_each_call(station, fault, write)


def test_importing_from_a_url(station, fault, monkeypatch):
    def download(url, folder, **_):
        path = Path(folder, "download.wav")
        path.write_bytes(make_audio("wav", 0.2, 200 + int(url.rpartition("/")[2])))
        return ytdlp.Found("Song", path=str(path))

    monkeypatch.setattr(ytdlp, "inspect", lambda url, **_: ytdlp.Found("Song"))
    monkeypatch.setattr(ytdlp, "download", download)
    member, size = station.member(), len(make_audio("wav", 0.2))

    def write(n):
        def effects():
            added = len(member.ok("GET", "/api/library"))
            fetches = member.ok("GET", "/api/fetch?mine=true")["fastQueue"]
            assert [fetch["status"] for fetch in fetches] == ["complete"] * added
            assert sum(row.size for row in quota.Share.under(f"quota#{member.id}")) == added * size
            return added - n

        return partial(member.post, "/api/fetch", json={"url": f"http://127.0.0.1/{n}"}), effects

    faults.break_each_call(station, fault, write)
