"""Every parameter of every statement, given extreme values: a result or a diagnostic, and never a
crash, a hang or a NaN. The parameters come from the reference page, so a new one is covered at once.

Each is tried under a seeded choice of analyses; PLAS_SEED=n makes another.
"""
import os
import random
import re
import unittest

from harness import Case

NUMBERS = "[0, -1, 1e-300, 1e-29, 1e-9, 0.999999999, 1e9, -1e29, 1e29, 1e300]"
WHOLE_NUMBERS = "[0, -1, 1, 2, 3, 64, 2147483647, 1e14]"
OTHERS = '[none, true, false, 0, "", "A", "nonsense", [], (1, 2)]'

STEEL = "material S355; section rect b=50 mm h=100 mm"
BAR = "bar L=3 m e=3 mm; load step P=500 kN t=0.02 s"
BEAM = "beam L=6 m; support fixed at=0; support roller at=6 m; load point at=3 m P=10 kN"
FRAME = """node A x=0 y=0; node B x=0 y=4 m; node C x=6 m y=4 m; node D x=6 m y=0
member from=A to=B; member top from=B to=C; member from=D to=C; support fixed at=A; support pinned at=D
load point at=B Fx=5 kN; load uniform on=top q=5 kN/m"""
FRAME_ANALYSES = ["elastic", "elastic order=2", "buckling", "limit", "limit interaction=exact", "mechanisms", "hinges",
                  "hinges order=2", "shakedown", "design", "design family=IPE"]
# name: (model, analyses)
SETTINGS = {
    "section": (STEEL, ["section", "section points=4", "uniaxial strain=[0.01, -0.01]"]),
    "pulse": ("material S235; section I2pt area=120 cm^2 h=80 cm; bar L=20 m e=5 cm; load step P=2.3 MN t=0.08 s",
              ["dynamic", "dynamic method=all"]),
    "bar": (f"{STEEL}; {BAR}", ["column", "dynamic method=fibre"]),
    "creep": ("material overstress E=210 GPa fy=210 MPa theta=10 s crack_strain=0.002; section rect b=40 mm h=60 mm\n"
              "bar L=600 mm e=1 mm; load step P=750 kN", ["creep", "creep method=theory life=1 h"]),
    "beam": (f"{STEEL}; {BEAM}", FRAME_ANALYSES + ["deflection", "deflection method=all order=2"]),
    "frame": (f"{STEEL}; {FRAME}", FRAME_ANALYSES + ["pushover at=B dof=ux"]),
}
# Where a statement can be tried, by the start of its title; the rest go with a beam.
PLACES = {"material overstress": ["creep"], "material": ["section", "bar", "beam", "frame"],
          "section I2pt": ["pulse", "section"], "section": ["section", "bar", "beam", "frame"],
          "bar": ["pulse", "bar", "creep"], "load step": ["pulse", "bar", "creep"], "load ramp": ["pulse"],
          "load history": ["bar"], "node": ["frame"], "member": ["frame"], "support fixed": ["frame"],
          "support guided": ["frame"], "solve section": ["section"], "solve uniaxial": ["section"],
          "solve dynamic": ["pulse"], "solve creep": ["creep"], "solve column": ["bar"], "solve pushover": ["frame"],
          "solve deflection": ["beam"], "solve": ["frame"], "plot": ["frame"], "": ["beam"]}


def values_for(kind):
    if kind.startswith("whole"):
        return WHOLE_NUMBERS
    if not kind.startswith("["):
        return OTHERS if re.match("text|name|choice|true|value|CSV", kind) else NUMBERS
    width = re.search(r"\((.*)\)", kind)

    def item(first, rest):
        cells = ['"IPE300"' if "name" in kind else first] + [rest] * width[1].count(",") if width else [first]
        return f"({', '.join(cells)})" if width else first
    lists = ["[]", f"[{item('0', '0')}]"] + [f"[{item('0', '0')}, {item(a, '0')}, {item(b, b)}]" for a, b in
                                             [("0", "0"), ("1e-29", "2e-29"), ("1e28", "1e29"), ("1e-29", "1e29"), ("-1", "1")]]
    return "[" + ", ".join(f"[{text}]" if kind.startswith("[[") else text for text in lists) + "]"


class Extremes(Case):
    def statements(self):
        for entry in re.split(r"\n##+ ", self.plas("reference").stdout):
            example = re.search(r"Example: `(?:.*; )?(.*)`", entry)
            keys = re.findall(r"\| `(\w+)` \| (.*?) \|", entry.split("| result |")[0])
            if example and keys:
                yield entry.split("\n")[0], example[1], keys

    def test_every_parameter(self):
        chance, tried, answered = random.Random(int(os.environ.get("PLAS_SEED", 1))), 0, 0
        for title, example, keys in self.statements():
            places = next(places for start, places in PLACES.items() if title.startswith(start))
            for key, kind in keys:
                model, analyses = SETTINGS[chance.choice(places)]
                statement = re.sub(rf" {key}=.*?(?= \w+=|$)", "", example) + f" {key}=value"
                solve = f"let r = solve {chance.choice(analyses)}"
                if title.startswith("solve"):
                    body = f"let r = {statement}"
                elif title.startswith(("plot", "write")):
                    body = f"let r = solve limit; {statement}".replace("history x=t y=w", "members x=N_start y=M_max").replace(".history", ".hinges")
                else:
                    body = f"{statement}; {solve}"
                script = f"units m N s\n{model}\nsweep value={values_for(kind)} {{ {body}; print r; row done=true }}"
                with self.subTest(script):
                    run = self.plas("--format", "json", "--jobs", "1", "-e", script, status=None)
                    self.assertIn(run.returncode, (0, 2, 3), run.stderr)
                    self.assertIn('"analysis":"sweep"', run.stdout, run.stderr)
                    self.assertNotRegex(run.stdout + run.stderr, r"(?i)\bnan\b")
                    tried += 1
                    answered += run.returncode == 0
        self.assertGreater(tried, 250)
        self.assertGreater(answered, tried / 2, "most parameters should reach a solver")


unittest.main()
