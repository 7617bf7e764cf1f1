from django.urls import path

from judging.team import _views

urlpatterns = [
    path("teams/<int:team_id>/result/", _views.show, name="team-page"),
    path("teams/<int:team_id>/result/sign/", _views.sign, name="team-sign"),
    path("teams/<int:team_id>/result/appeal/", _views.appeal, name="team-appeal"),
]
