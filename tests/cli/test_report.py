"""plas report: the page's content and order, its formulas, and that it holds nothing alive."""
import base64
import re
import unittest
from html.parser import HTMLParser
from xml.etree import ElementTree

from harness import ONE_LINER, ROOT, Case


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.text = html, [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data if self.lasttag != "style" else ""

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]

    def marks(self):
        return re.findall(r'data-line="(\d+)"><code>(?:(?!</code>).)*</code><span class="mark \w+">([^<]*)', self.html)


def outline(element):
    """MathML in short: mfrac(a b), with rows in braces."""
    inside = " ".join(outline(child) for child in element if child.tag != "mspace")
    if element.tag in ("mrow", "math"):
        return inside if len(element) == 1 or element.tag == "math" else "{" + inside + "}"
    return f"{element.tag}({inside})" if len(element) else element.text or ""


class Reports(Case):
    def report(self, content, name="a.md", *options, status=0):
        self.run_ = self.plas("report", self.file(name, content), "-o", "a.html", *options, status=status)
        self.assertEqual(self.run_.stdout, "")
        return Page((self.folder / "a.html").read_text(encoding="utf-8"))

    def assert_in_order(self, text, *parts):
        position = 0
        for part in parts:
            self.assertIn(part, text[position:])
            position = text.index(part, position) + len(part)

    def test_results_stand_under_their_statements(self):
        page = self.report('# Title\n\nFirst.\n\n```plas\nfn say() { print "said", 6 * 7 }\n```\n\nSecond.\n\n'
                           f"- item\n  ```plas\n  say()\n  {ONE_LINER}\n  ```\n\nThird.\n")
        self.assertIn("<title>Title</title>", page.html)
        self.assert_in_order(page.text, "First.", "fn say", "Second.", "say()", "said 42", "solve dynamic",
                             "papers' units", "t_hinge", "0.0404663", "Assumed:", "Third.")

    def test_a_plain_script_with_a_picture(self):
        page = self.report('plot of=[(0, 0), (1, 1)] title="Line"\nplot of=[(0, 0), (1, 1)] file="kept.png"', "a.plas")
        pictures = [base64.b64decode(image["src"].split(",")[1]) for image in page.all("img")]
        self.assertEqual(len(pictures), 2)
        self.assertIn("Line", "".join(ElementTree.fromstring(pictures[0]).itertext()))
        self.assertTrue((self.folder / "kept.png").exists())

    def test_each_expect_is_marked(self):
        page = self.report("expect true\nexpect 1 > 2\nfor i = 1..3 { expect i < 3 }\nfor i = 1..2 { expect true }\n"
                           "if false { expect true }", "a.plas", status=1)
        self.assertEqual(page.marks(), [("1", "✓"), ("2", "✗ failed"), ("3", "✗ 1 of 3 failed"), ("4", "✓ ×2"), ("5", "not run")])
        self.assertIn("2 of 7 checks failed", page.text)

    def test_an_error_is_on_the_page(self):
        page = self.report("print 6 * 7\nprint 1 + 2 m\nexpect true", "a.plas", status=2)
        self.assert_in_order(page.text, "stopped by an error at line 2", "42", "a.plas:2:", "not run")
        self.assertIn("error", self.run_.stderr)
        self.assert_in_order(self.report("let = ", "a.plas", status=2).text, "not run", "error")

    def test_a_warning_and_a_define_are_on_the_page(self):
        page = self.report("let h = 2\nprint 6 m/h", "a.plas", "-D", "h=3", status=None)
        self.assert_in_order(page.text, "-D h=3", "1 warning", "Warning")

    def test_a_long_table_is_abridged_unless_printed(self):
        self.assertLess(len(self.report("sweep i=1..500 { row j=i }", "a.plas").all("tr")), 30)
        self.assertEqual(len(self.report("let s = sweep i=1..500 { row j=i }; print s", "a.plas").all("tr")), 501)

    def test_the_script_is_never_replaced(self):
        self.plas("report", self.file("a.plas", "print 1"), "-o", "./a.plas", status=2)
        self.assertEqual((self.folder / "a.plas").read_text(), "print 1")
        self.assertIn("cannot write", self.plas("report", "a.plas", "-o", "no/a.html", status=2).stderr)

    def test_code_is_highlighted(self):
        html = self.report("bar L=2 m e=5 mm # a bow", "a.plas").html
        self.assertEqual(re.findall(r'<span class="(\w+)">([^<]*)', html),
                         [("keyword", "bar"), ("key", "L"), ("number", "2 m"), ("key", "e"), ("number", "5 mm"), ("comment", "# a bow")])

    def test_pipe_tables(self):
        page = self.report("Lead\n| a | $|x|$ |\n|---|--:|\n| `p\\|q` | 1. |\n| *b* |\n\nnot | a table\n")
        self.assertEqual([len(page.all(tag)) for tag in ("table", "th", "td", "math", "em", "ol")], [1, 2, 4, 1, 1, 0])
        self.assertEqual(page.all("td")[1], {"class": "right"})
        self.assert_in_order(page.text, "Lead", "p|q", "1.", "not | a table")

    def test_formulas(self):
        cases = {r"\frac{a+b}2": "mfrac({a + b} 2)",
                 r"\tfrac12 x_i^{2.5}": "mfrac(1 2) msubsup(x i 2.5)",
                 r"\sqrt[3]{\alpha} < \sqrt2": "mroot(α 3) < msqrt(2)",
                 r"a*b*c - w''": "a ∗ b ∗ c − {w ′′}",
                 r"\left(\dot w\right]^2": "msup({( mover(w ˙) ]} 2)",
                 r"\sum_{i=1}^n \sin x": "munderover(∑ {i = 1} n) sin x",
                 r"\text{if }\mathrm{d}": "if\xa0 d",
                 r"\begin{cases}1 & a\\2 & b\end{cases}": "{{ mtable(mtr(mtd(1) mtd(a)) mtr(mtd(2) mtd(b))) }"}
        html = self.report("".join(f"${tex}$\n\n" for tex in cases)).html
        found = [outline(ElementTree.fromstring(math)) for math in re.findall(r"<math.*?</math>", html)]
        self.assertEqual(found, list(cases.values()))

    def test_a_display_over_several_lines_keeps_the_code_in_step(self):
        page = self.report("$$\na\n- b\n$$\n\n> $$c\n> = d$$\n\n```plas\nexpect true\n```\n")
        self.assertEqual((len(page.all("math")), page.all("li"), page.marks()), (2, [], [("10", "✓")]))
        self.assertNotIn("&gt;", page.html)

    def test_what_is_no_formula(self):
        page = self.report("From $5 to $6, \\$x\\$, `$y$` and [a](http://example.com/$z$).\n\n    $w$\n")
        self.assertEqual(page.all("math"), [])
        self.assert_in_order(page.text, "$5 to $6", "$x$", "$y$", "$w$")

    def test_a_wrong_formula_is_shown_as_written(self):
        for tex, fault in [(r"\nosuch", "is not known"), ("{a", "`}` is missing"), ("a^b^c", "two scripts"), (r"\frac a", "argument"),
                           ("a & b", "out of place"), (r"\left( a", "\\right"), ("{" * 1000, "too deeply")]:
            self.assertIn(tex, self.report(f"${tex}$").text)
            self.assertIn(fault, self.run_.stderr)

    def test_no_text_becomes_markup(self):
        bait = "<script>alert(1)</script><img src=x onerror=alert(1)>"
        page = self.report(f"# {bait}\n\n{bait}\n\nText {bait} $\\text{{{bait}}}$ [link](javascript:alert(1) '$a$')\n\n"
                           f'| {bait} |\n|---|\n| {bait} |\n\n```plas\nlet s = "{bait}" # {bait}\nprint s\n'
                           f"sweep a=[s] {{ row b=s }}\nplot of=[(0, 0)] title=s\nerror(s)\n```\n\n```{bait}\n{bait}\n```\n", status=2)
        self.assertEqual((page.all("script"), page.all("a")), ([], [{"href": "", "title": "a"}]))
        self.assertEqual([image["src"][:5] for image in page.all("img")], ["data:"])
        self.assertGreater(page.text.count(bait), 10)

    def test_images_go_into_the_page(self):
        self.file("sub/logo.png", b"\x89PNG\0\1\2")
        page = self.report("![logo](logo.png) ![far](https://example.com/a.png)", "sub/a.md")
        self.assertEqual([base64.b64decode(image["src"].split(",")[1]) for image in page.all("img")], [b"\x89PNG\0\1\2"])
        self.assertIn("is left out", self.run_.stderr)

    def test_every_formula_of_the_papers_and_docs_is_typeset(self):
        for path in [*ROOT.glob("examples/papers/*.md"), *ROOT.glob("docs/*.md")]:
            with self.subTest(path=path.name):
                page = self.report(path.read_text(encoding="utf-8").replace("```plas", "```"))
                self.assertNotIn("cannot typeset", self.run_.stderr)
                for math in re.findall(r"<math.*?</math>", page.html):
                    ElementTree.fromstring(math)


if __name__ == "__main__":
    unittest.main()
