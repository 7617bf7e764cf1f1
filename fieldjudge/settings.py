"""Django's settings. What an installation may change comes from the environment: see docs/deployment.md."""

import os
from pathlib import Path

from fieldjudge import environment

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_HOME = environment.data_home()
SECRET_KEY = environment.secret_key(DATA_HOME)
INSTALLATION = environment.installation(DATA_HOME)
DEBUG = False

_PUBLIC = environment.public_address()
PUBLIC_URL = _PUBLIC.geturl()
# Tablets reach a laptop by whatever address the venue's network gave it.
ALLOWED_HOSTS = [_PUBLIC.hostname, "127.0.0.1", "localhost", "[::1]"] if PUBLIC_URL else ["*"]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if _PUBLIC.scheme == "https":
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = _PUBLIC.netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    # Browsers' preload lists ask for a year, so a month commits nobody's domain for good.
    SECURE_HSTS_SECONDS = 30 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
else:
    # Browsers ignore this header on plain HTTP, and log an error for it on every page.
    SECURE_CROSS_ORIGIN_OPENER_POLICY = None

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "rest_framework",
    "drf_spectacular",
    "competition",
    "judging",
    "fieldjudge",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "fieldjudge.middleware.page_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "fieldjudge.middleware.ProblemPages",
]
ROOT_URLCONF = "fieldjudge.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["competition.templatetags.wording", "fieldjudge.navigation", "django.templatetags.static"],
        },
    }
]
STATIC_URL = "/static/"
STATIC_ROOT = _ASSETS / "static"

DATABASES = {"default": environment.database(DATA_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
STORAGES = {"default": environment.file_storage(DATA_HOME)}
SCRATCH_DIR = DATA_HOME / "scratch"

# Django spools a body before it knows the sender, so none may be larger than this. Large files come in chunks.
MAX_REQUEST_BYTES = 16 * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_REQUEST_BYTES
FILE_UPLOAD_MAX_MEMORY_SIZE = MAX_REQUEST_BYTES

AUTH_USER_MODEL = "competition.Person"
LOGIN_URL = "sign-in"
CSRF_FAILURE_VIEW = "fieldjudge.pages.stale_form"

LANGUAGE_CODE = "zh-hans"
LANGUAGES = [("zh-hans", "简体中文"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 86_400
TIME_ZONE = "UTC"
USE_TZ = True

BROKER_SOCKET = environment.broker_socket(DATA_HOME)
REDIS_URL = f"unix://{BROKER_SOCKET}" if BROKER_SOCKET else environment._checked_broker(os.environ["REDIS_URL"])
# Installations that share a Redis server must not take each other's jobs.
REDIS_PREFIX = f"fieldjudge:{INSTALLATION}:"

CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://", 1)
CELERY_BROKER_TRANSPORT_OPTIONS = {"global_keyprefix": REDIS_PREFIX, "socket_connect_timeout": 2, "socket_timeout": 5}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

JOB_TIME_LIMIT_S = environment.amount("FIELDJUDGE_JOB_TIME_LIMIT_S", 900, "seconds")
JOB_SILENCE_S = environment.amount("FIELDJUDGE_JOB_SILENCE_S", 30, "seconds")
JOB_MEMORY_MB = environment.amount("FIELDJUDGE_JOB_MEMORY_MB", 4096, "megabytes")
# A process that has grown is replaced between jobs, so that no job pays for an earlier one.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = round(min(1024, JOB_MEMORY_MB / 2) * 1024)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["competition.signin.authentication.SessionAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "competition.api.error_response",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "FieldJudge",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enums", "fieldjudge.schema.add_declared_parts"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}, "fontTools": {"level": "ERROR"}},
}
