"""Backup and restore of a folder, with every command in a process of its own."""

import re
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

from tests.support.audio import make_audio, upload_directly
from tests.support.clients import Client
from tests.support.station import PASSWORD

COMMAND = [sys.executable, "-m", "chalicelib.cli"]
ACCOUNT = {"username": "founder", "password": PASSWORD}


def stationhouse(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=60)


@contextmanager
def serving(folder):
    arguments = [*COMMAND, "serve", "--port", "0", "--data", folder]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        try:
            with Client(re.search(r"(http://\S+)/", process.stdout.readline())[1]) as client:
                yield client
        finally:
            process.kill()


def test_a_folder_is_backed_up_on_the_air_and_its_copy_serves(tmp_path):
    first, copy, archive = tmp_path / "first", tmp_path / "copy", tmp_path / "station.zip"
    audio = make_audio(title="Saved")
    with serving(first) as client:
        client.ok("POST", "/api/auth/signup", ACCOUNT)
        track = upload_directly(client, "saved.mp3", audio)["trackId"]
        saved = stationhouse("backup", archive, "--data", first)
        assert saved.returncode == 0, saved.stderr
        assert "Stop it" in stationhouse("restore", archive, "--data", first).stderr
        assert client.get(f"/api/tracks/{track}").content == audio

    restored = stationhouse("restore", archive, "--data", copy)
    assert restored.returncode == 0, restored.stderr
    with serving(copy) as client:
        assert client.ok("POST", "/api/auth/login", ACCOUNT)["user"]["isAdmin"]
        assert client.get(f"/api/tracks/{track}").content == audio

    # As a later release would leave it, with a table that this one has never heard of.
    with closing(sqlite3.connect(copy / "items.sqlite")) as file, file:
        newer = "json_set(item, '$.version.N', '99')"
        file.execute(f"UPDATE items SET item = {newer} WHERE pk = 'format'")
        file.execute("INSERT INTO items VALUES ('future', 'a', 'b', '{}')")
    refused = stationhouse("serve", "--port", "0", "--data", copy)
    assert refused.returncode == 1
    assert re.fullmatch(r"Error: .* format 99.* Install a newer Stationhouse\.\n", refused.stderr)
