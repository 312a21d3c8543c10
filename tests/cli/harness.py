"""What the command-line tests share."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PLAS = str(Path(os.environ.get("PLAS", ROOT / "build/plas")).resolve())
SANITIZED = os.environ.get("PLAS_SANITIZE", "OFF") != "OFF"
ONE_LINER = "section I2pt area=120; bar L=2000 e=5; load step P=250 t=0.12; solve dynamic"


class Case(unittest.TestCase):
    """Each test has an empty folder of its own to run in."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def plas(self, *arguments, status=0, **options):
        options = {"stdout": subprocess.PIPE, "cwd": self.folder, "timeout": 300, **options}
        if "input" not in options:
            options["stdin"] = subprocess.DEVNULL
        run = subprocess.run([PLAS, *arguments], stderr=subprocess.PIPE, encoding="utf-8", **options)
        self.assertNotIn("Sanitizer", run.stderr)
        if status is not None:
            self.assertEqual(run.returncode, status, run.stderr)
        return run

    def json(self, *arguments, **options):
        return [json.loads(line) for line in self.plas("--format", "json", *arguments, **options).stdout.splitlines()]
