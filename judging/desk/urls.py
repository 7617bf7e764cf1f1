from django.urls import include, path

urlpatterns = [path("", include("judging.uploads.urls"))]
