"""The web server's entry point: `gunicorn studyplanner.wsgi`."""

import gc
import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
application = get_wsgi_application()

from studyplanner.hosting.production import refuse_unsafe_start  # noqa: E402 (it needs the models)

refuse_unsafe_start()
import_module("studyplanner.urls")  # Spares the first visitor of each process the wait.
gc.freeze()  # Otherwise each full collection walks all loaded modules in the middle of a request.
