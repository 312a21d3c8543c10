"""The syntax files for editors."""
import json
import re
import unittest

from harness import ROOT, Case


class Editors(Case):
    def test_the_syntax_files_are_current(self):
        for editor, path in [("vim", "editors/vim/syntax/plas.vim"), ("textmate", "editors/vscode/plas.tmLanguage.json")]:
            self.assertTrue(self.plas("syntax", editor).stdout == (ROOT / path).read_text(encoding="utf-8"),
                            f"run: plas syntax {editor} > {path}")

    def test_the_grammar_knows_kinds_and_units(self):
        rules = json.loads(self.plas("syntax", "textmate").stdout)["patterns"]

        def groups(line):
            return next(found.groups()[:2] for rule in rules if (found := re.match(rule["match"], line)))

        self.assertEqual(groups("solve limit"), ("solve", "limit"))
        self.assertEqual(groups("section ub457x191x67 rafter"), ("section", "ub457x191x67"))
        self.assertEqual(groups("section=post"), ("section",))
        self.assertEqual(groups("2.5 kN/m^2"), ("2.5", "kN/m^2"))
        self.assertEqual(groups("2000 m=5"), ("2000", None))

    def test_an_unknown_editor(self):
        self.assertIn("textmate", self.plas("syntax", "ed", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
