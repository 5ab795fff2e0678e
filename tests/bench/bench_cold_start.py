"""A fresh process to its first room state: the unpacked bundle, beside a minimal app."""

import compileall
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from tests.bench import Figure
from tests.support import bundles
from tests.support.seeding import seed_tracks
from tests.support.station import Station

RUNS = 15
CONTEXT = {"httpMethod": "GET", "resourcePath": "/api/channels/{channel_id}"}
EVENT = {
    **dict.fromkeys(("headers", "multiValueQueryStringParameters", "stageVariables", "body")),
    "requestContext": CONTEXT | {"identity": {"sourceIp": "::1"}},
    "pathParameters": {"channel_id": "default"},
}


def minimal_copy(bundle, folder, *, bytecode):
    """The same libraries, packaged alike, under the minimal app."""
    left_out = ["chalicelib"] if bytecode else ["chalicelib", "__pycache__"]
    shutil.copytree(bundle.code, folder, ignore=shutil.ignore_patterns(*left_out))
    shutil.copy(Path(__file__).parent / "minimal/app.py", folder)
    if bytecode:
        compileall.compile_file(folder / "app.py", quiet=1, force=True)
    return bundle._replace(code=folder)


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = bundles.build(folder / "ours")
        minimal = minimal_copy(ours, folder / "minimal", bytecode=True)
        plain = minimal_copy(ours, folder / "plain", bytecode=False)
        times = {bundle: [] for bundle in (ours, minimal, plain)}
        with Station(folder, "local") as station, bundles.endpoint_of(station) as endpoint:
            station.admin.ok("PATCH", "/api/channels/default/queue", {"set": seed_tracks(100)})
            # In turn, so that a busy moment costs each of them alike.
            for _ in range(RUNS):
                for bundle, taken in times.items():
                    started = time.perf_counter()
                    assert bundle.invoke("api", EVENT, endpoint).result["statusCode"] == 200
                    taken.append((time.perf_counter() - started) * 1000)
    our_ms, minimal_ms, plain_ms = map(statistics.median, times.values())
    yield Figure("Stationhouse", our_ms, "ms")
    yield Figure("Minimal app", minimal_ms, "ms")
    yield Figure("Minimal app without bytecode", plain_ms, "ms")
    yield Figure("Against the minimal app", our_ms / minimal_ms, "times", at_most=1.5)
    yield Figure("Against the minimal app without bytecode", our_ms / plain_ms, "times", at_most=1)
