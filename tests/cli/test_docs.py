"""The manual's links and shell commands. Its plas blocks are run by `plas test`."""
import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import PLAS, ROOT, Case

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("examples/**/*.md")]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Docs(Case):
    def shell(self, command):
        environment = {**os.environ, "HOME": str(self.folder), "PATH": f"{Path(PLAS).parent}:{os.environ['PATH']}"}
        return subprocess.run(["bash", "-ec", command], cwd=self.folder, env=environment, stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", check=True).stdout

    def block(self, page, containing):
        blocks = re.findall(r"```(?:sh|console)\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)
        return [block for block in blocks if containing in block]

    def test_links(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([\w./#-]+)\)", page.read_text(encoding="utf-8")):
                name, _, anchor = target.partition("#")
                path = page.parent / name if name else page
                with self.subTest(page=page.name, target=target):
                    self.assertTrue(path.exists())
                    self.assertTrue(not anchor or anchor in anchors(path))

    def test_the_readme_lists_every_page(self):
        for page in ROOT.glob("docs/*.md"):
            self.assertIn(f"(docs/{page.name})", (ROOT / "README.md").read_text(encoding="utf-8"))

    def test_the_readme_shows_what_is_printed(self):
        blocks = self.block("README.md", "$ ./dev run")
        self.assertEqual(len(blocks), 2)
        for block in blocks:
            command, *shown = block.splitlines()
            printed = self.shell(command.replace("$ ./dev run", "plas")).splitlines()
            self.assertLessEqual(set(shown) - {"  ..."}, set(printed))

    def test_the_recipes_for_many_machines(self):
        self.file("study.plas", "sweep a=1..100 { row b=a * 1 m }")
        whole = self.shell("plas --format csv study.plas")
        self.shell(self.block("docs/command-line.md", "parallel -k")[0])
        self.assertEqual((self.folder / "study.csv").read_text(), whole)
        self.shell("SLURM_ARRAY_TASK_ID=64\n" + self.block("docs/command-line.md", "#SBATCH")[0])
        self.assertEqual((self.folder / "part-64.csv").read_text(), "a,b [mm]\n99,99000\n100,100000\n")


unittest.main()
