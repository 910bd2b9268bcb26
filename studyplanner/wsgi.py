"""The web application, for gunicorn."""

import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
application = get_wsgi_application()

# Both need the models. Loading the pages now spares the first visitor of each process the wait.
import_module("studyplanner.hosting.production").refuse_unsafe_start()
import_module("studyplanner.urls")
