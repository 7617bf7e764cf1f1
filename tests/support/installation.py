"""The data folder and the database of a test process. With DATABASE_URL, it makes its own database on that server."""

import atexit
import os
import secrets
import shutil
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

import django
import psycopg
from django.conf import settings
from django.db import connection


def prepare():
    home = tempfile.mkdtemp(prefix="fieldjudge-test-")
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    for name in [name for name in os.environ if name.startswith("FIELDJUDGE_") and name != "FIELDJUDGE_CHROMIUM"]:
        del os.environ[name]
    os.environ["FIELDJUDGE_HOME"] = home
    os.environ["DJANGO_SETTINGS_MODULE"] = "fieldjudge.settings"
    # Playwright keeps an event loop in the thread that runs the tests.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    if os.environ.get("DATABASE_URL"):
        os.environ["DATABASE_URL"] = new_database_url()
    django.setup()


def new_database_url():
    return _url_of(f"fieldjudge_test_{secrets.token_hex(6)}")


def make_database():
    from competition.commands import migrate

    drop_database()
    if url := os.environ.get("DATABASE_URL"):
        create_postgresql(url)
    migrate()


def drop_database():
    connection.close()
    if url := os.environ.get("DATABASE_URL"):
        drop_postgresql(url)
    else:
        for path in Path(settings.DATA_HOME).glob("fieldjudge.sqlite3*"):
            path.unlink()


def create_postgresql(url):
    _administer(f"CREATE DATABASE \"{urlsplit(url).path[1:]}\" ENCODING 'UTF8' TEMPLATE template0")


def drop_postgresql(url):
    _administer(f'DROP DATABASE IF EXISTS "{urlsplit(url).path[1:]}" WITH (FORCE)')


def _administer(statement):
    with psycopg.connect(_url_of("postgres"), autocommit=True) as server:
        server.execute(statement)


def _url_of(name):
    url = urlsplit(os.environ["DATABASE_URL"])
    return f"{url.scheme}://{url.netloc}/{name}" + (f"?{url.query}" if url.query else "")
