import pytest

from tests.support.events import client_of, imported, official


@pytest.fixture
def head(event):
    return official(event, "head_judge")


@pytest.fixture
def client(head):
    return client_of(head)


@pytest.fixture
def tomato(event):
    return imported(event, "tomato-picking")
