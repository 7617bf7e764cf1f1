from django.urls import path

from judging.appeals import views

urlpatterns = [
    path("tracks/<int:track_id>/appeals/", views.appeals, name="appeals"),
    path("tracks/<int:track_id>/appeals/<int:number>/", views.show, name="appeal"),
    path("tracks/<int:track_id>/appeals/<int:number>/attach/", views.attach, name="appeal-attach"),
    path("tracks/<int:track_id>/appeals/<int:number>/decide/", views.decide, name="appeal-decide"),
    path("tracks/<int:track_id>/appeals/<int:number>/close/", views.close, name="appeal-close"),
]
