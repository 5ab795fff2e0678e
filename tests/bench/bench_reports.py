"""A month of a station that never goes off the air: importing it, and reporting it."""

import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from tests.bench import Figure
from tests.support.reports import AUDIENCE, HISTORY, log_line, report, send_file
from tests.support.station import Station

PLAYS = 10_000
CONNECTIONS = 50_000


def through_march(count):
    return (
        datetime.fromisoformat("2024-03-01") + timedelta(days=30) * n / count for n in range(count)
    )


def run():
    export = "Date-time,Artist,Song,Release,Label,Duration\n" + "".join(
        f"{at:%F %T},Artist {n % 900},Song {n % 4000},Album {n % 900},Small,3:20\n"
        for n, at in enumerate(through_march(PLAYS))
    )
    log = "".join(log_line(f"{at:%F %T}", 1800) for at in through_march(CONNECTIONS))
    with tempfile.TemporaryDirectory() as folder, Station(Path(folder), store="local") as station:
        admin = station.admin
        steps = {
            f"Previewing {PLAYS:,} plays": lambda: send_file(admin, HISTORY, export),
            "Importing them": lambda: send_file(admin, HISTORY, export, save=1),
            f"Reading {CONNECTIONS:,} connections": lambda: send_file(admin, AUDIENCE, log),
            "Their Report of Use": lambda: report(admin, "soundexchange", measure="performances"),
        }
        for what, step in steps.items():
            began = time.process_time()
            step()
            yield Figure(f"{what}, CPU with the store's", time.process_time() - began, "s")
        assert len(report(admin, "npr").text.splitlines()) == PLAYS + 1
