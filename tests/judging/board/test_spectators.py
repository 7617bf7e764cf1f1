"""The routes ahead of Django, through a real HTTP server."""

import asyncio
import logging
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from django.core.asgi import get_asgi_application
from django.db.backends.signals import connection_created

from judging.board import page_cache, service, streams, watcher
from judging.board.schema import STANDINGS
from judging.board.spectators import Spectators
from judging.standings.models import Board, Snapshot
from tests.support.boards import (
    client_at,
    events_of,
    finish,
    next_named,
    serving,
    standings_path,
    stored,
    stream_path,
    totals,
)
from tests.support.events import client_of, new_track, official
from tests.support.server import eventually


@pytest.fixture
def queries():
    """Every query on a connection that is opened from now on."""
    seen = []

    def note(execute, sql, *details):
        seen.append(sql)
        return execute(sql, *details)

    def watch(connection, **_):
        connection.execute_wrappers.append(note)

    connection_created.connect(watch)
    yield seen
    connection_created.disconnect(watch)


def test_the_list_has_only_public_tracks(event, track):
    hidden = new_track(event)
    service.set_public(track=hidden, public=False)

    listed = {each["id"]: each for each in client_of().get("/api/v1/tracks/").json()["results"]}

    assert listed[track.pk] == {"id": track.pk, "rulebook": "laser-weeding", "title": track.title, "event_id": event.pk}
    assert hidden.pk not in listed


def test_standings_come_with_a_tag_in_either_encoding(web, track):
    plain = web.get(standings_path(track), headers={"accept-encoding": "gzip;q=0, identity"})
    packed = web.get(standings_path(track), headers={"accept-encoding": "br, gzip;q=0.5"})
    head = web.head(standings_path(track), headers={"accept-encoding": "identity"})

    assert plain.json() == packed.json() == stored(track)
    assert ("content-encoding" in plain.headers, packed.headers["content-encoding"]) == (False, "gzip")
    assert (head.content, head.headers["content-length"]) == (b"", str(len(plain.content)))
    for tag in (plain.headers["etag"], f'"other", {packed.headers["etag"]}', "*"):
        assert web.get(standings_path(track), headers={"if-none-match": tag}).status_code == 304

    finish(track, "丙队", 750)
    changed = web.get(standings_path(track), headers={"if-none-match": plain.headers["etag"]})
    assert (changed.status_code, changed.json()["version"]) == (200, plain.json()["version"] + 1)


def test_the_schema_has_every_key(track):
    finish(track, "丙队", 750)
    document, row = stored(track), STANDINGS["properties"]["standings"]["items"]

    assert set(STANDINGS["required"]) <= set(document) <= set(STANDINGS["properties"])
    assert set(document["standings"][1]) == set(row["required"])
    assert set(document["standings"][1]["moved"]) == set(row["properties"]["moved"]["required"])


def test_errors_have_the_shape_of_the_api(web, track):
    paths = [f"/api/v1/tracks/{name}/standings/" for name in (0, -1, "9" * 5000, "x", "%C2%B2", "%00")]
    paths += ["/api/v1/tracks/999999/stream/", f"/api/v1/events/{track.event_id}/stream/?track=x"]
    for path in paths:
        answer = web.get(path)
        assert (answer.status_code, answer.json()["error"]["code"]) == (404, "not_found")

    refused = web.post(stream_path(track), headers={"accept-language": "zh-CN"})
    assert (refused.status_code, refused.headers["allow"]) == (405, "GET, HEAD")
    assert refused.json()["error"]["message"] == "此接口仅支持 GET 和 HEAD。"
    assert web.head(stream_path(track)).headers["content-type"].startswith("text/event-stream")


def test_a_stream_has_plain_events_and_keep_alive_comments(monkeypatch, track):
    monkeypatch.setattr(streams, "KEEP_ALIVE_S", 0.05)
    with serving(Spectators(get_asgi_application())) as web, web.stream("GET", stream_path(track)) as response:
        lines = response.iter_lines()
        expected = [f"data: {Board.objects.get(track=track).latest.body}", "", ": keep-alive", ""]
        assert [next(lines) for _ in expected] == expected


def test_without_a_word_from_the_broker_a_stream_follows_even_a_lower_version(monkeypatch, track):
    monkeypatch.setattr(watcher, "POLL_S", 0.05)
    newest = Board.objects.get(track=track).latest
    with serving(Spectators(get_asgi_application())) as web, events_of(web, stream_path(track)) as events:
        assert next_named(events)["version"] == newest.version
        tag = web.get(standings_path(track)).headers["etag"]

        # What restoring a backup does.
        Board.objects.filter(track=track).update(latest=track.snapshots.get(version=newest.version - 1))
        Snapshot.objects.filter(pk=newest.pk).delete()
        assert totals(next_named(events)) == {"甲队": "109.75"}

        finish(track, "丙队", 750)
        again = web.get(standings_path(track), headers={"if-none-match": tag})
        assert again.json()["version"] == newest.version
        assert again.json() == next_named(events) == stored(track)
        assert totals(again.json())["丙队"] == "109.75"


def test_a_stalled_spectator_is_dropped_and_holds_up_nobody(monkeypatch, caplog, track):
    monkeypatch.setattr(streams, "KEEP_ALIVE_S", 0.5)
    monkeypatch.setattr(watcher, "POLL_S", 0.02)
    spectators, left = Spectators(get_asgi_application()), []

    async def noting_who_leaves(scope, receive, send):
        await spectators(scope, receive, send)
        left.append(scope.get("client"))

    with serving(noting_who_leaves) as web, socket.socket() as stalled, events_of(web, stream_path(track)) as events:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect(("127.0.0.1", web.base_url.port))
        stalled.sendall(f"GET {stream_path(track)} HTTP/1.1\r\nHost: x\r\n\r\n".encode())
        next_named(events)
        for version in range(100, 125):
            body = f'{{"version":{version},"padding":"{"x" * 400_000}"}}'
            large = Snapshot.objects.create(track=track, version=version, created_at="2026-05-01T00:00Z", body=body)
            Board.objects.filter(track=track).update(latest=large)
            assert next_named(events)["version"] == version
        eventually(lambda: stalled.getsockname() in left)
        Board.objects.filter(track=track).update(latest=track.snapshots.get(version=1))
        assert next_named(events)["version"] == 1
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


def test_a_shared_page_follows_the_language_and_never_holds_a_signed_in_one(web, event, track):
    path = f"/live/tracks/{track.pk}/"
    session = client_of(official(event, "organiser")).cookies["sessionid"].value

    assert "Sign out" in web.get(path, headers={"cookie": f"sessionid={session}"}).text
    english = web.get(path)
    assert "Sign in" in english.text
    assert "default-src 'self'" in english.headers["content-security-policy"]
    assert "登录" in web.get(path, headers={"cookie": "django_language=zh-hans"}).text
    assert "Sign out" in web.get(path, headers={"cookie": f"sessionid={session}"}).text

    event.name = "Renamed synthetic event"
    event.save()
    assert event.name in web.get(path).text


def test_the_shared_pages_stay_within_their_memory(monkeypatch):
    monkeypatch.setattr(page_cache, "MOST_BYTES", 2500)
    drawn = []

    async def application(scope, receive, send):
        drawn.append(scope["path"])
        await send({"status": 200, "headers": []})
        await send({"body": b"x" * 1000})

    async def ask(paths):
        cache = page_cache.PageCache(application)
        for path in paths:
            await cache.serve({"path": path, "query_string": b""}, None, asyncio.Queue().put, {}, "stamp")

    # Playwright may hold this thread's event loop.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, ask("abacab")).result()
    assert drawn == list("abcb")


def test_a_crowd_causes_no_query(server, monkeypatch, queries, track):
    monkeypatch.setattr(watcher, "POLL_S", 600)
    paths = [standings_path(track), f"/live/events/{track.event_id}/", f"/live/tracks/{track.pk}/"]

    def queries_of_a_crowd(size):
        before = len(queries)
        with ExitStack() as crowd:
            for _ in range(size):
                assert all(web.get(path).status_code == 200 for path in paths)
                next_named(crowd.enter_context(events_of(web, f"/api/v1/events/{track.event_id}/stream/")))
        return len(queries) - before

    with serving(Spectators(get_asgi_application())) as web:
        assert queries_of_a_crowd(1) > 0
        eventually(lambda: queries_of_a_crowd(20) == 0, within_s=20)


def test_two_web_processes_both_pass_each_commit_on(server, monkeypatch, event):
    monkeypatch.setattr(watcher, "POLL_S", 600)
    with client_at(server.url) as first, serving(Spectators(get_asgi_application())) as second:
        track = new_track(event)
        for web in (first, second):
            eventually(lambda web=web: web.get(standings_path(track)).json() == stored(track))
        with events_of(first, stream_path(track)) as one, events_of(second, stream_path(track)) as other:
            assert next_named(one) == next_named(other) == stored(track)
            for team, time_s in (("甲队", 1000), ("乙队", 2000)):
                finish(track, team, time_s)
                assert next_named(one) == next_named(other) == stored(track)
                answers = [web.get(standings_path(track)) for web in (first, second)]
                assert answers[0].json() == answers[1].json() == stored(track)
                assert answers[0].headers["etag"] == answers[1].headers["etag"]
