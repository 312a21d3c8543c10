"""What is timed: each job's input, reference answer, peer and target."""

import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from answers import after, matches, printed, result_line, succeeds
from measure import Command

HERE = Path(__file__).resolve().parent
STATIC, DYNAMIC = 0.005, 0.01  # the errors allowed to plas and to OpenSees alike
ONE_LINER = "section I2pt area=120; bar L=2000 e=5; load step P=250 t=0.12; solve dynamic"

# From OpenSees 3.8.0 on fine meshes. The column curve is the peak load over the squash load at
# relative slenderness 0.20, 0.24 ... 2.16, by
#     peers/column.tcl lams curve n 24 nt 2 nw 10 steps 20 grow 0.01
COLUMN_CURVE = [
    0.9781, 0.9719, 0.9649, 0.9568, 0.9476, 0.9371, 0.9253, 0.9120, 0.8974, 0.8813,
    0.8639, 0.8450, 0.8249, 0.8036, 0.7813, 0.7583, 0.7346, 0.7104, 0.6859, 0.6611,
    0.6362, 0.6112, 0.5866, 0.5623, 0.5385, 0.5154, 0.4931, 0.4715, 0.4508, 0.4312,
    0.4124, 0.3945, 0.3775, 0.3615, 0.3463, 0.3318, 0.3182, 0.3052, 0.2930, 0.2814,
    0.2705, 0.2601, 0.2502, 0.2409, 0.2321, 0.2237, 0.2157, 0.2082, 0.2010, 0.1941,
]
PULSES = {"two_points": [152.7, 0.05392, 99.2], "rectangle": [169.8, 0.09228, 50.55]}  # mm, s, mm
BASE_SHEARS = {(3, 10): [647.2, 1100.0, 1235.0], (10, 40): [1824.1, 2714.4, 2071.1]}  # kN
PORTAL_FACTOR = 1.023

# GLPK, Clp and HiGHS agree on these.
COLLAPSE_FACTORS = {(10, 40): 3.436752974, (20, 100): 2.756571253, (40, 200): 2.662532749}


@dataclass(frozen=True)
class Peer:
    name: str
    command: Command | None  # None when it is not installed
    recorded: float | None = None  # its best time on an AMD EPYC virtual machine


@dataclass(frozen=True)
class Target:
    """Either a ratio to the peer or a time, each with the least that will do and the aim."""

    ratio: float | None = None
    aim_ratio: float | None = None
    seconds: float | None = None
    aim_seconds: float | None = None
    memory: float | None = None


@dataclass(frozen=True)
class Job:
    name: str
    command: Command
    peer: Peer | None
    target: Target
    parallel: bool = False  # only wall time shows what more threads gain


@dataclass(frozen=True)
class Programs:
    plas: str
    opensees: str | None

    def script(self, name: str, threads: int = 1, **values: object) -> list[str]:
        """Runs a file of inputs/, or any file by its full path, with these `let`s overridden."""
        overrides = [word for key, value in values.items() for word in ("-D", f"{key}={value}")]
        path = str(HERE / "inputs" / name)
        return [self.plas, "--format", "json", "--jobs", str(threads), *overrides, path]

    def model(self, line: str, check: Callable[[str], float], recorded: float) -> Peer:
        """OpenSees on a file of peers/, with the fastest settings found to be accurate."""
        name, *settings = line.split()
        if not self.opensees:
            return Peer("OpenSees", None, recorded)
        arguments = [self.opensees, str(HERE / "peers" / name), *settings]
        return Peer("OpenSees", Command(arguments, check), recorded)


def find_programs(plas: str, opensees: str | None) -> Programs:
    for program in filter(None, (plas, opensees)):
        if not shutil.which(program):
            sys.exit(f"bench: {program} is not a program")
    return Programs(plas, opensees)


def start_up(programs: Programs) -> list[Job]:
    peer = programs.model("empty.tcl", succeeds, 0.0076)
    target = Target(ratio=2, aim_seconds=0.002)
    check = matches(after("t_hinge", "w_perm"), [0.0404663, 8.11246], 2e-4)
    return [
        Job("start-empty", Command([programs.plas, "-e", ""], succeeds), peer, target),
        Job("start-one-liner", Command([programs.plas, "-e", ONE_LINER], check), peer, target),
    ]


def pulses(programs: Programs) -> list[Job]:
    settings = {
        "two_points": ("n 6 dt 1e-3", 0.048),
        "rectangle": ("sec rect P 15e6 td 0.1 el disp ip 2 n 6 dt 5e-3 nf 20", 0.016),
    }
    jobs = []
    for shape, (line, recorded) in settings.items():
        check = matches(after("peak", "ty", "residual"), PULSES[shape], DYNAMIC)
        peer = programs.model(f"pulse.tcl {line} tol 1e-1 sys ProfileSPD", check, recorded)
        arguments = programs.script(f"pulse_{shape}.plas")
        command = Command(arguments, matches(printed, PULSES[shape], DYNAMIC))
        jobs.append(Job(f"pulse-{shape.replace('_', '-')}", command, peer, Target(5, 20)))
    return jobs


def column_curve(programs: Programs) -> Job:
    line = "el disp ip 2 n 7 nt 1 nb 5 nw 3 steps 4 grow 0.12 tol 0.05 sys ProfileSPD"
    check = matches(result_line, COLUMN_CURVE, STATIC)
    peer = programs.model(f"column.tcl lams curve {line}", check, 0.058)
    command = Command(programs.script("column_curve.plas"), matches(printed, COLUMN_CURVE, STATIC))
    return Job("column-curve", command, peer, Target(5, 15))


def portal(programs: Programs) -> Job:
    line = "portal.tcl n 4 ip 3 nt 1 nb 5 nw 3 du 1 tol 1e-2"
    peer = programs.model(line, matches(result_line, [PORTAL_FACTOR], STATIC), 0.016)
    command = Command(programs.script("portal.plas"), matches(printed, [PORTAL_FACTOR], STATIC))
    return Job("pushover-portal", command, peer, Target())


def shears_on_path(output: str) -> list[float]:
    """Interpolates the printed path, its drifts and then its base shears, at 0.5, 1 and 2%."""
    values = printed(output)
    path = list(zip(values, values[len(values) // 2 :]))
    return [
        v0 + (v1 - v0) * (drift - d0) / (d1 - d0)
        for drift in (0.005, 0.01, 0.02 * (1 - 1e-9))
        for (d0, v0), (d1, v1) in zip(path, path[1:])
        if d0 < drift <= d1
    ]


def pushovers(programs: Programs, bays: int, storeys: int, gravity: int, points: int,
              recorded: Sequence[float]) -> list[Job]:
    shears = BASE_SHEARS[bays, storeys]
    frame = f"frame.tcl B {bays} S {storeys} G {gravity}e3 nc 1 nbm 1 ipc {points} ipb 9 nt 1 nw 2"
    cases = [
        ("200-steps", 200, "alg Linear", Target(5, 10)),
        ("own-steps", 0, "steps 20 alg Newton tol 1", Target(3, 10)),
    ]
    jobs = []
    for (name, steps, line, target), time in zip(cases, recorded):
        peer = programs.model(f"{frame} {line}", matches(result_line, shears, STATIC), time)
        arguments = programs.script(
            "pushover.plas", bays=bays, storeys=storeys, gravity=f"{gravity} kN", steps=steps
        )
        command = Command(arguments, matches(shears_on_path, shears, STATIC))
        jobs.append(Job(f"pushover-{bays}x{storeys}-{name}", command, peer, target))
    return jobs


def collapse(programs: Programs, analysis: str, bays: int, storeys: int, target: Target) -> Job:
    factor = [COLLAPSE_FACTORS[bays, storeys]]
    arguments = programs.script(f"{analysis}.plas", bays=bays, storeys=storeys)
    peer = None
    if target.ratio and find_spec("scipy"):
        highs = [sys.executable, str(HERE / "peers" / "highs.py"), str(bays), str(storeys)]
        peer = Peer("HiGHS", Command(highs, matches(result_line, factor, 1e-6)))
    command = Command(arguments, matches(printed, factor, 1e-6))
    return Job(f"{analysis}-{bays}x{storeys}", command, peer, target)


def sweeps(programs: Programs) -> list[Job]:
    million = Command(programs.script("sweep.plas"), matches(printed, [1e6, 8.11246], 1e-6))
    check = matches(printed, COLUMN_CURVE, STATIC)
    one, two = (
        Command(programs.script("column_curve.plas", threads, between=100), check)
        for threads in (1, 2)
    )
    return [
        Job("sweep-million", million, None, Target(seconds=10, aim_seconds=2)),
        Job("sweep-two-cores", two, Peer("one core", one), Target(1.7, 1.95), parallel=True),
    ]


def all_jobs(programs: Programs) -> list[Job]:
    beam = Command(programs.script("deflection.plas"), matches(printed, [13.8133], 5e-4))
    return [
        *start_up(programs),
        *pulses(programs),
        column_curve(programs),
        portal(programs),
        *pushovers(programs, 3, 10, gravity=100, points=4, recorded=(0.17, 0.035)),
        *pushovers(programs, 10, 40, gravity=50, points=5, recorded=(4.2, 0.78)),
        collapse(programs, "limit", 10, 40, Target(seconds=0.2)),
        collapse(programs, "limit", 20, 100, Target(3, 10, seconds=3, memory=200e6)),
        collapse(programs, "limit", 40, 200, Target(seconds=15, aim_seconds=5, memory=1e9)),
        collapse(programs, "hinges", 10, 40, Target(seconds=3)),
        Job("deflection", beam, None, Target(seconds=0.005)),
        *sweeps(programs),
    ]
