import os

import pytest


@pytest.fixture
def services(database):
    assert os.environ.get("DATABASE_URL"), "These tests need DATABASE_URL and REDIS_URL."
    return {name: os.environ[name] for name in ("DATABASE_URL", "REDIS_URL")}
