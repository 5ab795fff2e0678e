"""Programs and episodes, made through Teal's API."""

from tests.support.audio import make_audio

PODCASTS = "/podcasts"


def make_program(client, name="Night Owls", **fields):
    return client.ok("POST", f"{PODCASTS}/programs", {"name": name, **fields})


def make_episode(client, shortname="night-owls", **fields):
    """Returns the episode's path."""
    episode = client.ok("POST", f"{PODCASTS}/programs/{shortname}/episodes", fields)
    return f"{PODCASTS}/episodes/{episode['id']}"


def upload(station, client, episode, data=None):
    """Returns the episode's status once the encoder is done with the file."""
    reply = client.post(f"{episode}/simpleupload", data=data or make_audio("flac"))
    assert reply.ok, reply.text
    station.settle()
    return client.ok("GET", f"{episode}/status")
