"""A notebook's prose beside its computations. Each `test_NAME.py` here holds one to the other."""

import re
from functools import cache
from types import SimpleNamespace
from unittest.mock import patch

import jupytext

from invlib._core.environment import NOTEBOOKS
from invlib.notebook import PaperReport
from invlib.papers import every
from tests.proofs import integrated, is_zero
from tests.support import audit_of, without_pixels

NAMES = sorted(path.stem for path in NOTEBOOKS.glob("*.py"))

_LABEL = r"(?:[A-Z]\.?)?\d+(?:\.\d+)*(?:\.?[a-z]\b)?"
_NOT_A_FACT = [
    r"```.*?```|`[^`]*`",  # code, which is run
    r"\]\([^)]*\)",  # where a link leads
    r"\b(?:Eq|Table|Figure|Example|Case|Theorem|Lemma|Algorithm|Step|Section|Item|Insight|Inference|Assumption|"
    rf"Appendix|Exercise)s?\.? {_LABEL}(?:\([a-z]+\))?(?:(?:,| and| to| or) {_LABEL}(?:\([a-z]+\))?)*",
    rf"\({_LABEL}\)",  # an equation's number, or a year
    r"[_^](?:\d|\{[^}]*\})|(?<=[A-Za-z])\d",  # a subscript or a power
    r"\*\*\d+\. ",  # an exercise's number
]
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")
EQUATION = re.compile(r"\$\$.*?\$\$", re.DOTALL)


def one_line(text):
    return " ".join(text.split())


def rounds_to(text, code):
    """Whether some number in `code` is the number `text`, once rounded. A share may stand for a percentage."""
    decimals, value = len(text.partition(".")[2]), float(text.replace(",", ""))
    found = [float(number) for number in re.findall(r"\d+(?:\.\d+)?", code)]
    return any(abs(scale * number - value) <= 0.5 * 10**-decimals for number in found for scale in (1, 100))


class Chapter:
    """One notebook, run once.

    Attributes:
        ran: every name that its code cells define.
        audit, formulas: its paper's record and formulas, if it is about one paper.
    """

    def __init__(self, name):
        self.cells = jupytext.read(NOTEBOOKS / f"{name}.py").cells
        self.prose = [cell.source for cell in self.cells if cell.cell_type == "markdown"]
        self.checked, self.tests_run = set(), set()
        self.paper = next((paper for paper in every() if paper.key == name), None)
        if self.paper:
            self.audit, self.formulas = audit_of(name), self.paper.formulas
        names = {}
        with (  # nbval runs the notebook in full, so save the time of a second audit and of the pictures
            patch("invlib._replication.paper.Paper.audit", lambda _: self.audit),
            patch.object(PaperReport, "figure"),
            without_pixels(),
        ):
            for cell in self.cells:
                if cell.cell_type == "code":
                    exec(cell.source, names)
        self.ran = SimpleNamespace(**names)

    def says(self, words, because=True):
        """The prose has these words, and `because` is true. Put the computed numbers into `words`."""
        words = one_line(words)
        assert any(words in one_line(text) for text in self.prose), f"the chapter does not say: {words}"
        assert because, f"the chapter says so, but it is not true: {words}"
        self.checked.add(words)

    def shows(self, name, text=None):
        """The prose displays the formula `name`: as printed and proved, or in the equal form `text`."""
        formula = self.formulas.formulas[name]
        if text is None:
            return self.says(self.formulas.display(name))
        difference = self.formulas.expression(name) - self.formulas.expression(text)
        return self.says(
            self.formulas.typeset(formula.left, text, formula.number), is_zero(integrated(difference))
        )

    def finding(self, name):
        return self.audit.filed[f"{self.paper.key}-{name}"]

    def unchecked(self, module):
        """The equations and numbers in the prose that no test in `module`, given as its globals, has vouched for.

        A number in an exercise is vouched for if its solution's code has it, as an input or a result.
        """
        for name, test in module.items():
            if name.startswith("test_") and name not in self.tests_run:
                test(self)
        left = []
        for source in self.prose:
            code = " ".join(re.findall(r"```pycon.*?```", source, re.DOTALL))
            text = one_line(re.sub(r"(?m)^\d+\. |^\| \d+ \|", "", source.partition("## Further reading")[0]))
            spans = [found.span() for words in self.checked for found in re.finditer(re.escape(words), text)]
            for start, end in spans:
                text = text[:start] + "·" * (end - start) + text[end:]
            left += EQUATION.findall(text)
            text = re.sub("|".join(_NOT_A_FACT), " ", EQUATION.sub(" ", text))
            text = re.sub(r"\$[^$]+\$", lambda maths: re.sub(r"(?<![\d.])[012](?![\d.])", "", maths[0]), text)
            for number in NUMBER.finditer(text):
                if not rounds_to(number[0], code):
                    left.append(text[max(number.start() - 30, 0) : number.end() + 20])
        return left


@cache
def chapter_of(name):
    return Chapter(name)
