from django.urls import path

from judging.reference import views

urlpatterns = [
    path("tracks/<int:track_id>/reference/", views.reference, name="reference"),
    path("tracks/<int:track_id>/reference/files/<slug:sha256>/", views.reference_file, name="reference-file"),
]
