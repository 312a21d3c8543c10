"""Options, output formats, exit statuses and the commands around running a script."""
import csv
import io
import os
import re
import resource
import subprocess
import unittest

from harness import ONE_LINER, PLAS, ROOT, Case


class Running(Case):
    def test_the_one_liner_prints_a_table_and_one_note(self):
        run = self.plas("-e", ONE_LINER)
        self.assertRegex(run.stdout, r"t_hinge +0\.0404663 s +\w")
        self.assertRegex(run.stdout, r"w_perm +8\.11246 cm +\w")
        self.assertRegex(run.stdout, r"(?s)Assumed:.*mild_steel")
        self.assertIn("L/25", run.stdout)
        self.assertEqual(run.stderr.count("papers' units"), 1)

    def test_print_units_follow_the_script(self):
        self.assertEqual(self.plas("-e", "print 2 m, 3e6 N*mm, 1 GPa, 0.5 tf -> kgf").stdout,
                         "2000 mm 3 kN*m 1000 MPa 500 kgf\n")
        self.assertEqual(self.plas("-e", "units in kip; 1 ft * 2 kip").stdout, "24 kip*in\n")

    def test_numbers_have_six_digits(self):
        numbers = [0.1, 1 / 3, 2 / 3, 1e-4, 0.000123456789, 99999.96, 123456.7, -2.5, 9.9999996, 100]
        printed = self.plas("-e", "print " + ", ".join(map(repr, numbers))).stdout.split()
        self.assertEqual(printed, ["%g" % n for n in numbers])
        self.assertEqual(self.plas("-e", "print 83560000, 2.5e12, 1.5e-7").stdout, "83560000 2.5e12 1.5e-7\n")

    def test_a_printed_table_goes_below_the_line(self):
        self.assertEqual(self.plas("-e", 'print "sizes", (sweep a=[1] { row b=2 }), 3').stdout, "sizes 3\na  b\n1  2\n")

    def test_standard_input_is_a_script(self):
        self.assertEqual(self.plas(input="print 1 + 1").stdout, "2\n")

    def test_files_do_not_share_a_model(self):
        run = self.plas(self.file("a.plas", "bar L=1 m"), self.file("b.plas", "show"))
        self.assertIn("empty", run.stdout)

    def test_exit_statuses(self):
        self.assertEqual(self.plas("-e", "expect 1 > 2; print 3", status=1).stdout, "3\n")
        self.assertEqual(self.plas("-e", "print 3; secton", status=2).stdout, "")
        self.plas("-e", "root(exp, 0, 1)", status=3)
        self.assertIn("no such file", self.plas("absent.plas", status=2).stderr)
        self.assertIn("directory", self.plas(".", status=2).stderr)

    def test_wrong_usage(self):
        for words, message in [(["--fromat", "json"], "--format"), (["--format", "xml"], "json"),
                               (["--jobs", "0"], "--jobs"), (["--shard", "3/2"], "K/N"), (["-e"], "needs a value"),
                               (["-D", "3"], "name=value"), (["test"], "path"), (["report", "x.plas"], "-o"),
                               (["-e", "1", "x.plas"], "combined"), (["--color", "red"], "never")]:
            self.assertIn(message, self.plas(*words, status=2).stderr)

    def test_help_and_version(self):
        self.assertIn("--shard", self.plas("--help").stdout)
        self.assertRegex(self.plas("--version").stdout, r"^plas \d+\.\d+\.\d+\n")
        self.assertIn("t_hinge", self.plas("help", "solve", "dynamic").stdout)
        self.assertIn("HEB300", self.plas("-e", "help sections").stdout)
        self.assertIn("kgf", self.plas("help", "units").stdout)
        self.assertIn("`dynamic`", self.plas("help", "dinamic", status=2).stderr)

    def test_color_only_on_request_when_piped(self):
        self.assertNotIn("\033", self.plas("-e", "x", status=2).stderr)
        self.assertIn("\033", self.plas("--color", "always", "-e", "x", status=2).stderr)

    def test_defines(self):
        script = self.file("s.plas", "units m kN; let L = 6 m; let L = 2 * L; let name = \"a\"; print L, name")
        self.assertEqual(self.plas(script, "-D", "L=50 cm", "-D", "name=IPE300").stdout, "1 m IPE300\n")
        self.assertEqual(self.plas(script, "-D", "L=4").stdout, "8 m a\n")
        self.assertIn("a force", self.plas(script, "-D", "L=4 kN", status=2).stderr)
        self.assertIn("`name`", self.plas(script, "-D", "nme=3", status=2).stderr)

    def test_imports_are_relative_and_run_once(self):
        self.file("lib/units.plas", "unit yd = 3 ft; print \"loaded\"")
        self.file("lib/a.plas", "import \"units.plas\"\ntemplate greet(x) { print x }")
        self.file("main.plas", "import \"lib/a.plas\"; import \"lib/units.plas\"\ngreet x=3 ft/yd")
        self.assertEqual(self.plas("main.plas").stdout, "loaded\n1\n")

    def test_library_templates_need_no_import(self):
        names = re.findall(r"^import (\w+)", (ROOT / "stdlib/frames.plas").read_text(), re.M)
        self.assertIn("portal", names)
        for name in names:
            with self.subTest(name=name):
                self.assertIn(f"`{name}` needs", self.plas("-e", name, status=2).stderr)
                self.assertIn(f"did you mean `{name}`", self.plas("-e", name[:-1], status=2).stderr)
                self.assertIn(f"template {name}(", self.plas("-e", f"help {name}").stdout)
                self.assertIn(f"template {name}(", self.plas("help", name).stdout)
        own = "import frames; template gable(a) { print a }; gable a=2"
        self.assertEqual(self.plas("-e", own).stdout, "2\n")

    def test_check_does_not_solve(self):
        self.assertEqual(self.plas("check", self.file("s.plas", "print 1 / 0; solve dynamic")).stdout, "")
        self.assertIn("s.plas:1:15: error", self.plas("check", self.file("s.plas", "solve dynamic metod=x"), status=2).stderr)

    def test_test_counts_expects_and_broken_scripts(self):
        self.file("t/a.plas", "expect true; print 1; expect true")
        self.file("t/deep/b.md", "```plas\nexpect false\n```\n```python\nexpect x\n```\n> ```plas\n> expect true\n> ```\n")
        run = self.plas("test", "t", status=1)
        self.assertTrue(run.stdout.endswith("\n3 passed, 1 failed\n"))
        self.assertIn("t/deep/b.md:2:8: error", run.stderr)
        self.file("t/c.plas", "nonsense here")
        self.assertTrue(self.plas("test", "t", status=2).stdout.endswith("\n3 passed, 2 failed\n"))

    def test_show_replays(self):
        model = ("material S355; section rect b=10 mm h=20 mm; section \"W6X8.5\" post\n"
                 "for i = 0..1 { node n[i] x=i * 2 m y=0 }; member from=n[0] to=n[1] section=post\n"
                 "support fixed at=n[0]; load point at=n[1] P=1 kN constant=true\n")
        shown = self.plas("-e", model + "show").stdout
        self.assertIn("node n[1] x=2000 mm", shown)
        self.assertEqual(self.plas("-e", shown + "show").stdout, shown)

    def test_the_reference_page_is_current(self):
        self.assertEqual(self.plas("reference").stdout, (ROOT / "docs/reference.md").read_text(encoding="utf-8"),
                         "run: build/plas reference > docs/reference.md")

    def test_the_locale_changes_nothing(self):
        polish = {**os.environ, "LC_ALL": "pl_PL.UTF-8", "LC_NUMERIC": "pl_PL.UTF-8"}
        self.assertEqual(self.plas("-e", "print 1.5e-7, 2.5", env=polish).stdout, "1.5e-7 2.5\n")


class Formats(Case):
    def test_json_result(self):
        [result] = self.json("-e", ONE_LINER)
        self.assertEqual((result["analysis"], result["method"], result["line"]), ("dynamic", "theory", 1))
        self.assertAlmostEqual(result["values"]["t_hinge"], 0.0404663, 7)
        self.assertAlmostEqual(result["values"]["w_perm"], 0.0811246, 7)
        self.assertIsNone(result["values"]["P_hinge"])
        self.assertEqual([result["units"][name] for name in ("t_hinge", "Mp", "v_end")], ["s", "N*m", "m/s"])
        history = result["tables"]["history"]
        self.assertEqual(history["rows"][0][history["columns"].index("w")], 0.05)
        self.assertEqual(len(result["assumed"]), 2)

    def test_json_print(self):
        lines = self.json("-e", '\nprint "Mp \\"=", 10 kN*m -> kip*ft, none, 1 / 3; help; [1 mm, 2 mm]')
        self.assertEqual(lines, [{"print": ['Mp "=', 10000, None, 1 / 3], "units": [None, "N*m", None, None], "line": 2},
                                 {"print": [[0.001, 0.002]], "units": ["m"], "line": 2}])

    def test_csv(self):
        rows = list(csv.reader(io.StringIO(self.plas("--format", "csv", "-e", ONE_LINER).stdout)))
        [(_, value, unit)] = [row for row in rows if row[:1] == ["w_perm"]]
        self.assertEqual((round(float(value), 5), unit), (8.11246, "cm"))
        self.assertIn("t [s]", rows[rows.index(["history"]) + 1])

    def test_text_cannot_become_a_formula_and_reads_back(self):
        self.plas("-e", 'let t = sweep s=["=1+1", "-x", "@a", "b,\\"c"] { row n=-1.5 kN }; write t file="t.csv"\n'
                        'let back = read("t.csv"); expect back.s == t.s and back.n == t.n')
        rows = list(csv.reader(io.StringIO((self.folder / "t.csv").read_text())))
        self.assertEqual(rows, [["s", "n [kN]"], ["'=1+1", "-1.5"], ["'-x", "-1.5"], ["'@a", "-1.5"], ['b,"c', "-1.5"]])

    def test_markdown(self):
        self.assertIn("| t_hinge | 0.0404663 s |", self.plas("--format", "markdown", "-e", ONE_LINER).stdout)
        self.assertEqual(self.plas("--format", "markdown", "-e", 'print "<b>|"').stdout, "\\<b\\>\\|\n\n")


class FailingOutput(Case):
    def test_a_closed_pipe(self):
        with subprocess.Popen([PLAS, "-e", "for i = 1..1e8 { print i }"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
            run.stdout.readline()
            run.stdout.close()
            self.assertEqual(run.stderr.read().count(b"cannot be written"), 1)
            self.assertEqual(run.wait(), 2)

    def test_a_full_disk(self):
        with open("/dev/full", "w") as full:
            self.assertIn("cannot be written", self.plas("-e", "print 1", stdout=full, status=2).stderr)

    def test_a_file_is_replaced_only_by_a_whole_one(self):
        self.file("t.csv", "old")
        run = self.plas("-e", 'let t = sweep i=1..9999 { row j=i }; write t file="t.csv"', status=2,
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertIn("cannot write `t.csv`", run.stderr)
        self.assertEqual([(p.name, p.read_text()) for p in self.folder.iterdir()], [("t.csv", "old")])


unittest.main()
