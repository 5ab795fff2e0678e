"""Callers of NextUp's API, which hold a token and no cookie, as its own web client does."""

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
