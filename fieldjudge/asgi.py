"""The web application: static files and spectators are served first, and only the rest reaches Django."""

import os

from django.conf import settings
from django.core.asgi import get_asgi_application
from servestatic import ServeStaticASGI

from fieldjudge.body_limit import BodyLimit

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fieldjudge.settings")
_django = get_asgi_application()

from judging.board.spectators import Spectators  # noqa: E402  (it needs Django's models)

application = Spectators(
    ServeStaticASGI(
        BodyLimit(_django, settings.MAX_REQUEST_BYTES),
        root=settings.STATIC_ROOT,
        prefix=settings.STATIC_URL,
        allow_all_origins=False,
    )
)
