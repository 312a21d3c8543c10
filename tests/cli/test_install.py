"""A clone builds with plain CMake, and what it installs or packages works with the sources gone."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import ONE_LINER, ROOT, SANITIZED


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], stdin=subprocess.DEVNULL, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@unittest.skipIf(SANITIZED or not (ROOT / ".git").exists(), "runs once, and only in a git checkout")
class Installation(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.top = Path(folder.name)
        clone, build = cls.top / "clone", cls.top / "clone/build"
        run("git", "clone", "-q", ROOT.as_uri(), clone)
        run("cmake", "-S", clone, "-B", build, "-DBUILD_TESTING=OFF")
        run("cmake", "--build", build, "--parallel", os.cpu_count())
        run("cmake", "--install", build, "--prefix", cls.top / "installed")
        run("cpack", cwd=build)
        cls.package = shutil.move(next(build.glob("*.deb")), cls.top)
        run("dpkg-deb", "-x", cls.package, cls.top / "unpacked")
        shutil.rmtree(clone)
        cls.prefixes = [cls.top / "installed", cls.top / "unpacked/usr"]

    def test_the_program_runs_from_elsewhere(self):
        for prefix in self.prefixes:
            self.assertIn("8.11246", run(prefix / "bin/plas", "-e", ONE_LINER, cwd="/"))
            self.assertIn(" 0 failed", run(prefix / "bin/plas", "test", prefix / "share/doc/plas/examples/papers/pulse-buckling.md", cwd=self.top))

    def test_the_man_page_names_every_option(self):
        for prefix in self.prefixes:
            page = (prefix / "share/man/man1/plas.1").read_text().replace("\\-", "-")
            for option in re.findall(r"(?<= )--?\w+", run(prefix / "bin/plas", "--help")):
                self.assertIn(option, page)

    def test_bash_completes(self):
        script = self.prefixes[1] / "share/bash-completion/completions/plas"
        self.assertEqual(run("bash", "-c", '. "$0"; COMP_WORDS=(plas --format j); COMP_CWORD=2; _plas; echo "${COMPREPLY[@]}"', script), "json\n")

    def test_the_package_names_its_dependencies(self):
        depends = run("dpkg-deb", "-f", self.package, "Depends", "Recommends")
        for name in ("libgsl", "libglpk", "libreadline", "libcmark", "gnuplot"):
            self.assertIn(name, depends)

    def test_the_manuals_c_program_links(self):
        source = self.top / "example.c"
        source.write_text(re.search(r"```c\n(.*?)```", (ROOT / "docs/installation.md").read_text(), re.S)[1])
        for prefix in self.prefixes:
            folder = next(prefix.rglob("plas.pc")).parent
            flags = run("pkg-config", "--cflags", "--libs", "plas", env={**os.environ, "PKG_CONFIG_PATH": str(folder)})
            run("cc", "-std=c11", "-Wall", "-Werror", source, "-o", self.top / "example", *flags.split())
            self.assertEqual(run(self.top / "example", env={"LD_LIBRARY_PATH": str(folder.parent)}), "Mp = 62.5 kN m\n")


unittest.main()
