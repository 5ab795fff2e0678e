import pytest

from tests.support import openwhyd


@pytest.fixture
def ann(station):
    return openwhyd.register(station, "Ann")


@pytest.fixture
def bob(station):
    return openwhyd.register(station, "Bob")


@pytest.fixture
def anyone(station):
    return openwhyd.stranger(station)
