"""The collapse factor of the regular frame of inputs/limit.plas, by HiGHS through SciPy.

usage: highs.py BAYS STOREYS

Each member has the unknowns N, Mi/Mp and Mj/Mp, and the last unknown is the factor. A hinge inside
a beam is found by cuts: one at midspan, then one wherever the moment peaks above Mp. The factor
falls with each round, and the rounds stop when it has settled. Units are kN and m.
"""

import sys
from dataclasses import dataclass, field

from scipy.optimize import linprog  # type: ignore[import]
from scipy.sparse import coo_matrix  # type: ignore[import]

BAY, STOREY = 6.0, 3.5
MP_COLUMN, MP_BEAM = 900.0, 450.0
GRAVITY, WIND = 30.0, 20.0
FREE_MOMENT = GRAVITY * BAY**2 / 2 / MP_BEAM  # times t (1 - t), at the share t of the span
SETTLED = 1e-7


@dataclass
class Entries:
    """A sparse matrix in the making."""

    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    values: list[float] = field(default_factory=list)

    def add(self, row: int, column: int, value: float) -> None:
        if row >= 0 and value != 0:  # the rows of the fixed bases are negative
            self.rows.append(row)
            self.columns.append(column)
            self.values.append(value)

    def matrix(self) -> object:
        return coo_matrix((self.values, (self.rows, self.columns)))


def add_member(balance: Entries, first: int, start: int, end: int, upright: bool) -> None:
    """Adds the unknowns from `first` on to the equations of the joints `start` and `end`."""
    length, mp = (STOREY, MP_COLUMN) if upright else (BAY, MP_BEAM)
    along, across, turn = (1, 0, -1) if upright else (0, 1, 1)
    for joint, sign, moment in ((start, -1, first + 1), (end, 1, first + 2)):
        balance.add(3 * joint + along, first, sign * mp / length)
        balance.add(3 * joint + across, first + 1, sign * turn * mp / length)
        balance.add(3 * joint + across, first + 2, -sign * turn * mp / length)
        balance.add(3 * joint + 2, moment, sign * mp)


def collapse_factor(bays: int, storeys: int) -> float:
    width = bays + 1
    factor = 3 * storeys * (2 * bays + 1)
    balance, beams, first = Entries(), [], 0
    for joint in range(storeys * width):
        add_member(balance, first, joint - width, joint, upright=True)
        first += 3
        if joint % width == 0:
            balance.add(3 * joint, factor, -WIND)
            continue
        add_member(balance, first, joint - 1, joint, upright=False)
        for end in (joint - 1, joint):
            balance.add(3 * end + 1, factor, GRAVITY * BAY / 2)
        beams.append(first)
        first += 3

    bounds = [(None, None), (-1, 1), (-1, 1)] * (factor // 3) + [(0, None)]
    cuts, count, upper = Entries(), 0, float("inf")
    wanted = [(beam, 0.5) for beam in beams]
    while wanted:
        for beam, t in wanted:
            cuts.add(count, beam + 1, 1 - t)
            cuts.add(count, beam + 2, t)
            cuts.add(count, factor, FREE_MOMENT * t * (1 - t))
            count += 1
        solution = linprog(
            [0] * factor + [-1],
            cuts.matrix(),
            [1] * count,
            balance.matrix(),
            [0] * (3 * storeys * width),
            bounds,
            method="highs-ds",
        )
        if not solution.success:
            sys.exit(solution.message)
        x: list[float] = solution.x.tolist()
        previous, upper = upper, x[factor]
        if previous - upper < SETTLED * upper:
            break
        free, wanted = FREE_MOMENT * upper, []
        for beam in beams:
            left, right = x[beam + 1], x[beam + 2]
            t = 0.5 + (right - left) / (2 * free)
            if 0 < t < 1 and left + (right - left + free * (1 - t)) * t > 1 + SETTLED:
                wanted.append((beam, t))
    return upper


if __name__ == "__main__":
    print("RESULT", collapse_factor(int(sys.argv[1]), int(sys.argv[2])))
