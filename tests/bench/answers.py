"""Reads the numbers that a program printed, and compares them with the reference."""

import json
import re
from collections.abc import Callable, Sequence

Reader = Callable[[str], list[float]]
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"


class WrongAnswer(Exception):
    """A run failed or missed its reference, so its time does not count."""


def numbers_in(value: object) -> list[float]:
    if isinstance(value, list):
        return [number for item in value for number in numbers_in(item)]
    return [float(value)] if isinstance(value, (int, float)) else []


def printed(output: str) -> list[float]:
    """The numbers of every `print` of a plas script run with --format json."""
    lines = (line for line in output.splitlines() if line.startswith('{"print"'))
    return [number for line in lines for number in numbers_in(json.loads(line)["print"])]


def after(*labels: str) -> Reader:
    """The number that follows each of these words."""

    def read(output: str) -> list[float]:
        found = (re.search(rf"\b{label}\s+({NUMBER})", output) for label in labels)
        return [float(match[1]) for match in found if match]

    return read


def result_line(output: str) -> list[float]:
    """The numbers with which a peer's RESULT line begins."""
    match = re.search(rf"^RESULT((?: {NUMBER})+)", output, re.MULTILINE)
    return [float(word) for word in match[1].split()] if match else []


def matches(read: Reader, reference: Sequence[float], tolerance: float) -> Callable[[str], float]:
    """A check that gives the largest relative error, which may not pass `tolerance`."""

    def check(output: str) -> float:
        values = read(output)
        if len(values) != len(reference):
            raise WrongAnswer(f"printed {len(values)} of the {len(reference)} numbers expected")
        errors = [abs(value / expected - 1) for value, expected in zip(values, reference)]
        for value, expected, error in zip(values, reference, errors):
            if not error <= tolerance:
                raise WrongAnswer(f"gave {value:.9g} for {expected:.9g}, off by {error:.3%}")
        return max(errors, default=0.0)

    return check


def succeeds(_output: str) -> float:
    """For a run that has no answer, or that checks its own with `expect`."""
    return 0.0
