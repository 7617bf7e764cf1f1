from importlib import import_module

from django.apps import AppConfig


class FieldJudgeConfig(AppConfig):
    name = "fieldjudge"

    def ready(self) -> None:
        # Makes the configured Celery application the one that every process sends through.
        import_module("fieldjudge.worker")
