"""Each limit, at it and just past it, under a cap on memory and processor time."""
import resource
import unittest

from harness import SANITIZED, Case


def capped(megabytes=2000):
    def apply():
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
        if not SANITIZED:  # the sanitizers reserve terabytes of addresses
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
    return apply


class Limits(Case):
    def allows(self, script):
        self.plas(self.file("s.plas", script), preexec_fn=capped())

    def refuses(self, script, message, status=2, megabytes=2000):
        run = self.plas(self.file("s.plas", script), status=status, preexec_fn=capped(megabytes))
        self.assertIn(message, run.stderr)
        self.assertLess(len(run.stderr), 20000)

    def test_file_size(self):
        self.refuses("#" * (32 << 20) + "\n", "larger than 32 MB")
        self.assertIn("larger than", self.plas("/dev/zero", status=2, preexec_fn=capped()).stderr)
        self.refuses('read("/dev/zero")', "larger than 128 MB")

    def test_nesting(self):
        self.allows("expect " + "(" * 200 + "true" + ")" * 200)
        self.refuses("(" * 201 + "1" + ")" * 201, "200 deep")
        self.refuses("if true {" * 100000, "200 deep")
        self.allows("expect " + "1 + " * 900 + "0 == 900")
        self.refuses("1 + " * 100000 + "1", "1000 operations")
        self.refuses("-" * 100000 + "1", "nested too deeply")
        self.refuses("let a = []; for i = 1..101 { let a = [a] }", "nested 100 deep")

    def test_recursion(self):
        down = "fn down(n) { if n > 1 { return down(n - 1) }; return 1 }\n"
        self.allows(down + "expect down(200) == 1")
        self.refuses(down + "down(201)", "200 deep")
        self.refuses("template t() { t }; t", "200 deep")
        self.refuses("fn f(x) { return " + "-" * 900 + "f(x) }; f(1)", "nested more than")
        self.refuses("fn f(x) { return root(f, 0, 1) }; f(1)", "200 deep")
        self.refuses("fn f(x) { let s = sweep i=[1] { row y=f(x) } }; f(1)", "nested more than")
        self.refuses("fn f(x=f()) { return x }; f()", "nested more than")

    def test_imports(self):
        for i in range(60):
            self.file(f"{i}.plas", f'import "{i + 1}.plas"')
        self.refuses('import "0.plas"', "50 deep")
        self.refuses('import "s.plas"', "circle")

    def test_lists_loops_and_sweeps(self):
        self.allows("expect len(1..1e7) == 1e7")
        self.refuses("range(0, 1, 1e7 + 1)", "at most 10000000")
        self.refuses("for i = 0..1e9 { }", "at most 1000000000")
        self.refuses("sweep a=1..10000 b=1..1001 { row c=1 }", "at most 10000000")
        self.refuses('let a = "x"; for i = 1..30 { let a = a + a }', "at most 16777216")
        self.refuses("let a = [1]; for i = 1..60 { let a = [a, a] }; a", "100000000 items")

    def test_model_size(self):
        self.refuses("for i = 0..1e6 { load weight }", "at most 1000000")

    def test_many_errors(self):
        self.refuses("let = \n" * 100000, "error")

    @unittest.skipIf(SANITIZED, "needs a cap on addresses")
    def test_running_out_of_memory(self):
        self.refuses("let a = 1..1e7", "not enough memory", status=3, megabytes=200)


unittest.main()
