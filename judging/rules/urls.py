from django.urls import path

from judging.rules import views

urlpatterns = [path("tracks/<int:track_id>/rules/", views.rules, name="rules")]
