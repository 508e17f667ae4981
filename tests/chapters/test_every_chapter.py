"""What every notebook keeps to, so that it reads well where nothing is hidden."""

import ast
import doctest
import pkgutil
import re
from inspect import ismodule

import pytest

from invlib.notebook.exercises import answers_in
from tests.chapters.chapter import NAMES, chapter_of, one_line, rounds_to

each_chapter = pytest.mark.parametrize("name", NAMES)
each_paper = pytest.mark.parametrize("name", [name for name in NAMES if name not in ("primer", "comparison")])

OF_A_REPORT = {"notation", "table", "printed", "figure", "equations", "appendix", "close"}
"""What a chapter asks of its `PaperReport`. The rest is kept for released scripts."""


def code_of(name):
    return ast.parse("\n".join(cell.source for cell in chapter_of(name).cells if cell.cell_type == "code"))


@each_chapter
def test_its_code_neither_tests_nor_holds_prose(name):
    for node in ast.walk(code_of(name)):
        assert not isinstance(node, ast.Assert)
        assert not (isinstance(node, ast.Name) and node.id == "say")
        assert not (isinstance(node, ast.Constant) and len(str(node.value).split()) > 14), node.value
    assert {tag for cell in chapter_of(name).cells for tag in cell.metadata.get("tags", ())} <= {"parameters"}


@each_chapter
def test_it_uses_only_public_names(name):
    """Whatever a chapter uses is promised for good. The book's API reference lists each module's `__all__`."""
    modules = {}
    for node in ast.walk(code_of(name)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("invlib"):
            for alias in node.names:
                imported = pkgutil.resolve_name(f"{node.module}.{alias.name}")
                if ismodule(imported):
                    modules[alias.asname or alias.name] = imported.__all__
                else:
                    assert alias.name in pkgutil.resolve_name(node.module).__all__
    for node in ast.walk(code_of(name)):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            assert node.attr in (modules | {"report": OF_A_REPORT}).get(node.value.id, [node.attr])


@each_chapter
def test_the_solutions_run_and_give_the_stated_answers(name):
    chapter = chapter_of(name)
    exercises = [text for text in chapter.prose if "<summary>Solution</summary>" in text]
    assert len(exercises) >= 3
    assert all(exercise.count("<details>") == 1 for exercise in exercises)
    parser = doctest.DocTestParser()
    test = parser.get_doctest("\n".join(exercises), dict(vars(chapter.ran)), name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0
    for exercise in exercises:
        printed = " ".join(example.want for example in parser.get_examples(exercise))
        answers = answers_in(exercise)
        assert bool(answers) == bool(re.search(r"\d", printed)), (
            f"an answer line is missing in {exercise[:40]}"
        )
        assert all(rounds_to(value.lstrip("-"), printed) for value in answers.values()), answers


@each_chapter
def test_it_suggests_further_reading(name):
    (text,) = (text for text in chapter_of(name).prose if "## Further reading" in text)
    assert 2 <= text.partition("## Further reading")[2].count("\n- ") <= 5


@each_paper
def test_its_parts_are_in_order(name):
    chapter = chapter_of(name)
    text = "\n".join(cell.source for cell in chapter.cells)
    parts = ["**You will learn", "**The verdict", "import ", "## The model\n", "## The model in code"]
    parts += ["## Conclusion", "## Your scenario", "## Exercises", "## Further reading", "## Appendix"]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert f"](../corrections/{name}.md)" in text
    assert not chapter.paper.link or f"]({chapter.paper.link})" in text
    assert text.rstrip().endswith("report.close()")


@each_paper
def test_it_shows_every_figure_and_links_to_every_major_finding(name):
    chapter = chapter_of(name)
    shown = re.findall(r"report\.figure\('(\w+)'\)", ast.unparse(code_of(name)))
    assert sorted(shown) == sorted(chapter.paper.figures)
    linked = set(re.findall(rf"\]\(#({name}-[\w.-]+)\)", one_line(" ".join(chapter.prose))))
    filed = chapter.audit.filed
    assert {key for key, finding in filed.items() if finding.weight == "major"} <= linked <= set(filed)


@each_paper
def test_no_long_formula_stands_before_the_appendix(name):
    lesson = "\n".join(chapter_of(name).prose).partition("## Appendix")[0]
    for equation in re.findall(r"\$\$.*?\$\$", lesson, re.DOTALL):
        assert equation.count(r"\\") < 4, equation
