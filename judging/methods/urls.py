from django.urls import path

from judging.methods import _views

urlpatterns = [
    path("tracks/<int:track_id>/measure-again/", _views.measure_again, name="measure-again"),
    path("runs/<int:run_id>/rule/", _views.rule_flag, name="run-rule"),
]
