from django.urls import path

from judging.transfer import views

urlpatterns = [
    path("tracks/<int:track_id>/export/", views.export, name="export"),
    path("tracks/<int:track_id>/export/track.zip", views.export_zip, name="export-zip"),
    path("tracks/<int:track_id>/export/results.xlsx", views.spreadsheet, {"form": "xlsx"}, name="results-xlsx"),
    path("tracks/<int:track_id>/export/results.csv", views.spreadsheet, {"form": "csv"}, name="results-csv"),
    path("tracks/<int:track_id>/rebuild/", views._rebuild, name="rebuild"),
    path("tracks/<int:track_id>/verifications/<int:job_id>/", views.verification, name="verification"),
]
