"""Callers of NextUp's API, which hold a token and no cookie, as its own web client does."""

import csv
import io
from datetime import datetime
from zoneinfo import ZoneInfo

from tests.support.clients import Client

PREFIX = "/studio/api"


def stranger(station):
    """Takes paths such as `/crate`."""
    return station.enter_context(Client(station.url + PREFIX))


def holding_token(station, person):
    """For someone made by `station.staff` or `station.admin`, who stays at hand as `.person`."""
    client = stranger(station)
    login = {"email": person.email or person.username, "password": person.password}
    client.headers["Authorization"] = "Bearer " + client.ok("POST", "/token", login)["token"]
    client.id, client.email, client.person = person.id, person.email, person
    return client


def staff(station, *roles):
    return holding_token(station, station.staff(*roles))


def admin(station):
    return holding_token(station, station.admin)


def faults(reply):
    """The fields that a 400 blames, in either of NextUp's shapes."""
    assert reply.status_code == 400, reply.text
    body = reply.json()
    if isinstance(body, list):
        return [fault["ref"] for fault in body]
    return [fault["param"] for fault in body["errors"]]


def csv_rows(content):
    """A report as a spreadsheet would split it, header first."""
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def library_play(client, album, number=1, **more):
    """The body with which NextUp's client logs a track of `seed_album`'s."""
    opened = client.ok("GET", f"/album/{album.album.id}")
    track = opened["tracks"][number - 1]
    artist = track["track_artist"] or opened["album_artist"]
    records = {"album": opened, "artist": artist, "track": track}
    paths = {name: record["__key"]["path"] for name, record in records.items()}
    return {**paths, "categories": opened["current_tags"], "label": opened["label"], **more}


def add_spot(client, title, cells, *bodies, spot_type="Other", **copy):
    """Returns the spot with its copy."""
    spot = client.ok("POST", "/spot", {"title": title, "type": spot_type, "constraints": cells})
    for body in bodies:
        client.ok("POST", f"/spot/{spot['id']}/copy", {"body": body, **copy})
    return client.ok("GET", f"/spot/{spot['id']}")


def at(station, wall_time, fold=0):
    """Move the clock to a time in Chicago, the default zone. `fold=1` is an hour's second turn."""
    moment = datetime.fromisoformat(wall_time).replace(
        tzinfo=ZoneInfo("America/Chicago"), fold=fold
    )
    station.travel_to(moment)
    return round(moment.timestamp() * 1000)


def by_cookie(station, person):
    """As our own pages call it. Unlike a token, a session outlasts days of moving the clock."""
    client = stranger(station)
    client.cookies, client.id = person.cookies, person.id
    return client
