"""A solver process that lives across many scripts, since starting one costs more than a check."""

import os
import re
import select
import subprocess
import time
from dataclasses import dataclass
from typing import Literal, Self

import psutil

# Follows each request. Some solvers echo the quotes and some do not.
_MARK = '\n(echo "@replied")\n'
_MARK_SEEN = re.compile(rb'"?@replied"?\n')
_POLL_SECONDS = 0.01
# A solver that waits for nothing uses no CPU time, so its limit would never end it.
_IDLE_SECONDS = 60

Ending = Literal["finished", "timeout", "died"]


@dataclass
class Exchange:
    """The output for each request that was completed, and what was printed after those."""

    replies: list[str]
    ending: Ending
    rest: str


class Session:
    """Starts its solver on first use, and again after a timeout or a crash."""

    def __init__(self, *command: str) -> None:
        self.command = command
        self._process: psutil.Popen | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        if self._process is not None:
            with self._process as process:
                process.kill()
            self._process = None

    @property
    def process(self) -> psutil.Popen:
        if self._process is None:
            pipe = subprocess.PIPE
            self._process = psutil.Popen(
                self.command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, bufsize=0
            )
            os.set_blocking(self._process.stdin.fileno(), False)
        return self._process

    def cpu_seconds(self) -> float:
        """Since the process last started."""
        times = self.process.cpu_times()
        return float(times.user + times.system)

    def ask(self, requests: list[str], limit: float, since_start: bool = False) -> Exchange:
        """Sends all requests at once.

        Each may take `limit` seconds of CPU time; with `since_start`, the whole process may.
        """
        source, sink = self.process.stdout.fileno(), self.process.stdin.fileno()
        unsent = memoryview("".join(request + _MARK for request in requests).encode("latin-1"))
        replies: list[str] = []
        rest = b""
        ending: Ending = "finished"
        # CPU time is sampled: to read it at every reply would cost more than a quick check.
        cpu_start: float | None = None
        last_reply = last_look = time.monotonic()
        while len(replies) < len(requests):
            readable, writable, _ = select.select(
                [source], [sink] if unsent else [], [], _POLL_SECONDS
            )
            if writable:
                try:
                    unsent = unsent[os.write(sink, unsent) :]
                except BrokenPipeError:
                    unsent = unsent[:0]
            if readable:
                chunk = os.read(source, 1 << 16)
                if not chunk:
                    ending = "died"
                    break
                *complete, rest = _MARK_SEEN.split(rest + chunk)
                if complete:
                    replies += [reply.decode("latin-1").strip() for reply in complete]
                    cpu_start, last_reply = None, time.monotonic()
            now = time.monotonic()
            if now - last_look < _POLL_SECONDS:
                continue
            last_look, cpu = now, self.cpu_seconds()
            if cpu_start is None:
                cpu_start = 0 if since_start else cpu
            if cpu - cpu_start > limit or now - last_reply > _IDLE_SECONDS + 10 * limit:
                ending = "timeout"
                break
        if ending != "finished":
            self.stop()
        return Exchange(replies, ending, rest.decode("latin-1").strip())
