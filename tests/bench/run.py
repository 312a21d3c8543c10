"""Times plas beside its peers, and checks that it grows no faster than the job.

$OPENSEES names an OpenSees binary to run side by side. Without it, recorded times are shown.
The exit status is 1 when a run fails or gives a wrong answer; a missed target is only marked.
"""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial

import growth
import report
import speed
from answers import WrongAnswer
from jobs import all_jobs, find_programs
from measure import Timing

Rows = dict[str, Callable[[], list[str]]]


def print_table(head: Sequence[str], wanted: Rows) -> bool:
    """False when any row failed."""
    rows, passed = [], True
    for name, measure_row in wanted.items():
        print(f"bench: {name}", file=sys.stderr)
        try:
            rows.append(measure_row())
        except WrongAnswer as wrong:
            print(f"bench: {name} FAILED: {wrong}", file=sys.stderr)
            rows.append([name, "FAILED", *["-"] * (len(head) - 2)])
            passed = False
    if rows:
        print("\n" + report.table(head, rows), end="", flush=True)
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help="a name, or how names begin")
    parser.add_argument("--plas", required=True, metavar="PATH", help="the program to measure")
    parser.add_argument("--seconds", type=float, default=3, help="spent on repeating each job")
    parser.add_argument("--cpu", action="store_true", help="count processor time, not wall time")
    parser.add_argument("--list", action="store_true", help="name the jobs and stop")
    options = parser.parse_intermixed_args()
    programs = find_programs(options.plas, os.environ.get("OPENSEES"))

    timing = Timing(options.seconds, options.cpu)
    speeds: Rows = {job.name: partial(speed.row, job, timing) for job in all_jobs(programs)}
    growths: Rows = {
        case.name: partial(growth.row, case, programs, timing) for case in growth.CASES
    }
    names = [*speeds, *growths]
    if options.list:
        print("\n".join(names))
        return 0
    for start in options.jobs:
        if not any(name.startswith(start) for name in names):
            parser.error(f"no job begins with '{start}'; there are: {', '.join(names)}")

    print("Processor" if options.cpu else "Wall", "time on", report.hardware())
    starts = tuple(options.jobs) or ("",)
    passed = [
        print_table(head, {name: row for name, row in rows.items() if name.startswith(starts)})
        for head, rows in ((speed.HEAD, speeds), (growth.HEAD, growths))
    ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
