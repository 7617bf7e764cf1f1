import json
from pathlib import Path

import pytest
from django.conf import settings

from competition.data_format import DATA_FORMAT
from competition.models import Event, Track
from competition.signin.keys import holder_of_code
from judging.backups.restoring import restore
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.models import Projection, Record
from judging.sheets.keys import key_file
from judging.standings.document import public_document
from judging.standings.results import track_results
from judging.transfer.verification import verify_tracks
from tests.support.events import client_of
from tests.support.homes import homes_in


@pytest.mark.parametrize("data_format", range(1, DATA_FORMAT + 1))
def test_the_stored_event_of_every_format_opens_whole(data_format, tmp_path):
    folder = Path(__file__).parent / f"format-{data_format}"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    with homes_in(tmp_path) as new_home, new_home("home").entered():
        assert restore(folder / "event.zip").manifest.files
        assert Record.objects.count() == expected["records"]
        assert verify_tracks(Track.objects.all()).faults == []
        assert key_file(Event.objects.get().seal_keys.get().fingerprint).exists()

        # From the ledger itself, not from what the older release had worked out.
        Projection.objects.all().delete()
        standings = {}
        for track in Track.objects.all():
            wait_for_jobs(track)
            rows = public_document(track, track_results(track))["standings"]
            standings[str(track.pk)] = [[row["team"], row["rank"], row["total"]] for row in rows]
        assert standings == expected["standings"]

        for card in expected["cards"]:
            assert holder_of_code(card["code"]).name == card["name"]
            assert card["name"] in client_of().get(card["path"], follow=True).text
            signed_in = client_of()
            signed_in.cookies[settings.SESSION_COOKIE_NAME] = card["session"]
            assert card["name"] in signed_in.get("/").text
