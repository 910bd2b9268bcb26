"""The web server's entry point: `gunicorn studyplanner.wsgi`."""

import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

from studyplanner.garbage import freeze_loaded_modules

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
application = get_wsgi_application()

from studyplanner.hosting.production import refuse_unsafe_start  # noqa: E402 (it needs the models)

refuse_unsafe_start()
# Loading these modules now spares the first visitors of each process the wait.
import_module("studyplanner.urls")
import_module("studyplanner.jobs.celery_app")
freeze_loaded_modules()
