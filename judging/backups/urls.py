from django.urls import path

from judging.backups import views

urlpatterns = [path("backups/", views.backups, name="backups")]
