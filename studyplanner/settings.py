"""Settings, all from environment variables (docs/hosting.md). Loading them writes and connects to nothing."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

import environ
from django.utils.functional import lazy

from studyplanner.hosting import datafolder
from studyplanner.hosting.variables import variable

PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = datafolder.find_data_folder(PACKAGE_DIR)
PRODUCTION = variable("STUDYPLANNER_PRODUCTION", False)
DEBUG = variable("STUDYPLANNER_DEBUG", False) and not PRODUCTION

# Limits

SEARCH_SECONDS = variable("STUDYPLANNER_SEARCH_SECONDS", 10.0)
ANONYMOUS_PLAN_DAYS = variable("STUDYPLANNER_ANONYMOUS_PLAN_DAYS", 30)
PLANS_PER_MINUTE = variable("STUDYPLANNER_PLANS_PER_MINUTE", 600)
MAX_BODY_BYTES = 2 * 2**20
MAX_UPLOAD_BYTES = variable("STUDYPLANNER_MAX_UPLOAD_MB", 256) * 2**20
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_UPLOAD_BYTES  # The limits middleware refuses sooner, by role.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000  # A form can hold several fields for each course of a catalogue.

# Applications

INSTALLED_APPS = [
    "studyplanner",
    "studyplanner.jobs",
    "studyplanner.accounts",
    "studyplanner.catalog",
    "studyplanner.timetables",
    "studyplanner.history",
    "studyplanner.plans",
    "studyplanner.advising",
    "studyplanner.records",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.humanize",
    "django_htmx",
]
MIDDLEWARE = [
    "studyplanner.hosting.health.probes",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "studyplanner.languages.in_readers_language",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "studyplanner.accounts.middleware.LimitsMiddleware",
]
ROOT_URLCONF = "studyplanner.urls"
TEST_RUNNER = "studyplanner.hosting.testing.Runner"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel holds the templates inside the package, a checkout beside it.
        "DIRS": [PACKAGE_DIR / "templates", PACKAGE_DIR.parent / "templates"],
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
LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("de", "German")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LANGUAGE_COOKIE_HTTPONLY = True
LANGUAGE_COOKIE_SAMESITE = "Lax"
TIME_ZONE = variable("STUDYPLANNER_TIME_ZONE", "UTC")

# Static files are served from where they are installed, so no step has to collect them.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
# This finds the OpenAPI page's files without importing ninja, which would slow every command.
STATICFILES_DIRS = (
    [Path(spec.origin).parent / "static"] if (spec := find_spec("ninja")) and spec.origin else []
)

# Database and broker

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL = variable("REDIS_URL", "")
JOB_LEASE_SECONDS = variable("STUDYPLANNER_JOB_LEASE_SECONDS", 15.0)

_url = variable("DATABASE_URL", "")
_database: dict[str, Any] = (
    environ.Env.db_url_config(_url) if _url else {"ENGINE": "sqlite", "NAME": str(DATA_DIR / "db.sqlite3")}
)
if "sqlite" in _database.get("ENGINE", ""):
    _database["ENGINE"] = "studyplanner.hosting.sqlite"
    _database["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON;",
        # Without IMMEDIATE, a transaction that reads and then writes fails at once instead of waiting.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    _database["OPTIONS"] = {"connect_timeout": 5, **_database.get("OPTIONS", {})}
DATABASES = {"default": {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True, **_database}}

# Accounts

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "/"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword", "UserAttributeSimilarity")
]
PASSWORD_RESET_TIMEOUT = 2 * 60 * 60
SIGN_UP = variable("STUDYPLANNER_SIGN_UP", True)

OIDC_ISSUER = variable("STUDYPLANNER_OIDC_ISSUER", "")
OIDC_RP_CLIENT_ID = variable("STUDYPLANNER_OIDC_CLIENT_ID", "")
OIDC_RP_CLIENT_SECRET = variable("STUDYPLANNER_OIDC_CLIENT_SECRET", "")
OIDC_RP_SIGN_ALGO = variable("STUDYPLANNER_OIDC_ALGORITHM", "")
OIDC_RP_SCOPES = "openid email profile"
OIDC_AUTHENTICATION_CALLBACK_URL = "accounts:oidc_callback"
OIDC_USE_PKCE = True
OIDC_TIMEOUT = 10
AUTHENTICATION_BACKENDS = ["django.contrib.auth.backends.ModelBackend"]
if OIDC_ISSUER:
    AUTHENTICATION_BACKENDS.append("studyplanner.accounts.oidc.Backend")

# Without a mail server, a local installation prints its mails. Production must not: they hold reset links.
EMAIL_URL = variable("EMAIL_URL", "") or ("dummymail://" if PRODUCTION else "consolemail://")
_mail = urlparse(EMAIL_URL)
# django-environ takes `smtps` for STARTTLS, which is right only on the ports that are meant for that.
if _mail.scheme == "smtps" and _mail.port not in (25, 587):
    _mail = _mail._replace(scheme="smtp+ssl")
globals().update(environ.Env.email_url_config(_mail))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = variable("STUDYPLANNER_MAIL_FROM", "studyplanner@localhost")

# Security

SECRET_KEY = variable("STUDYPLANNER_SECRET_KEY", "")
_key_file = DATA_DIR / "secret-key"
if not SECRET_KEY and not PRODUCTION:
    SECRET_KEY = lazy(datafolder.read_or_create_secret, str)(_key_file)
elif SECRET_KEY.startswith("$") and not PRODUCTION and _key_file.exists():
    # Earlier releases ignored a key that starts with `$`. The generated key keeps their sessions valid.
    SECRET_KEY_FALLBACKS = [datafolder.read_or_create_secret(_key_file)]
PSEUDONYM_KEY = variable("STUDYPLANNER_PSEUDONYM_KEY", "")
_hosts = variable("STUDYPLANNER_HOSTS", "" if PRODUCTION else "127.0.0.1, localhost, [::1]")
ALLOWED_HOSTS = _hosts.replace(",", " ").split()
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}
TRUSTED_PROXIES = variable("STUDYPLANNER_PROXIES", 1 if PRODUCTION else 0)
if TRUSTED_PROXIES:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if PRODUCTION:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Logs

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"route_only": {"()": "studyplanner.hosting.logs.RouteOnly"}},
    "formatters": {
        "plain": {
            "class": "studyplanner.hosting.logs.WithoutValues" if PRODUCTION else "logging.Formatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["route_only"]}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "studyplanner": {"level": "INFO" if PRODUCTION or REDIS_URL else "WARNING"},
        "waitress.queue": {"level": "ERROR"},
    },
}
