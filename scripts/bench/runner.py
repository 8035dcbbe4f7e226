"""Runs solvers on problems under limits, in parallel, and remembers what is done."""

import contextlib
import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil
from tqdm import tqdm

from bench.results import Result
from common.problems import Problem

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Solver:
    name: str
    command: tuple[str, ...]


@dataclass(frozen=True)
class Limits:
    seconds: float
    megabytes: float


def run_all(
    solvers: list[Solver], problems: list[Problem], limits: Limits, jobs: int, journal: Path
) -> list[Result]:
    """Takes from the journal the runs it holds, and adds each new one as it ends."""
    tasks = {_key(s, p, limits): (s, p) for p in problems for s in solvers}
    done = {key: result for key, result in _read_journal(journal).items() if key in tasks}
    if done:
        print(f"{len(done)} of {len(tasks)} runs are taken from {journal}")
    interrupted = threading.Event()
    with (
        journal.open("a") as stream,
        tqdm(total=len(tasks), initial=len(done), unit=" runs", disable=None) as progress,
        ThreadPoolExecutor(jobs) as pool,
    ):
        try:
            futures = {
                pool.submit(_run, *task, limits, interrupted): key
                for key, task in tasks.items()
                if key not in done
            }
            for future in as_completed(futures):
                key = futures[future]
                done[key] = future.result()
                # The newline comes first, to end a line that an interruption tore.
                stream.write("\n" + json.dumps([key, asdict(done[key])]))
                stream.flush()
                progress.update()
        finally:
            interrupted.set()
            pool.shutdown(cancel_futures=True)
    return [done[key] for key in tasks]


def _key(solver: Solver, problem: Problem, limits: Limits) -> str:
    """Changes when the solver is rebuilt or the file edited, so that no result is ever stale."""
    files = [*filter(os.path.isfile, solver.command), str(problem.path)]
    versions = [(stat.st_size, stat.st_mtime_ns) for stat in map(os.stat, files)]
    return repr((solver, problem, limits, versions))


def _read_journal(journal: Path) -> dict[str, Result]:
    results = {}
    for line in journal.read_text().splitlines() if journal.exists() else []:
        with contextlib.suppress(ValueError):
            key, values = json.loads(line)
            results[key] = Result(**values)
    return results


class _Watchdog(threading.Thread):
    """Samples the memory of a process and its children, and ends them at a limit."""

    def __init__(self, pid: int, limits: Limits, interrupted: threading.Event) -> None:
        super().__init__()
        self.process = psutil.Process(pid)
        self.limits = limits
        self.interrupted = interrupted
        self.finished = threading.Event()
        self.megabytes = 0.0

    def run(self) -> None:
        deadline = time.monotonic() + self.limits.seconds
        while not self.finished.wait(_POLL_SECONDS):
            with contextlib.suppress(psutil.Error):
                family = [self.process, *self.process.children(recursive=True)]
                resident = sum(member.memory_info().rss for member in family)
                self.megabytes = max(self.megabytes, resident / 2**20)
            if (
                time.monotonic() > deadline
                or self.megabytes > self.limits.megabytes
                or self.interrupted.is_set()
            ):
                break
        # Also after a normal end, which can leave children behind.
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)


def _run(solver: Solver, problem: Problem, limits: Limits, interrupted: threading.Event) -> Result:
    text, expected = problem.read()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        # File names often give the answer away too.
        copy = Path(folder, "problem.smt2")
        copy.write_bytes(text.encode("latin-1"))
        start = time.monotonic()
        process = subprocess.Popen(
            [*solver.command, copy],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        watchdog = _Watchdog(process.pid, limits, interrupted)
        watchdog.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - start
        watchdog.finished.set()
        watchdog.join()
        output.seek(0)
        lines = (line.strip().decode("latin-1") for line in output)
        answer = next((a for a in lines if a not in ("", "success", "unsupported")), "")
    if watchdog.megabytes > limits.megabytes:
        answer = "memout"
    elif wall > limits.seconds:
        answer = "timeout"
    elif answer not in ("sat", "unsat", "unknown", "timeout"):
        answer = "crash"
    cpu = usage.ru_utime + usage.ru_stime
    measured = round(wall, 4), round(cpu, 4), round(watchdog.megabytes, 1)
    return Result(
        solver.name, str(problem.path), problem.family, expected, answer, *measured, limits.seconds
    )
