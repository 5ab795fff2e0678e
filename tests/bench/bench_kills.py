"""`kill -9` the local station under mixed writes, and look for everything that it acknowledged."""

import itertools
import random
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import requests

from tests.bench import Figure
from tests.support.audio import make_audio
from tests.support.clients import Client, eventually
from tests.support.served import serving

KILLS = 20
ADMIN = {"username": "admin", "password": "correct horse battery"}

# For each kind: how to write one named `name`, and how to list the names that are there.
KINDS = {
    "uploads": (
        lambda c, name: c.post("/api/upload", files={"file": (f"{name}.wav", _tone(name))}),
        lambda c: [track["filename"][:-4] for track in c.ok("GET", "/api/library")],
    ),
    "plays": (
        lambda c, name: c.post(
            "/studio/api/playlist/freeform", json={"track": {"title": name}, "categories": []}
        ),
        lambda c: [play["freeform_track_title"] for play in c.ok("GET", "/studio/api/playlist")],
    ),
    "posts": (
        lambda c, name: c.post(
            "/social/api/post", json={"action": "insert", "eId": f"/yt/{name}", "name": name}
        ),
        lambda c: [post["name"] for post in c.ok("GET", "/social/all?format=json&limit=5000")],
    ),
    "playlists": (
        lambda c, name: c.post("/api/playlists", json={"name": name}),
        lambda c: [playlist["name"] for playlist in c.ok("GET", "/api/playlists")["mine"]],
    ),
}


def _tone(name):
    return make_audio("wav", 0.1, 200 + int(name))


def write_until_killed(url, cookies, kind, numbers, acknowledged):
    with Client(url) as client, suppress(requests.RequestException):
        client.cookies = cookies.copy()
        for name in map(str, numbers):
            if KINDS[kind][0](client, name).ok:
                acknowledged[kind].add(name)
            time.sleep(0.03)


def run():
    chance, numbers = random.Random(1), itertools.count()
    acknowledged = {kind: set() for kind in KINDS}
    with tempfile.TemporaryDirectory() as data:
        for kill in range(KILLS):
            with serving(data) as (process, client), ThreadPoolExecutor() as writers:
                client.ok("POST", "/api/auth/login" if kill else "/api/auth/signup", ADMIN)
                where = client.base_url, client.cookies
                for kind in KINDS:
                    writers.submit(write_until_killed, *where, kind, numbers, acknowledged)
                time.sleep(chance.uniform(0.6, 1.4))
                process.kill()
        with serving(data) as (_, client):
            client.ok("POST", "/api/auth/login", ADMIN)
            # An upload is acknowledged before its job has run.
            with suppress(AssertionError):
                eventually(lambda: acknowledged["uploads"] <= {*KINDS["uploads"][1](client)}, 90)
            found = {kind: read(client) for kind, (_, read) in KINDS.items()}
    for kind, names in acknowledged.items():
        yield Figure(f"Acknowledged {kind}, over {KILLS} kills", len(names), "", at_least=KILLS)
    lost = sum(len(names - set(found[kind])) for kind, names in acknowledged.items())
    doubled = sum(len(names) - len(set(names)) for names in found.values())
    yield Figure("Lost", lost, "", at_most=0)
    yield Figure("Doubled", doubled, "", at_most=0)
