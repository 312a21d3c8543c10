"""The arrows between the folders point one way, and libplas stays a plain library."""
import re
import subprocess
import unittest
from pathlib import Path

from harness import PLAS, ROOT, SANITIZED


class Layers(unittest.TestCase):
    def test_includes(self):
        for folder, allowed in [("runtime", {"runtime"}), ("grammar", {"grammar"}), ("interp", {"interp", "grammar", "runtime"})]:
            for path in (ROOT / folder).rglob("*.[chly]"):
                text = path.read_text(encoding="utf-8")
                self.assertLessEqual(set(re.findall(r'#include "(\w+)/', text)), allowed, path)
                if folder == "interp" or (path.suffix == ".h" and "_internal" not in path.name):
                    self.assertNotRegex(text, r'#include "runtime/.*_internal', path)

    @unittest.skipIf(SANITIZED, "the sanitizers add symbols of their own")
    def test_the_library_has_no_output_files_exits_or_globals(self):
        listing = subprocess.check_output(["nm", "-f", "sysv", Path(PLAS).parent / "runtime/libplas.a"], text=True)
        symbols = [[field.strip() for field in line.split("|")] for line in listing.splitlines() if "|" in line]
        self.assertGreater(len(symbols), 100)
        for name, _, kind, *_, section in symbols:
            self.assertNotRegex(name, r"^(__)?(v?f?printf|f?puts|putchar|fopen|open|fwrite|exit|_exit|abort|assert_fail|rand)(_chk)?$")
            if not name.startswith("turn."):  # the lock around a GLPK that is not thread-safe
                self.assertNotRegex(section, r"^\.t?(bss|data)(?!\.rel\.ro)", name)
            if kind in "TRD":
                self.assertRegex(name, "^plas_")


unittest.main()
