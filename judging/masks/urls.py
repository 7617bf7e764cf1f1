from django.urls import path

from judging.masks import _views

urlpatterns = [
    path("runs/<int:run_id>/mask/", _views.paint, name="mask"),
    path("runs/<int:run_id>/mask/photo/", _views.photo, name="mask-photo"),
    path("runs/<int:run_id>/mask/points/", _views.points, name="mask-points"),
    path("runs/<int:run_id>/mask/samples/", _views.samples, name="mask-samples"),
    path("runs/<int:run_id>/mask/withdraw/", _views.withdraw, name="mask-withdraw"),
]
