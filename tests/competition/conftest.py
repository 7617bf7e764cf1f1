import pytest

from tests.support.events import client_of, official


@pytest.fixture
def organiser(event):
    return client_of(official(event, "organiser"))
