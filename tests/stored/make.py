"""Makes the stored event of the current data format: `.venv/bin/python -m tests.stored.make`.

Once a release has been made, its stored event is never made again: every later release must open it as it is.
"""

import json
from datetime import UTC, datetime
from pathlib import Path

from tests.support import installation

installation.prepare()

from django.conf import settings  # noqa: E402
from django.contrib.sessions.models import Session  # noqa: E402

from competition.data_format import DATA_FORMAT  # noqa: E402
from competition.signin.keys import issue_card  # noqa: E402
from judging.awards._forms import usual_quota  # noqa: E402
from judging.awards.service import give_award, set_quota  # noqa: E402
from judging.backups.making import back_up  # noqa: E402
from judging.oversight.finalising import finalise  # noqa: E402
from judging.sheets.keys import sealing_key  # noqa: E402
from judging.standings.models import Board  # noqa: E402
from tests.support import events, sheets  # noqa: E402
from tests.support.folders import ROOT  # noqa: E402


def make(folder):
    event = events.new_event()
    final, with_files = events.imported(event, "one-finisher"), events.imported(event, "evac-life-support")
    running = events.new_track(event, "tomato-picking")
    rule_cases = ROOT / "tests" / "rule-cases"
    own_rules = [events.imported(event, rule_cases / name) for name in ("rules-amended-laser", "rules-several-runs")]
    head, judge = events.official(event, "head_judge"), events.official(running, "judge")
    events.enter_run(events.run_of(running, "甲队"), {"started_at": True}, by=judge, confirm=False)
    set_quota(tracks=[final, *own_rules], quota=usual_quota(), by=head)
    give_award(team=final.teams.first(), name="合成特别奖", reason="Synthetic", by=head)
    sheets.sign_run_records(final, head)
    finalise(track=final, by=head)
    sealing_key(event)

    cards = []
    for person in (head, judge):
        card, client = issue_card(person), events.client_of()
        client.get(card.path)
        session = client.cookies[settings.SESSION_COOKIE_NAME].value
        cards.append({"name": person.name, "path": card.path, "code": card.code, "session": session})
    Session.objects.update(expire_date=datetime(2100, 1, 1, tzinfo=UTC))

    folder.mkdir(exist_ok=True)
    manifest = back_up(folder / "event.zip")
    standings = {
        track.pk: [
            [row["team"], row["rank"], row["total"]]
            for row in json.loads(Board.objects.get(track=track).latest.body)["standings"]
        ]
        for track in (final, with_files, running, *own_rules)
    }
    expected = {
        "note": "A synthetic event. Its keys and cards open nothing else.",
        "records": manifest.tables["judging.record"].rows,
        "cards": cards,
        "standings": standings,
    }
    (folder / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
    print(manifest.summary.en)


if __name__ == "__main__":
    installation.make_database()
    try:
        make(Path(__file__).parent / f"format-{DATA_FORMAT}")
    finally:
        installation.drop_database()
