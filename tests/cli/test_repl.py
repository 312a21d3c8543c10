"""The REPL, through a pseudo-terminal."""
import os
import pty
import re
import select
import signal
import termios
import unittest

from harness import ONE_LINER, PLAS, Case

PATIENCE = 60  # seconds; only a failing test waits this long


class Terminal:
    def __init__(self, folder):
        self.pid, self.port = pty.fork()
        if self.pid == 0:
            os.chdir(folder)
            os.execve(PLAS, [PLAS], {"HOME": str(folder), "TERM": "dumb", "LC_ALL": "C.UTF-8", "INPUTRC": "/dev/null"})
        self.unread = ""
        self.wait_for("plas> ")

    def wait_for(self, text):
        while text not in self.unread:
            assert select.select([self.port], [], [], PATIENCE)[0], f"no {text!r} in {self.unread!r}"
            self.unread += os.read(self.port, 65536).decode(errors="replace").replace("\r", "")
        seen, _, self.unread = self.unread.partition(text)
        return seen

    def type(self, keys):
        os.write(self.port, keys.encode())

    def enter(self, line, prompt="plas> "):
        """What the line printed."""
        self.type(line + "\n")
        self.wait_for("\n")
        return re.sub(r"\033\[[0-9;?]*\w", "", self.wait_for(prompt))

    def leave(self):
        self.type("\x04")
        status = os.waitpid(self.pid, 0)[1]
        os.close(self.port)
        return status


class Repl(Case):
    def setUp(self):
        super().setUp()
        self.terminal = Terminal(self.folder)

    def tearDown(self):
        self.assertEqual(self.terminal.leave(), 0)

    def test_solves_and_shows(self):
        self.assertIn("0.0404663", self.terminal.enter(ONE_LINER))
        self.assertIn("bar L=2000 cm e=5 cm", self.terminal.enter("show"))
        self.assertIn("ends", self.terminal.enter("help bar"))

    def test_the_parser_asks_for_more(self):
        self.terminal.enter("fn twice(x) { # a ) in a comment", "... ")
        self.terminal.enter("return 2 *", "... ")
        self.terminal.enter("x }")
        self.assertEqual(self.terminal.enter("twice(4)"), "8\n")
        self.assertIn("error", self.terminal.enter("let x = (1 2"))

    def test_a_failed_statement_changes_nothing(self):
        self.terminal.enter("let n = 1; bar L=1 m")
        self.assertIn("division", self.terminal.enter("for i = 1..3 { let n = 5; bar L=2 m; print 1 / 0 }"))
        self.assertIn("unknown", self.terminal.enter("template t() { nonsense a=1 }"))
        self.assertEqual(self.terminal.enter("n; show"), "1\nbar L=1000 mm\n")
        self.assertIn("unknown name `t`", self.terminal.enter("t"))

    def test_completion(self):
        self.terminal.enter("let height = 2 m; let rec = {inner={deep=7}}")
        self.terminal.enter("sect\tI2\tar\t120; bar L=2000 e=5 en\tpi\t; load st\tP=250 t=0.12; let r = solve dyn\t")
        self.assertIn("ends=pinned", self.terminal.enter("show"))
        self.assertEqual(self.terminal.enter("hei\t"), "200 cm\n")
        self.assertEqual(self.terminal.enter("r.t_hi\t"), "0.0404663 s\n")
        self.assertEqual(self.terminal.enter("rec.in\t.d\t"), "7\n")

    def test_ctrl_c_stops_the_work_and_keeps_the_model(self):
        self.terminal.enter("bar L=3 m")
        self.terminal.type('print 6 * 7; for i = 1..1e9 { for j = 1..1e9 { bar L=1 m } }\n')
        self.terminal.wait_for("42\n")
        self.terminal.type("\x03")
        self.assertIn("interrupted", self.terminal.wait_for("plas> "))
        self.assertEqual(self.terminal.enter("show"), "bar L=3000 mm\n")

    def test_ctrl_c_drops_an_unfinished_entry(self):
        self.terminal.enter("print (1 +", "... ")
        self.terminal.type("\x03")
        self.terminal.wait_for("plas> ")
        self.assertEqual(self.terminal.enter("2"), "2\n")

    def test_a_long_sweep_shows_progress_and_keeps_its_rows(self):
        self.terminal.type("let s = sweep i=1..100000 { for j = 1..20000 { }; row square=i^2 }\n")
        self.terminal.wait_for(" left")
        self.terminal.type("\x03")
        self.assertRegex(self.terminal.wait_for("plas> "), r"interrupted after \d+ of 100000 points")
        self.assertEqual(self.terminal.enter("result[2].square"), "4\n")

    def test_a_kill_restores_the_terminal(self):
        victim = Terminal(self.folder)
        self.assertFalse(termios.tcgetattr(victim.port)[3] & termios.ICANON)
        victim.type("1")
        victim.wait_for("1")
        os.kill(victim.pid, signal.SIGTERM)
        os.waitpid(victim.pid, 0)
        self.assertTrue(termios.tcgetattr(victim.port)[3] & termios.ICANON)
        os.close(victim.port)

    def test_history_is_kept(self):
        self.terminal.enter("12 * 12")
        self.assertEqual(self.terminal.leave(), 0)
        self.terminal = Terminal(self.folder)
        self.assertEqual(self.terminal.enter("\x10"), "144\n")

    def test_save_replays(self):
        self.terminal.enter("let a = 2; let b = a / 0; let c = 9")
        self.terminal.enter("fn f(x) {", "... ")
        self.terminal.enter("return a * x }; help; expect a == 3; print f(21)")
        self.terminal.enter('save "work.plas"')
        self.assertEqual(self.plas("work.plas").stdout, "42\n")


unittest.main()
