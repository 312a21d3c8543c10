"""Runs whole processes, checks what they print, and measures their time and peak memory."""

import os
import shutil
import signal
import statistics
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from answers import WrongAnswer

PATIENCE = 300  # seconds, after which a run is ended and counts as failed
MOST_RUNS = 201
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Command:
    arguments: Sequence[str]
    check: Callable[[str], float]  # the relative error of the output; raises WrongAnswer


@dataclass(frozen=True)
class Timing:
    budget: float  # seconds to spend on repeating a job
    cpu: bool  # count processor time, which a busy machine disturbs less than wall time


@dataclass(frozen=True)
class Measurement:
    best: float  # seconds
    median: float
    memory: float | None  # bytes; None without GNU time
    error: float


def run(arguments: Sequence[str]) -> tuple[float, float, str]:
    """The wall and processor time of one process, and all that it printed."""
    with tempfile.TemporaryFile() as output:
        redirections = [
            (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
            (os.POSIX_SPAWN_DUP2, output.fileno(), 1),
            (os.POSIX_SPAWN_DUP2, output.fileno(), 2),
        ]
        start = time.perf_counter()
        pid = os.posix_spawnp(arguments[0], list(arguments), ENVIRONMENT, file_actions=redirections)
        signal.signal(signal.SIGALRM, lambda *_: os.kill(pid, signal.SIGKILL))
        signal.alarm(PATIENCE)
        _, ending, usage = os.wait4(pid, 0)
        seconds = time.perf_counter() - start
        signal.alarm(0)
        output.seek(0)
        text = output.read().decode(errors="replace")
    status = os.waitstatus_to_exitcode(ending)
    if status != 0:
        cause = f"still running after {PATIENCE} s" if seconds >= PATIENCE else f"status {status}"
        raise WrongAnswer(f"{' '.join(arguments)}: {cause}\n{text[-2000:]}")
    return seconds, usage.ru_utime + usage.ru_stime, text


def peak_memory(arguments: Sequence[str]) -> float | None:
    """By GNU time: a child of this process would start its count from Python's own size."""
    gnu_time = shutil.which("time")
    if not gnu_time:
        return None
    with tempfile.NamedTemporaryFile("r") as report:
        run([gnu_time, "--format=%M", f"--output={report.name}", *arguments])
        return 1024 * float(report.read())


def side_by_side(commands: Sequence[Command], timing: Timing) -> list[Measurement]:
    """Runs the commands in turn until the budget is spent, so that all meet the same noise.

    The run that measures memory comes first and warms the caches. Every timed run is checked.
    """
    memories = [peak_memory(command.arguments) for command in commands]
    times: list[list[float]] = [[] for _ in commands]
    errors = [0.0 for _ in commands]
    for _ in range(MOST_RUNS):
        for i, command in enumerate(commands):
            wall, cpu, output = run(command.arguments)
            try:
                errors[i] = max(errors[i], command.check(output))
            except WrongAnswer as wrong:
                raise WrongAnswer(f"{' '.join(command.arguments)}: {wrong}") from None
            times[i].append(cpu if timing.cpu else wall)
        if sum(sum(runs) for runs in times) >= timing.budget:
            break
    return [
        Measurement(min(runs), statistics.median(runs), memory, error)
        for runs, memory, error in zip(times, memories, errors)
    ]
