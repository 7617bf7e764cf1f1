from judging.awards.service import give_award
from judging.entry.service import Outcome
from tests.support.events import enter_run, run_of, track_of_rounds


def test_a_run_is_confirmed_while_another_team_holds_a_special_award(event):
    track = track_of_rounds(event)
    give_award(team=run_of(track, "甲队").team, name="最佳创意奖", reason="合成", by=None)
    assert enter_run(run_of(track, "乙队"), {"time_s": "100", "sown": 5}).outcome is Outcome.SAVED
