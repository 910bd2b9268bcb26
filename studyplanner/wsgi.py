"""The web application, for gunicorn."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
application = get_wsgi_application()

from studyplanner.hosting.production import refuse_unsafe_start  # noqa: E402 (it needs the models)

refuse_unsafe_start()
