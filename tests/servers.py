"""Real servers on free ports of this machine, for the fault tests and the load benchmark.

`python -m tests.servers COMMAND...` runs a command with `DATABASE_URL` set to a throwaway PostgreSQL.
"""

import atexit
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import SkipTest

import psycopg
import requests

from tests.waiting import until

ROOT = Path(__file__).resolve().parent.parent
GUNICORN = ("-m", "gunicorn", "studyplanner.wsgi", "--preload", "--no-control-socket")
WORKER = ("-m", "celery", "-A", "studyplanner", "worker")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def binary(name):
    """Debian keeps PostgreSQL's programs off the PATH."""
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)
    if found is None:
        raise (RuntimeError if os.environ.get("CI") else SkipTest)(f"{name} is not installed")
    return str(found)


class Process:
    """A program in a process group of its own, so that its children end with it."""

    def __init__(self, command, **options):
        self._folder = TemporaryDirectory(prefix="studyplanner-process-")
        self._log = Path(self._folder.name, "log")
        with self._log.open("wb") as log:
            self.popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, process_group=0, **options
            )
        atexit.register(self.kill)  # For a run that is interrupted before its clean-up.

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.kill()
        self._folder.cleanup()

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def wait_for(self, condition):
        with suppress(AssertionError):
            until(lambda: condition() or self.popen.poll() is not None, seconds=180)
        if not condition():
            with self:
                raise AssertionError(f"{self.popen.args} did not come up:\n{self.output}")
        return self

    def stop(self, how=signal.SIGTERM):
        self.popen.send_signal(how)
        return self.popen.wait(60)

    def kill(self):
        if self.popen.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()


class Redis:
    """Stores nothing, so each start is empty."""

    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.kill()

    def start(self):
        if self.process is None:
            command = [binary("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
            self.process = Process(command).wait_for(lambda: listens(self.port))

    def kill(self):
        if self.process is not None:
            self.process.__exit__()
            self.process = None


class Postgres:
    def __init__(self, *, durable=False):
        self.port = free_port()
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        self._durable = durable
        # PostgreSQL refuses to run as root.
        self._as = {"user": "nobody", "cwd": "/"} if os.getuid() == 0 else {}

    def __enter__(self):
        initdb = binary("initdb")
        self._folder = TemporaryDirectory(prefix="studyplanner-postgres-")
        if self._as:
            shutil.chown(self._folder.name, self._as["user"])
        options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
        subprocess.run([initdb, *options, self._folder.name], check=True, capture_output=True, **self._as)
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()
        self._folder.cleanup()

    def start(self):
        options = ["-D", self._folder.name, "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        command = [binary("postgres"), *options, *([] if self._durable else ["-F"])]
        self._process = Process(command, **self._as).wait_for(self._answers)

    def stop(self):
        with self._process:
            self._process.stop(signal.SIGINT)

    def _answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True


class Site:
    """The product's own processes, with these environment variables and none of the caller's settings."""

    def __init__(self, **variables):
        ours = ("STUDYPLANNER_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "DJANGO_SETTINGS_MODULE")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self._options = {
            "cwd": ROOT,
            "env": inherited | {name: str(value) for name, value in variables.items()},
        }

    def run(self, *arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, **self._options)

    def manage(self, *arguments):
        done = self.run("manage.py", *arguments)
        if done.returncode:
            raise AssertionError(f"{arguments} ended with {done.returncode}:\n{done.stderr}")
        return done.stdout

    def start(self, *arguments):
        return Process([sys.executable, *map(str, arguments)], **self._options)

    def serve(self, port, command="serve"):
        server = self.start("manage.py", command, "--port", port)
        return server.wait_for(lambda: "Ctrl-C" in server.output)

    def gunicorn(self, port, *options):
        return self.start(*GUNICORN, f"--bind=127.0.0.1:{port}", *options).wait_for(lambda: listens(port))

    def worker(self, *options):
        return self.start(*WORKER, *options)


class Browser(requests.Session):
    """Talks to the site at a port, with a CSRF token."""

    def __init__(self, port):
        super().__init__()
        self.address, self.trust_env = f"http://127.0.0.1:{port}", False
        self.headers["X-CSRFToken"] = self.cookies["csrftoken"] = "t" * 32
        self.headers["Connection"] = "close"

    def request(self, method, url, **options):
        return super().request(method, self.address + url.removeprefix(self.address), timeout=60, **options)


if __name__ == "__main__":
    with Postgres() as postgres:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.url})
    sys.exit(status)
