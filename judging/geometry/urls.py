from django.urls import path

from judging.geometry import _views

urlpatterns = [
    path("tracks/<int:track_id>/export/map/", _views.order, name="geometry-order"),
    path("tracks/<int:track_id>/export/map/<int:job_id>/", _views.show, name="geometry"),
    path("tracks/<int:track_id>/export/map/<int:job_id>/track.gpkg", _views.file, name="geometry-file"),
]
