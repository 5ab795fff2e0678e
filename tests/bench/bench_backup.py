"""Backing up and restoring a folder: speed, and memory that does not follow the audio's size."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.bench import Figure

RECORDS = 20_000
FILES_MB = [1000, *[5] * 40]
_COMMAND = [sys.executable, "-m", "chalicelib.cli"]


def run():
    with tempfile.TemporaryDirectory() as scratch:
        first, copy, archive = (Path(scratch, name) for name in ("first", "copy", "station.zip"))
        # In a process of its own, since a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, "-m", __name__, first], check=True)
        what = f"{RECORDS:,} records and {sum(FILES_MB):,} MB"
        for name, folder in (("backup", first), ("restore", copy)):
            started = time.perf_counter()
            process = subprocess.Popen(
                [*_COMMAND, name, archive, "--data", folder],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            _, status, usage = os.wait4(process.pid, 0)
            assert status == 0, f"{name} failed"
            yield Figure(f"{name} of {what}", time.perf_counter() - started, "s")
            megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            yield Figure(f"{name}, peak memory", megabytes, "MB", at_most=400)


def _fill(path):
    from chalicelib.cloud import clients, objects
    from chalicelib.local.data_folder import DataFolder
    from tests.support.seeding import seed_tracks

    clients.use_session(DataFolder(path).new_session())
    seed_tracks(RECORDS)
    for number, megabytes in enumerate(FILES_MB):
        with tempfile.TemporaryFile() as content:
            content.truncate(megabytes * 10**6)
            objects.put(f"audio/{number}", content, "audio/flac")


if __name__ == "__main__":
    _fill(Path(sys.argv[1]))
