from django.urls import path

from judging.oversight.views import _moves, _reading, changes, finalise, live, proposal, run

urlpatterns = [
    path("tracks/<int:track_id>/oversight/", live.overview, name="oversight"),
    path("tracks/<int:track_id>/warnings/review/", live.review_warning, name="warning-review"),
    path("tracks/<int:track_id>/refusals/<int:seq>/review/", live.review_refusal, name="refusal-review"),
    path("tracks/<int:track_id>/jobs/<int:job_id>/retry/", live.retry_job, name="job-retry"),
    path("tracks/<int:track_id>/changes/<uuid:proposal_id>/", proposal.show, name="proposal"),
    path("tracks/<int:track_id>/changes/<uuid:proposal_id>/apply/", proposal.apply, name="proposal-apply"),
    path("tracks/<int:track_id>/changes/<uuid:proposal_id>/drop/", proposal.drop, name="proposal-drop"),
    path("tracks/<int:track_id>/finalise/", finalise.show, name="finalise"),
    path("tracks/<int:track_id>/finalise/lock/", finalise.lock, name="finalise-lock"),
    path("tracks/<int:track_id>/finalise/reopen/", finalise.reopen, name="finalise-reopen"),
    path("tracks/<int:track_id>/finalise/reading/", finalise.adopt_reading, name="finalise-reading"),
    path("runs/<int:run_id>/", run.show, name="run"),
    path("runs/<int:run_id>/history/files/<slug:sha256>/", run.stored_file, name="run-file"),
    path("runs/<int:run_id>/correct/", changes.correct, name="run-correct"),
    path("runs/<int:run_id>/override/<slug:name>/", changes.override, name="run-override"),
    path("runs/<int:run_id>/withdraw-override/", changes.withdraw_override, name="run-withdraw-override"),
    path("runs/<int:run_id>/settle/", changes.settle, name="run-settle"),
    path("runs/<int:run_id>/adopt/", changes.adopt, name="run-adopt"),
    path("runs/<int:run_id>/void/", changes.void, name="run-void"),
    path("runs/<int:run_id>/rerun/", changes.rerun, name="run-rerun"),
    path("runs/<int:run_id>/confirm/", changes.confirm, name="run-confirm"),
    path("runs/<int:run_id>/restore/", _moves.restore, name="run-restore"),
    path("runs/<int:run_id>/move/", _moves.move_run, name="run-move"),
    path("runs/<int:run_id>/move-hand-in/", _moves.move_hand_in, name="run-move-hand-in"),
    path("runs/<int:run_id>/undo-move/", _moves.undo_move, name="run-undo-move"),
    path("runs/<int:run_id>/reading/<slug:slot>/", _reading.change, name="run-reading"),
    path("api/v1/runs/<int:run_id>/reading/<slug:slot>/", _reading.RunReadingView.as_view(), name="api-run-reading"),
]
