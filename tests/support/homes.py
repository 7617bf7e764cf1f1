"""Further installations for one test, since a restore replaces a whole database. The test's process can enter each."""

import os
from contextlib import contextmanager
from unittest import mock
from zipfile import ZipFile

import redis
from django.apps import apps
from django.db import connections
from django.test import override_settings
from django.utils import translation
from redis.backoff import NoBackoff
from redis.retry import Retry

from fieldjudge import environment
from tests.support import installation


class Home:
    """A data folder, with SQLite or the PostgreSQL database at `url`. `variables` lead a command to it."""

    def __init__(self, path, url=""):
        self.path = path
        self.variables = {"FIELDJUDGE_HOME": str(path), "DATABASE_URL": url}

    @contextmanager
    def entered(self):
        with mock.patch.dict(os.environ, self.variables), translation.override("en"):
            home = environment.data_home()
            own = {
                "DATA_HOME": home,
                "SCRATCH_DIR": home / "scratch",
                "SECRET_KEY": environment.secret_key(home),
                "INSTALLATION": environment.installation(home),
                "STORAGES": {"default": environment.file_storage(home)},
            }
            with override_settings(**own), _database(environment.database(home)), _no_broker(home):
                yield self


@contextmanager
def homes_in(folder):
    """Gives `new_home(name, postgresql=)`. By default a home has the kind of database that the tests run on."""
    urls, server = [], {"DATABASE_URL": os.environ.get("DATABASE_URL", "")}

    def new_home(name, postgresql=None):
        if not (server["DATABASE_URL"] if postgresql is None else postgresql):
            return Home(folder / name)
        with mock.patch.dict(os.environ, server):
            urls.append(installation.new_database_url())
            installation.create_postgresql(urls[-1])
        return Home(folder / name, urls[-1])

    try:
        yield new_home
    finally:
        for url in urls:
            installation.drop_postgresql(url)


def _no_broker(home):
    """No job of this installation may reach the workers of the tests' own server."""
    nowhere = redis.Redis(unix_socket_path=str(home / "none"), retry=Retry(NoBackoff(), 0))
    return mock.patch("judging.broker.client", return_value=nowhere)


@contextmanager
def _database(options):
    before = connections.settings["default"], connections["default"]
    connections.settings["default"] = connections.configure_settings({"default": options})["default"]
    connections["default"] = connections.create_connection("default")
    try:
        yield
    finally:
        connections["default"].close()
        connections.settings["default"], connections["default"] = before


def dumped():
    """Every row of the database in use, as its model reads it."""
    models = apps.get_models(include_auto_created=True)
    return {model._meta.label_lower: list(model._base_manager.order_by("pk").values()) for model in models}


def rewritten(source, target, change):
    """A copy of a zip. `change(name, content)` gives each member's new content, or None to leave it out."""
    with ZipFile(source) as old, ZipFile(target, "w") as new:
        for name in old.namelist():
            if (content := change(name, old.read(name))) is not None:
                new.writestr(name, content)
    return target
