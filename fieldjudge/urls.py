from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView

from fieldjudge import pages

urlpatterns = [
    path("", pages.home, name="home"),
    path("healthz", pages.health, name="health"),
    path("language/<slug:code>/", pages.switch_language, name="language"),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("", include("competition.signin.urls")),
    path("", include("competition.organiser.urls")),
    path("", include("judging.rules.urls")),
    path("", include("judging.reference.urls")),
    path("", include("judging.stages.urls")),
    path("", include("judging.entry.urls")),
    path("", include("judging.desk.urls")),
    path("", include("judging.uploads.urls")),
    path("", include("judging.oversight.urls")),
    path("", include("judging.methods.urls")),
    path("", include("judging.masks.urls")),
    path("", include("judging.board.urls")),
    path("", include("judging.sheets.urls")),
    path("", include("judging.awards.urls")),
    path("", include("judging.appeals.urls")),
    path("", include("judging.team.urls")),
    path("", include("judging.transfer.urls")),
    path("", include("judging.geometry.urls")),
    path("", include("judging.backups.urls")),
]

handler400 = pages.bad_request
handler403 = pages.forbidden
handler404 = pages.not_found
handler500 = pages.server_error
