from django.urls import path

from judging.stages import views

urlpatterns = [path("tracks/<int:track_id>/stage/", views.stage, name="track-stage")]
