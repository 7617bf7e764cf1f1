from django.urls import path

from judging.rules import _editor, views

urlpatterns = [
    path("tracks/<int:track_id>/rules/", views.rules, name="rules"),
    path("tracks/<int:track_id>/rules/edit/", _editor.page, name="rules-edit"),
    path("tracks/<int:track_id>/rules/draft/", _editor.draft, name="rules-draft"),
]
