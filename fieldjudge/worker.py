"""The Celery application: `celery -A fieldjudge.worker worker -Q quick,heavy`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fieldjudge.settings")
# Django's checks would load every page's code into each worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("fieldjudge", include=["judging.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
