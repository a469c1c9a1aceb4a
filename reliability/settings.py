"""Django's settings, all taken from the environment. docs/command-line.md lists the variables."""

import os

import django_stubs_ext

from components import language
from components.version import VERSION
from reliability.environment import database, positive_number, time_zone
from reliability.home import data_folder, secret_key

# Lets Django's classes take the type parameters that the annotations give them.
django_stubs_ext.monkeypatch()

RELIDB_HOME = data_folder()
REDIS_URL = os.environ.get("REDIS_URL", "")
RUN_SECONDS = positive_number("RELIDB_RUN_SECONDS", 1800)
RUN_MEGABYTES = positive_number("RELIDB_RUN_MEGABYTES", 8192)
WORKER_LOST_SECONDS = positive_number("RELIDB_WORKER_LOST_SECONDS", 30)

SECRET_KEY = os.environ.get("RELIDB_SECRET_KEY") or secret_key(RELIDB_HOME)
DEBUG = False
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]

DATABASES = {"default": database("DATABASE_URL", RELIDB_HOME / "relidb.sqlite3")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "reliability",
    "reliability.accounts",
    "calculations",
    "components",
    "reliability.apps.WorkbenchConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "reliability.urls"
WSGI_APPLICATION = "reliability.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
# A study's form has a few fields for each row of its tables.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]

LANGUAGE_CODE = "en"
LANGUAGES = list(language.LANGUAGES.items())
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
TIME_ZONE = time_zone("RELIDB_TIME_ZONE")

# Static files are served from the installed packages, so there is no step to collect them.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "reliability.accounts.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["components.api.permissions.ModelPermissions"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["reliability.api.parsers.StrictJSONParser", "reliability.api.parsers.YAMLParser"],
    "DEFAULT_FILTER_BACKENDS": ["components.api.filters.StrictFilters"],
    "DEFAULT_PAGINATION_CLASS": "components.api.pagination.Pages",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "components.api.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "relidb",
    "DESCRIPTION": "Projects, parts, requirements and calculated indicators. Times are hours and rates are per hour.",
    "VERSION": VERSION,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
