"""Sweeps: the same outcome at any number of threads, and shards that add up."""
import subprocess
import unittest

from harness import PLAS, Case

PULSES = """
section I2pt area=120 cm^2; bar L=20 m e=5 cm
let shared = [1 m, 2 m]
fn ratio(r) { return r.M0 / shared[2] }
sweep P=range(210 tf, 290 tf, 40) t=[0.08 s, 0.12 s, -1 s] {
    load step P=P t=t
    let r = solve dynamic
    if P > 289 tf { print P, t, len(r.history) }
    expect r.P_euler > 0
    row ratio=ratio(r) motion=r.motion
}
show
"""

EVERY_SOLVER = """
material S355; section IPE300; section HEB200 post
portal span=6 m height=4 m
let before = solve section
sweep k=1..8 {
    clear; material S355; section rect b=50 mm h=100 mm
    beam L=2 m; support fixed at=0; support roller at=2 m; load uniform q=k * 10 kN/m
    let a = solve limit; let b = solve hinges; let c = solve deflection; let d = solve shakedown
    bar L=k * 1 m e=2 mm
    let e = solve column method=fibre
    row limit=a.factor hinges=b.factor w=c.w_max shakedown=d.factor P=e.P points=len(before.interaction)
}
"""


class Sweeps(Case):
    def test_any_number_of_threads_gives_the_same(self):
        for script in (PULSES, EVERY_SOLVER):
            runs = [self.plas("--jobs", jobs, "--format", "csv", "-e", script) for jobs in ("1", "2", "7")]
            for run in runs[1:]:
                self.assertEqual((run.stdout, run.stderr), (runs[0].stdout, runs[0].stderr))

    def test_rows_are_in_order_and_failures_have_reasons(self):
        [table] = [line["tables"]["rows"] for line in self.json("-e", PULSES) if line.get("analysis") == "sweep"]
        self.assertEqual(table["columns"], ["P", "t", "ratio", "motion", "error"])
        self.assertEqual(table["units"][:2], ["N", "s"])
        self.assertEqual([row[1] for row in table["rows"]], [0.08, 0.12, -1] * 40)
        self.assertEqual([row[-1] is not None for row in table["rows"]], [False, False, True] * 40)
        self.assertIn("`t`", table["rows"][2][-1])

    def test_the_model_is_left_alone(self):
        self.assertNotIn("load", self.plas("-e", PULSES).stdout.split("section I2pt")[-1])

    def test_a_sweep_inside_a_sweep(self):
        self.plas("-e", "let s = sweep a=1..9 { let t = sweep b=1..a { row c=a*b }; row total=sum(t.c) }\n"
                        "for r = s { expect r.total == r.a^2 * (r.a + 1) / 2 }")

    def test_shards_add_up_under_gnu_parallel(self):
        script = self.file("s.plas", "sweep a=1..7 b=[1 m, 2 m, 3 m] { row c=a*b }")
        whole = self.plas("--format", "csv", script).stdout.splitlines()
        parts = subprocess.run(["parallel", "--will-cite", "-k", "-q", PLAS, "--format", "csv", "--shard", "{}/4", script,
                                ":::", "1", "2", "3", "4"], cwd=self.folder, env={"HOME": str(self.folder), "PATH": "/usr/bin:/bin"},
                               stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True).stdout.splitlines()
        self.assertEqual(len(whole), 22)
        self.assertEqual(parts.count(whole[0]), 4)
        self.assertEqual([line for line in parts if line != whole[0]], whole[1:])


unittest.main()
