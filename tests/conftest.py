"""Every test process has a data folder and a database of its own, and every test makes its own event there.

Nothing is rolled back, so that tests see real commits. Tests that need the running server come last.
"""

import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support import installation

installation.prepare()

from django.utils import translation  # noqa: E402

from tests.support import browsers, events  # noqa: E402
from tests.support.server import Server  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for fixture, marker in (("database", "database"), ("server", "live"), ("browser", "browser")):
            if fixture in item.fixturenames:
                item.add_marker(marker)
    items.sort(key=lambda item: "server" in item.fixturenames)


@pytest.fixture(scope="session")
def database():
    installation.make_database()
    yield
    installation.drop_database()


@pytest.fixture
def event(database):
    with translation.override("en"):
        yield events.new_event()


@pytest.fixture(scope="session")
def server(database):
    """`serve` itself, on the test process's database, which is emptied first."""
    installation.make_database()
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    path = browsers.find_chromium()
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(browsers.HOW_TO_GET_CHROMIUM)
    with browsers.chromium(path) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """`visit(path, person=None, size=TABLET, language="en")` opens a page on a device of its own."""
    with browsers.Devices(browser, server) as devices:
        yield devices.visit
