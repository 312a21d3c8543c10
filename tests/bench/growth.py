"""Runs a job at one size and at ten times that size, to see how time and memory grow.

Every script here checks its own answer with `expect`.
"""

import math
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from answers import succeeds
from jobs import Programs
from measure import Command, Timing, side_by_side
from report import megabytes, seconds

HEAD = ["job", "size", "time", "at ten times", "growth", "memory", "at ten times", "growth",
        "verdict"]
LINEAR = 15  # tenfold, with room for a logarithm and for leaving the caches
NOISE = 500e3  # bytes: peak memory differs by about this much from run to run

# Gives the arguments for a size, and writes any input files into the folder.
Maker = Callable[[Programs, Path, int], list[str]]


@dataclass(frozen=True)
class Case:
    name: str
    size: int
    counts: str
    make: Maker


def resized(script: str, variable: str, **values: int) -> Maker:
    return lambda programs, _, size: programs.script(script, 1, **{variable: size}, **values)


def written(text: Callable[[Path, int], str]) -> Maker:
    def make(programs: Programs, folder: Path, size: int) -> list[str]:
        script = folder / f"{size}.plas"
        script.write_text(text(folder, size))
        return programs.script(str(script))

    return make


def polygon(_folder: Path, count: int) -> str:
    """A regular polygon that is all but a circle of radius 100 mm."""
    angles = (2 * math.pi * i / count for i in range(count))
    points = ",\n".join(f"({100 * math.cos(a)!r}, {100 * math.sin(a)!r})" for a in angles)
    return f"""units mm
        material S235
        section polygon points=[{points}]
        let r = solve section
        expect r.Wpl ~ (200 mm)^3 / 6 within 0.001%
    """


def variables(_folder: Path, count: int) -> str:
    lines = "".join(f"let x{i} = x{i - 1} + 2 mm\n" for i in range(1, count + 1))
    return f"let x0 = 0 mm\n{lines}expect x{count} ~ {2 * count} mm within 0.0001%\n"


def continuous_beam(_folder: Path, count: int) -> str:
    """Written out node by node. Every span is fixed-ended, so the largest moment is q L^2/12."""
    spans = "".join(
        f"node n{i} x={6 * i} m y=0\nmember m{i} from=n{i - 1} to=n{i}\n"
        f"support {'fixed' if i == count else 'roller'} at=n{i}\nload uniform on=m{i} q=10 kN/m\n"
        for i in range(1, count + 1)
    )
    return f"""material S235; section IPE300
        node n0 x=0 y=0; support fixed at=n0
        {spans}
        let r = solve elastic
        expect abs(r.M_max) ~ 30 kN*m within 0.0001%
    """


def load_history(folder: Path, count: int) -> str:
    """The pulse of inputs/pulse_two_points.plas as a record with a faint ripple."""
    rows = (f"{0.08 * i / count!r},{2300 + math.sin(i):.3f}\n" for i in range(count + 1))
    (folder / f"{count}.csv").write_text("t [s],P [kN]\n" + "".join(rows))
    return f"""material plastic E=206 GPa fy=245 MPa rho=7850 kg/m^3
        section I2pt area=12000 mm^2 h=565.686 mm
        bar L=20 m e=50 mm
        load history file="{count}.csv"
        let r = solve dynamic method=fibre until=0.6 s
        expect r.w_max ~ 152.7 mm within 1%
    """


def long_motion(_folder: Path, duration: int) -> str:
    """The same bar left to ring, with its whole history printed."""
    return f"""material plastic E=206 GPa fy=245 MPa rho=7850 kg/m^3
        section I2pt area=12000 mm^2 h=565.686 mm
        bar L=20 m e=50 mm
        load step P=2.3 MN t=0.08 s
        solve dynamic method=fibre until={duration} s
        expect result.w_residual ~ 99.2 mm within 1%
    """


CASES = [
    Case("growth-elastic", 100, "storeys of 10 bays", resized("elastic.plas", "storeys", bays=10)),
    Case("growth-limit", 20, "storeys of 10 bays", resized("limit.plas", "storeys", bays=10)),
    Case("growth-hinges", 4, "storeys of 10 bays", resized("hinges.plas", "storeys", bays=10)),
    Case("growth-pushover", 6, "bays of 10 storeys", resized("pushover.plas", "bays", storeys=10)),
    Case("growth-polygon", 8000, "vertices", written(polygon)),
    Case("growth-script", 20000, "lines", written(variables)),
    Case("growth-model", 2000, "spans, written out", written(continuous_beam)),
    Case("growth-sweep", 20, "thousand points", resized("sweep.plas", "forces")),
    Case("growth-load-history", 5000, "rows", written(load_history)),
    Case("growth-motion", 10, "seconds of motion", written(long_motion)),
]


def row(case: Case, programs: Programs, timing: Timing) -> list[str]:
    """Growth is counted above what an empty script takes."""
    with tempfile.TemporaryDirectory() as folder:
        sized = [case.make(programs, Path(folder), size) for size in (case.size, 10 * case.size)]
        commands = [Command(line, succeeds) for line in ([programs.plas, "-e", ""], *sized)]
        empty, small, large = side_by_side(commands, timing)
    slower = (large.best - empty.best) / max(small.best - empty.best, empty.best)
    larger = None
    if empty.memory and small.memory and large.memory:
        larger = max(large.memory - empty.memory, NOISE) / max(small.memory - empty.memory, NOISE)
    return [
        case.name,
        f"{case.size} {case.counts}",
        *(seconds(small.best), seconds(large.best), f"{slower:.1f}x"),
        *(megabytes(small.memory), megabytes(large.memory), f"{larger:.1f}x" if larger else "-"),
        "linear" if max(slower, larger or 0) <= LINEAR else "SUPERLINEAR",
    ]
