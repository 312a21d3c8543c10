#!/usr/bin/env python3
"""Runs scripts and compares their exit status and all their output with the .expected beside each.

usage: pinned.py PLAS [--update] PATH...
"""
import difflib
import subprocess
import sys
from pathlib import Path


def outcome(plas: Path, script: Path) -> str:
    run = subprocess.run([plas, script.name], cwd=script.parent, stdin=subprocess.DEVNULL, timeout=120,
                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
    return f"exit {run.returncode}\n{run.stdout}"


def scripts_in(path: Path) -> list[Path]:
    """Folders named data hold what the scripts read and import."""
    if path.is_file():
        return [path]
    return sorted(p for p in path.rglob("*") if p.suffix in (".plas", ".md") and p.parent.name != "data")


def main() -> int:
    plas = Path(sys.argv[1]).resolve()
    scripts = [s for word in sys.argv[2:] if word != "--update" for s in scripts_in(Path(word))]
    failed = 0
    for script in scripts:
        actual, pinned = outcome(plas, script), script.with_suffix(".expected")
        if "--update" in sys.argv:
            pinned.write_text(actual, encoding="utf-8")
            print(actual)
        expected = pinned.read_text(encoding="utf-8") if pinned.exists() else ""
        if actual != expected:
            failed += 1
            sys.stdout.writelines(difflib.unified_diff(expected.splitlines(True), actual.splitlines(True),
                                                       str(pinned), "actual"))
    print(f"{len(scripts) - failed} passed, {failed} failed")
    return 1 if failed or not scripts else 0


if __name__ == "__main__":
    sys.exit(main())
