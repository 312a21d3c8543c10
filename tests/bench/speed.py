"""Times one job beside its peer, and judges it against its target."""

from jobs import Job, Target
from measure import Measurement, Timing, side_by_side
from report import megabytes, percent, seconds

HEAD = ["job", "best", "median", "memory", "error", "peer", "its best", "its memory", "its error",
        "ratio", "target", "aim"]


def goals(ratio: float | None, time: float | None, memory: float | None, own: Measurement,
          reached: float | None) -> str:
    """Each goal that is set, and whether it was met."""
    verdicts: list[tuple[str, bool | None]] = []
    if ratio:
        verdicts.append((f"{ratio:g}x", reached >= ratio if reached else None))
    if time:
        verdicts.append((seconds(time), own.best <= time))
    if memory:
        verdicts.append((megabytes(memory), own.memory <= memory if own.memory else None))
    words = {True: "met", False: "MISSED", None: "not measured"}
    return ", ".join(f"{goal} {words[met]}" for goal, met in verdicts) or "-"


def judge(target: Target, own: Measurement, ratio: float | None) -> list[str]:
    return [
        goals(target.ratio, target.seconds, target.memory, own, ratio),
        goals(target.aim_ratio, target.aim_seconds, None, own, ratio),
    ]


def row(job: Job, timing: Timing) -> list[str]:
    peer = job.peer
    commands = [job.command, *([peer.command] if peer and peer.command else [])]
    own, *others = side_by_side(commands, Timing(timing.budget, timing.cpu and not job.parallel))
    ratio, versus = None, ["-"] * 5
    if peer and others:
        other = others[0]
        ratio = other.best / own.best
        versus = [peer.name, seconds(other.best), megabytes(other.memory), percent(other.error),
                  f"{ratio:.3g}x"]
    elif peer and peer.recorded:
        ratio = peer.recorded / own.best
        versus = [peer.name, f"{seconds(peer.recorded)} (recorded)", "-", "-",
                  f"{ratio:.3g}x (recorded)"]
    measured = [seconds(own.best), seconds(own.median), megabytes(own.memory), percent(own.error)]
    return [job.name, *measured, *versus, *judge(job.target, own, ratio)]
