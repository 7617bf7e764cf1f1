from django.urls import path

from judging.sheets.views import _notary, check, prints, seal, sheet

urlpatterns = [
    path("tracks/<int:track_id>/sheets/", prints.sheets, name="sheets"),
    path("tracks/<int:track_id>/sheets/register/", _notary.show_register, name="sheets-register"),
    path("tracks/<int:track_id>/sheets/sign/", _notary.sign_all, name="sheets-sign-all"),
    path("tracks/<int:track_id>/prints/", prints.ask_for_print, name="sheet-prints"),
    path("tracks/<int:track_id>/prints/<slug:key>/", prints.print_progress, name="sheet-print"),
    path("tracks/<int:track_id>/prints/<slug:key>/pdf/", prints.print_file, name="sheet-print-file"),
    path("runs/<int:run_id>/record/", sheet.run_record, name="run-record"),
    path("runs/<int:run_id>/score-sheet/", sheet.score_sheet, name="score-sheet"),
    path("runs/<int:run_id>/scans/<int:seq>/", sheet.scan, name="sheet-scan"),
    path("events/<int:event_id>/seal/", seal.event_seal, name="event-seal"),
    path("events/<int:event_id>/seal/<slug:fingerprint>/", seal.seal_certificate, name="seal-certificate"),
    path("check/<slug:code>/", check.check, name="sheet-check"),
]
