"""Pictures: what they show, read back from the SVG, and what becomes of bad input."""
import math
import os
import re
import signal
import subprocess
import time
import unittest
from xml.etree import ElementTree

from harness import ONE_LINER, PLAS, Case

SVG = "{http://www.w3.org/2000/svg}"
BLUE, VERMILION, INK = (0, 114, 178), (213, 94, 0), (34, 34, 34)
STEEL = "units m kN MPa kN*m; material S355; section IPE300\n"
PORTAL = """units m kN MPa kN*m; material S355; section generic Mp=100 A=0.01 I=1e-4
node A x=0 y=0; node B x=0 y=4; node C x=8 y=4; node D x=8 y=0
member from=A to=B; member top from=B to=C; member from=D to=C
support fixed at=A; support fixed at=D
load point on=top at=4 P=50; load point at=B Fx=50
"""
LINE = "let s = sweep x=range(0, 10, 21) { row y=2*x }\n"


class Picture:
    """The lines and texts of an SVG file, in pixels with y down."""

    def __init__(self, path):
        self.root = ElementTree.parse(path).getroot()
        self.places = []
        for group in self.root.iter(SVG + "g"):
            text = group.find(SVG + "text")
            if text is not None:
                x, y = re.findall(r"[-\d.]+", group.get("transform"))[:2]
                self.places.append(("".join(text.itertext()).replace("\u2060", ""), float(x), float(y)))
        self.texts = [text for text, _, _ in self.places]

    def points(self, colour):
        return [
            (float(x), float(y))
            for path in self.root.iter(SVG + "path")
            if tuple(map(int, re.findall(r"\d+", path.get("stroke", "")))) == colour
            for x, y in re.findall(r"[ML]([-\d.]+),([-\d.]+)", path.get("d"))
        ]

    def marks(self):
        return [
            tuple(map(float, re.findall(r"[-\d.]+", use.get("transform"))[:2]))
            for use in self.root.iter(SVG + "use")
            if "translate" in use.get("transform", "")
        ]


class Plots(Case):
    def draw(self, script, plot="plot"):
        self.plas("-e", f'{script}\n{plot} file="p.svg"')
        return Picture(self.folder / "p.svg")

    def assert_shows(self, picture, *texts):
        for text in texts:
            self.assertIn(text, picture.texts)

    def refusal(self, script):
        return self.plas("-e", script, status=2).stderr


class Charts(Plots):
    def test_each_format(self):
        self.plas("-e", LINE + 'plot file="a.png"; plot file="a.PDF"')
        self.assertTrue((self.folder / "a.png").read_bytes().startswith(b"\x89PNG"))
        self.assertTrue((self.folder / "a.PDF").read_bytes().startswith(b"%PDF"))

    def test_the_terminal_gets_characters_that_fit_it(self):
        lines = self.plas("-e", LINE + "plot").stdout.splitlines()
        self.assertLessEqual(max(map(len, lines)), 80)
        columns = [line.index("*") for line in lines if "*" in line]
        self.assertGreater(len(columns), 10)
        self.assertEqual(columns, sorted(columns, reverse=True))
        self.assertIn(list(map(str, range(0, 11, 2))), [line.split() for line in lines])

    def test_json_output_stays_json(self):
        self.assertEqual(len(self.json("-e", LINE + "plot; print 1")), 1)

    def test_points_lie_where_the_axes_say(self):
        picture = self.draw("", "plot of=[(1, 30), (4, 10)] style=points xmin=0 xmax=5 ymin=0 ymax=40")
        (left, high), (right, low) = picture.marks()
        places = {text: (x, y) for text, x, y in picture.places}
        self.assertAlmostEqual(left, places["1"][0], delta=0.1)
        self.assertAlmostEqual(right, places["4"][0], delta=0.1)
        self.assertAlmostEqual(low - high, places["10"][1] - places["30"][1], delta=0.1)

    def test_a_logarithmic_axis(self):
        heights = [y for _, y in self.draw("", "plot of=[(1, 1), (2, 10), (3, 100)] log=y").marks()]
        self.assertAlmostEqual(heights[0] - heights[1], heights[1] - heights[2], delta=0.1)
        self.assertIn("negative", self.plas("-e", "plot of=[(1, -1), (2, 10)] log=y").stderr)

    def test_axes_carry_the_units_of_the_script(self):
        script = "units ft kip; let s = sweep L=[1 m, 2 m] { row M=L*1 kN }"
        self.assert_shows(self.draw(script), "L (ft)", "M (kip·ft)")

    def test_a_second_key_makes_a_family(self):
        script = "let s = sweep k=[1 s, 2 s] x=range(0, 1, 9) { row y=k*x }"
        self.assert_shows(self.draw(script), "x", "k = 1 s", "k = 2 s")

    def test_an_overlay_is_converted_to_the_unit_of_the_axis(self):
        self.file("tests.csv", "L (cm),P (N)\n200,4000\n")
        script = "let s = sweep L=[1 m, 2 m] { row P=L*2 kN/m }"
        picture = self.draw(script, 'plot style=lines over={of=read("tests.csv"), label="tests"}')
        self.assertLess(math.dist(picture.marks()[0], picture.points(BLUE)[-1]), 0.1)
        self.assert_shows(picture, "tests")

    def test_none_breaks_a_line(self):
        self.draw("", "plot of=[(1, 1), (2, 2), (3, none), (4, 1), (5, 2)] style=lines")
        line = re.search(r"114, 178\)'\s+d='([^']*)", (self.folder / "p.svg").read_text())[1]
        self.assertEqual((line.count("M"), line.count("L")), (2, 2))

    def test_the_contour_of_a_cone_is_a_circle(self):
        script = "let s = sweep x=range(-2, 2, 41) y=range(-2, 2, 41) { row r=sqrt(x^2 + y^2) }"
        picture = self.draw(script, "plot z=r levels=1.25 width=400 height=400")
        points = picture.points((65, 68, 135))
        centre = [(min(side) + max(side)) / 2 for side in zip(*points)]
        self.assertGreater(len(points), 80)
        self.assertLess(math.dist(points[0], points[-1]), 0.5)
        for point in points:
            self.assertAlmostEqual(math.dist(point, centre), 125, delta=0.3)
        self.assert_shows(picture, "1.25", "Contours of r")

    def test_texts_make_a_map_or_bars(self):
        script = 'let s = sweep x=1..4 y=1..4 { if x > y { row side="below" } else { row side="above" } }'
        self.assert_shows(self.draw(script, "plot z=side"), "above", "below")
        script = 'material S355; let s = sweep n=["IPE200", "HEB200"] { section n; row Mp=(solve section).Mp }'
        self.assert_shows(self.draw(script), "IPE200", "HEB200", "Mp (kN·m)")

    def test_labels_of_one_place_keep_apart(self):
        picture = self.draw("", 'plot of=[(0, 0), (2, 2)] over={of=[(1, 1), (1, 1), (1, 1), (1, 1), (1, 1)], text="name"}')
        places = [(x, y) for text, x, y in picture.places if text == "name"]
        self.assertEqual(len(places), 5)
        for i, (x, y) in enumerate(places):
            for other_x, other_y in places[:i]:
                self.assertTrue(abs(x - other_x) > 34 or abs(y - other_y) > 12)

    def test_absurd_numbers(self):
        rows = ["[(1e300, -1e300), (-1e300, 1e300)]", "[(1e-300, 0), (2e-300, 1e-320)]", "[(1, 1)]", "[(0, 0), (0, 0)]",
                "[(1, 1), (1 + 1e-15, 1 + 1e-15)]", "[(1, none)]", "[(1e308, 1), (2, 2)]"]
        options = ["", "log=both", "xmin=1e-300 xmax=2e-300", "ymax=-1e300", "style=bars"]
        plots = [f'plot of={data} x=x y=y {option} file="{i}-{j}.svg"' for i, data in enumerate(rows)
                 for j, option in enumerate(options)]
        self.plas("-e", "\n".join(plots))
        for path in self.folder.glob("*.svg"):
            self.assertNotRegex(" ".join(Picture(path).texts), "nan|inf")

    def test_a_long_table_makes_a_small_file(self):
        self.draw("let s = sweep x=range(0, 6, 50000) { row y=sin(x) }")
        self.assertLess((self.folder / "p.svg").stat().st_size, 60000)


class NaturalPictures(Plots):
    def test_a_sagging_moment_hangs_below_from_either_end(self):
        for ends in ("from=A to=B", "from=B to=A"):
            picture = self.draw(STEEL + f"node A x=0 y=0; node B x=6 y=0; member {ends}\n"
                                "support pinned at=A; support roller at=B; load uniform q=10; let r = solve elastic")
            (left, level), (right, _) = sorted(picture.points(INK)[-2:])
            diagram = picture.points(BLUE)
            depth = max(y for _, y in diagram) - level
            self.assertGreater(depth, 30)
            for x, y in diagram:
                share = (x - left) / (right - left)
                self.assertAlmostEqual(y - level, 4 * depth * share * (1 - share), delta=0.2)
            self.assert_shows(picture, "45")

    def test_shear_and_axial_force(self):
        script = STEEL + "beam L=4; support pinned at=0; support roller at=4; load point at=1 Fx=7 Fy=-40; let r = solve elastic"
        self.assert_shows(self.draw(script, "plot shear"), "30", "−10", "Shear force (kN)")
        self.assert_shows(self.draw(script, "plot axial"), "7")

    def test_a_structure_is_to_scale(self):
        picture = self.draw(PORTAL, "plot structure")
        foot, knee, _, far_knee = picture.points(INK)[-5:-1][:2] + picture.points(INK)[-2:]
        self.assertAlmostEqual(math.dist(knee, far_knee) / math.dist(foot, knee), 2, delta=0.002)
        self.assert_shows(picture, "A", "B", "C", "D", "top", "50 kN", "1 m")

    def test_the_combined_mechanism_of_a_portal(self):
        picture = self.draw(PORTAL + "let r = solve limit")  # 6 Mp = factor (50 * 4 + 50 * 4)
        self.assertEqual(len(picture.marks()), 4)
        self.assert_shows(picture, "1", "2", "3", "4", "Collapse mechanism at a load factor of 1.5")

    def test_a_result_is_drawn_on_its_own_model(self):
        picture = self.draw(PORTAL + "let r = solve limit; clear loads; load point at=B Fx=77", "plot structure of=r")
        self.assertNotIn("77 kN", picture.texts)
        self.assert_shows(self.draw(PORTAL + "let r = solve limit; clear loads; load point at=B Fx=77", "plot structure"), "77 kN")

    def test_a_section(self):
        script = "material plastic E=200 GPa fy=500 MPa; section rect b=50 mm h=100 mm; let r = solve section"
        self.assert_shows(self.draw(script), "Mp = 62.5 kN·m", "Mel = 41.67 kN·m", "−500 MPa", "50 mm", "100 mm")
        changed = self.draw(script + "; section circle d=30 mm", "plot section")
        self.assert_shows(changed, "Section circle")

    def test_a_beam_with_its_yield_zone(self):
        script = """units m kN MPa; material plastic E=200000 fy=300; section rect b=0.1 h=0.2
                    beam L=4; support pinned at=0; support roller at=4; load point at=2 P=250; let r = solve deflection"""
        picture = self.draw(script)
        supports = [x for x, _ in picture.marks()[:2]]
        zone = [(x - supports[0]) / (supports[1] - supports[0]) for x, y in picture.points(VERMILION)[:-2]]
        self.assertAlmostEqual(min(zone), 0.4, delta=0.002)  # where P x/2 reaches Mel = 200 kN m
        self.assertAlmostEqual(max(zone), 0.6, delta=0.002)

    def test_a_beam_of_nodes_has_its_supports(self):
        script = STEEL + """node A x=0 y=0; node B x=4 y=0; member M from=A to=B
                    support pinned at=A; support roller at=B; load point on=M at=1 P=10; let r = solve deflection"""
        picture = self.draw(script)
        curve = [x for x, _ in picture.points(BLUE)]
        supports = [x for x, _ in picture.marks()[:2]]
        self.assertAlmostEqual(supports[0], min(curve), delta=0.5)
        self.assertAlmostEqual(supports[1], max(curve), delta=0.5)

    def test_the_peak_of_a_reversed_pushover(self):
        script = STEEL + """node A x=0 y=0; node B x=0 y=4; member from=A to=B; support fixed at=A
                    load point at=B P=300 constant=true; load point at=B Fx=10
                    let r = solve pushover at=B dof=ux to=-0.4; print r.factor"""
        factor = float(self.plas("-e", script).stdout)
        peak = next(text for text in self.draw(script).texts if text.startswith("peak"))
        self.assertAlmostEqual(float(peak.split()[1].replace("\u2212", "-")), factor, delta=0.01)

    def test_every_analysis_has_a_picture(self):
        frame = STEEL + "portal span=6 height=3; load point at=B Fx=20 Fy=-200\n"
        cases = [(ONE_LINER + " method=all", "plot", "theory"),
                 (ONE_LINER, "plot structure", "e = 5 cm"),
                 (ONE_LINER, "plot result.history y=v", "velocity v (cm/s)"),
                 (STEEL + "solve section", "plot interaction", "fully plastic"),
                 (STEEL + "solve section", "plot curvature", "moment M (kN·m)"),
                 (STEEL + "solve uniaxial strain=[0.01, -0.01]", "plot", "stress σ (MPa)"),
                 (STEEL + "bar L=5; solve column method=ec3", "plot", "slenderness λ"),
                 (frame + "solve elastic", "plot deformed", "Displaced shape, magnified"),
                 (frame + "solve buckling", "plot", "Buckling mode"),
                 (frame + "solve hinges", "plot", "load factor"),
                 (frame + "solve hinges", "plot mechanism", "Hinges and displaced shape"),
                 (frame + "solve mechanisms", "plot", "Collapse mechanism"),
                 (frame + "solve shakedown", "plot", "Bending moment"),
                 (frame + "solve pushover at=B dof=ux", "plot", "peak")]
        for script, plot, text in cases:
            with self.subTest(script=script, plot=plot):
                self.assertIn(text, "\n".join(self.draw(script, plot).texts))


class Safety(Plots):
    def test_texts_are_never_commands(self):
        for text in ["`touch made`", "'; system('touch made'); '", '"; system("touch made"); "', "@x $0 %s %n {/Symbol a}^2_b \\",
                     "<script>&amp; &#x41 ]]>", "\\140touch made\\140"]:
            quoted = '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
            picture = self.draw("", f"plot of=[({quoted}, 1)] title={quoted} xlabel={quoted} label={quoted}")
            self.assertGreaterEqual(picture.texts.count(text), 3)
        self.file("names.csv", "name,y\nb,2\na\f!touch made\te,1\n")
        self.assert_shows(self.draw("", 'plot of=read("names.csv")'), "a !touch made e")
        self.assertFalse((self.folder / "made").exists())

    def test_file_names_are_only_names(self):
        names = ["|touch made #.svg", "<touch made.svg", "`touch made`.svg", "-e.svg"]
        self.plas("-e", LINE + "".join(f'plot file="{name}"\n' for name in names))
        self.assertEqual(sorted(os.listdir(self.folder)), sorted(names))

    def with_gnuplot(self, body):
        self.file("bin/gnuplot", f"#!/bin/sh\n{body}\n")
        (self.folder / "bin/gnuplot").chmod(0o755)
        return {**os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}"}

    def test_without_gnuplot(self):
        bare = {**os.environ, "PATH": str(self.folder)}
        run = self.plas("-e", ONE_LINER + "; plot", status=2, env=bare)
        self.assertIn("t_hinge", run.stdout)
        self.assertIn("apt install gnuplot-nox", run.stderr)
        self.plas("test", self.file("a.plas", LINE + "plot; expect true"), env=bare)

    def test_a_failure_of_gnuplot_keeps_the_old_file(self):
        self.file("a.svg", "old")
        broken = self.with_gnuplot("echo half; echo 'unknown terminal' >&2; exit 1")
        run = self.plas("-e", LINE + 'plot file="a.svg"', status=2, env=broken)
        self.assertIn("gnuplot failed: unknown terminal", run.stderr)
        self.assertEqual((self.folder / "a.svg").read_text(), "old")

    def test_ctrl_c_ends_gnuplot_too(self):
        slow = self.with_gnuplot("echo $$ > started.part; mv started.part started; exec sleep 600")
        with subprocess.Popen([PLAS, "-e", LINE + "plot"], cwd=self.folder, env=slow, stderr=subprocess.PIPE, text=True) as run:
            while not (self.folder / "started").exists() and run.poll() is None:
                time.sleep(0.01)
            run.send_signal(signal.SIGINT)
            self.assertIn("interrupted", run.communicate(timeout=120)[1])
        with self.assertRaises(ProcessLookupError):
            os.kill(int((self.folder / "started").read_text()), 0)

    def test_the_threads_of_a_sweep(self):
        script = 'let s = sweep k=1..12 { plot of=[(0, 0), (1, k)] title=text("k", k) file=text(k, ".svg"); plot of=[(0, k)]; row k2=k }'
        alone = self.plas("--jobs", "1", "-e", script).stdout
        self.assertEqual(self.plas("--jobs", "6", "-e", script).stdout, alone)
        for k in range(1, 13):
            self.assert_shows(Picture(self.folder / f"{k}.svg"), f"k{k}")

    def test_mistakes_are_explained(self):
        for script, message in [
            ("plot", "nothing to draw yet"),
            (LINE + 'plot file="a.jpg"', ".svg, .png or .pdf"),
            (LINE + 'plot file="no/a.svg"', "cannot write"),
            (LINE + "plot y=z", "has no column `z`"),
            (LINE + "plot of=none", "this is none"),
            (LINE + "plot xmin=2 xmax=1", "must be greater"),
            (LINE + "plot xmax=1 m", "its axis shows"),
            (LINE + "plot z=y x=x y=x", "grid"),
            (LINE + "plot over={of=s, colour=1}", "no key `colour`"),
            (LINE + "plot over=[(1 m, 2)]", "one dimension"),
            (LINE + "plot moment", "needs the forces along the members"),
            (ONE_LINER + "; plot histroy", "did you mean `history`"),
            (ONE_LINER + "; plot y=[w, P]", "one dimension"),
            (ONE_LINER + "; plot mechanism", "needs a result with hinges"),
            (PORTAL + "solve design; plot deformed", "needs the forces along the members"),
            ("let s = sweep a=1..501 b=1..2 { row c=a }; plot x=b", "more than 500 curves"),
            ("section generic Mp=1 kN*m; plot section", "generic"),
        ]:
            with self.subTest(script=script):
                self.assertIn(message, self.refusal(script))


if __name__ == "__main__":
    unittest.main()
