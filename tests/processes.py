"""The real `relidb` command, as processes with an installation of their own."""

import os
import re
import secrets
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psutil
import psycopg
from redis import Redis

COMMAND = [sys.executable, "-m", "reliability"]


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def empty_database(url):
    """The address of a new database on the PostgreSQL server of `url`."""
    name = f"relidb_test_{secrets.token_hex(6)}"
    with psycopg.connect(url, dbname="postgres", autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(url)._replace(path=name).geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class RedisServer:
    """Keeps nothing on disk, so a restart loses its queue."""

    def __init__(self, folder):
        self._folder = folder
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def start(self):
        log = self._folder / "redis.log"
        log.write_text("")
        options = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", "", "--logfile", log]
        self._process = subprocess.Popen(["redis-server", *options], cwd=self._folder)
        wait_until(lambda: "Ready to accept" in log.read_text())

    def signal(self, number):
        self._process.send_signal(number)

    def waiting(self):
        with Redis.from_url(self.url) as client:
            return client.llen("relidb")

    def has_worker(self):
        with Redis.from_url(self.url) as client:
            return client.zcard("relidb:workers")

    def close(self):
        self._process.kill()
        self._process.wait()


class Installation:
    def __init__(self, home, command=COMMAND, **variables):
        inherited = {
            name: value for name, value in os.environ.items() if name not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
        }
        self.environment = inherited | {"RELIDB_HOME": str(home)} | variables
        self.home = home
        self.command = command
        self._started = []

    def run(self, *arguments):
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, cwd=self.home, capture_output=True, encoding="utf-8", timeout=180
        )

    def output(self, *arguments):
        done = self.run(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, *arguments):
        """In a process group of its own, with its output in `process.log`."""
        log = self.home / f"process-{len(self._started)}.log"
        with log.open("wb") as file:
            command = [*self.command, *map(str, arguments)]
            process = subprocess.Popen(
                command, env=self.environment, cwd=self.home, stdout=file, stderr=file, start_new_session=True
            )
        process.log = log
        self._started.append(process)
        return process

    def serve(self, *options):
        """The server's process, with its `address`."""
        server = self.start("serve", "--port", 0, *options)
        wait_until(lambda: "Serving on" in server.log.read_text("utf-8") or server.poll() is not None)
        assert server.poll() is None, server.log.read_text("utf-8")
        server.address = re.search(r"http://\S+(?=/ )", server.log.read_text("utf-8"))[0]
        return server

    def kill(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def close(self):
        for process in self._started:
            self.kill(process)
