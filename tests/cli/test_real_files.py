"""Files as editors and spreadsheets save them give the result of the clean file."""
import unittest

from harness import Case

SCRIPT = "# {comment}\nlet a = 2 m\nif a > 0 {{\n\tprint a * 3\n}}\n"
TABLE = {"columns": ["t", "P"], "units": ["s", "N"], "rows": [[0, 0], [0.5, 1250500], [1, -2000]]}


def saved_forms(text):
    for name, encoding in [("bom", "utf-8-sig"), ("utf16", "utf-16"), ("le", "utf-16-le"), ("be", "utf-16-be"),
                           ("utf32", "utf-32")]:
        yield name, text.encode(encoding)
    yield "crlf", text.replace("\n", "\r\n").encode()
    yield "cr", text.replace("\n", "\r").encode()
    yield "no final newline", text.rstrip("\n").encode()
    yield "no-break spaces", text.replace(" = ", "\u00a0=\u00a0").replace("2 m", "2\u202fm").encode()


class Scripts(Case):
    def test_scripts_and_literate_files(self):
        script = SCRIPT.format(comment="zażółć")
        for suffix, text in [(".plas", script), (".md", f"Text.\n\n```plas\n{script}```\n")]:
            for name, content in saved_forms(text):
                with self.subTest(name + suffix):
                    run = self.plas(self.file(f"mój folder/{name}{suffix}", content))
                    self.assertEqual((run.stdout, run.stderr), ("6000 mm\n", ""))

    def test_code_pages_in_comments(self):
        for comment, page in [("zażółć gęślą jaźń", "cp1250"), ("Träger, façade, 5 µm²", "cp1252")]:
            run = self.plas(self.file("s.plas", SCRIPT.format(comment=comment).encode(page)))
            self.assertEqual((run.stdout, run.stderr), ("6000 mm\n", ""))

    def test_a_guessed_code_page_is_said_when_it_matters(self):
        run = self.plas(self.file("s.plas", 'print "słup"'.encode("cp1250")))
        self.assertEqual(run.stdout, "słup\n")
        self.assertIn("WINDOWS-1250", run.stderr)

    def test_every_letter_is_decoded(self):
        for encoding, text in [("utf-16", "ż€𝜎"), ("utf-32", "ż€𝜎"),
                               ("cp1250", "łx" + bytes(range(0xA1, 0x100)).decode("cp1250") + "€ŚŤŽŹśťžź"),
                               ("cp1252", " ".join(bytes(range(0xA1, 0x100)).decode("cp1252") + "€ŒœŸ"))]:
            self.assertEqual(self.plas(self.file("s.plas", f'print "{text}"'.encode(encoding))).stdout, text + "\n")

    def test_a_binary_file_is_refused(self):
        self.assertIn("not a text file", self.plas(self.file("s.plas", b"PK\x03\x04\0\0\x01"), status=2).stderr)


class Tables(Case):
    def read(self, content):
        return self.json("-e", f'print read("{self.file("dane próby.csv", content)}")')[0]["print"][0]

    def test_forms_of_one_table(self):
        clean = "t [s],P [kN]\n0,0\n0.5,1250.5\n1,-2\n"
        forms = dict(saved_forms(clean), **{
            "semicolons": "t [s];P [kN]\n0;0\n0,5;1250,5\n1;-2\n",
            "thousands": "t (s);P (kN)\n0;0\n0,5;1\u00a0250,5\n1;\u22122\n",
            "points in thousands": "t [s];P [kN]\n0;0\n0,5;1.250,5\n1;-2\n",
            "quoted": '"t [s]","P [kN]"\n"0","0"\n"0.5","1,250.5"\n"1","-2"\n',
            "quoted commas": 't [s],P [kN]\n0,0\n"0,5","1250,5"\n1,-2\n',
            "title": "Test 3, steel\n,\n\n" + clean + ",\n\n",
            "empty rows": clean.replace("\n", "\n,\n"),
            "trailing delimiter": clean.replace("\n", ",\n"),
            "tabs": clean.replace(",", "\t"),
            "padded": clean.replace(",", " , "),
            "hint": "sep=;\n" + clean.replace(",", ";"),
            "row of units": "t,P\ns,kN\n0,0\n0.5,1250.5\n1,-2\n",
            "units in cells": "t,P\n0 s,0 N\n500 ms,1.2505 MN\n1 s,-2 kN\n",
            "comments": "# logger\n" + clean.replace("1250.5", "1.2505E+03"),
        })
        for name, content in forms.items():
            with self.subTest(name):
                self.assertEqual(self.read(content), TABLE)

    def test_no_header_and_texts(self):
        self.assertEqual(self.read("1 2\n3   4.5\n")["rows"], [[1, 2], [3, 4.5]])
        self.assertEqual(self.read("name,my load\nIPE300,\n3a,2\n")["rows"], [["IPE300", None], ["3a", 2]])
        self.assertEqual(self.read('name,y\n"a\n\nb\nc",1\n6" pipe,2\n')["rows"], [["a  b c", 1], ['6" pipe', 2]])

    def test_a_load_history_finds_its_columns(self):
        for content in ["P [kN],t [ms]\n0,0\n5,10\n", "0,0\n0.01,5\n", "time_ms,force_kN\n0,0\n10,5\n",
                        "no,t,P\n1,0,0\n2,0.01,5\n"]:
            self.file("h.csv", content)
            self.assertIn("[(0 s, 0 kN), (0.01 s, 5 kN)]",
                          self.plas("-e", 'units mm kN; load history points=read("h.csv"); show').stdout)

    def test_what_cannot_be_read_is_named(self):
        for content, message in [("t,P\n0,0\n1,n/a\n", "n/a"), ("t,P\n0,0\n1,\n", "nothing"),
                                 ("t,P\n0,0\n#DIV/0!,1\n", "line 3"), ("a,b,c\n1,2,3\n", "columns"),
                                 ('t,P\n0,"1\n', "never closed"), ("", "empty"), ("t [m],P\n1,1\n", "a time"),
                                 ("t;P\n0,5;1\n1.5;2\n", "line 3")]:
            self.file("h.csv", content)
            self.assertIn(message, self.plas("-e", 'load history file="h.csv"', status=2).stderr)


unittest.main()
