import pytest

from tests.support.programs import make_episode, make_program


@pytest.fixture
def producer(station):
    """A DJ who owns the program `night-owls`, on a station with no rate limit."""
    station.configure(PODCAST_RATE_LIMIT=0)
    client = station.staff("dj", username="ada")
    make_program(client, organizations=["WXYZ"])
    return client


@pytest.fixture
def episode(producer):
    return make_episode(producer, name="Lamps Low")
