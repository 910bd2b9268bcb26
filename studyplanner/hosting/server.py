"""The local server: waitress on loopback, with the embedded worker unless Redis is set."""

import errno
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import nullcontext

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from studyplanner.jobs.embedded import embedded_worker

HOST = "127.0.0.1"


def reserve_port(port: int) -> socket.socket:
    """Take the port before any slow work. Connections are refused until `serve` listens."""
    reserved = socket.socket()
    if sys.platform != "win32":  # On Windows, this option would allow two servers on one port.
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        reserved.bind((HOST, port))
    except OSError as error:
        reserved.close()
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({error.strerror})"
        raise CommandError(f"Port {port} {cause}. Choose another with --port.", returncode=2) from error
    return reserved


def serve(reserved: socket.socket, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `announce` gets the address once it answers."""
    with nullcontext() if settings.REDIS_URL else embedded_worker():
        server = create_server(
            get_wsgi_application(),
            sockets=[reserved],
            threads=8,
            connection_limit=500,
            asyncore_use_poll=True,
            # This limit lies above the middleware's, whose refusal gives a reason.
            max_request_body_size=4 * settings.MAX_UPLOAD_BYTES,
        )
        announce(f"http://{HOST}:{reserved.getsockname()[1]}/")
        server.run()


def stop_on_signals() -> None:
    """Makes SIGTERM and SIGINT stop the server. A shell starts background commands with SIGINT ignored."""
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)


def exit_if_threads_busy() -> None:
    """Exits without waiting for a job that cannot be interrupted. The next start runs that job again."""
    if any(thread.name == "heartbeat" for thread in threading.enumerate()):
        os._exit(0)
