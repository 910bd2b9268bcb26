from contextlib import contextmanager
from unittest import mock

import environ
from django.db import connections


@contextmanager
def connected_to(url):
    """Point the ORM, in this thread and in new ones, at another database."""
    config = connections.configure_settings({"default": environ.Env.db_url_config(url)})
    usual = connections["default"]
    with mock.patch.dict(connections.settings, config):
        del connections["default"]
        try:
            yield
        finally:
            connections["default"].close()
            connections["default"] = usual
