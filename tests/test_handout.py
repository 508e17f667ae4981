"""The class's copy. The command runs on the primer alone, and the rest is tested on the committed notebooks."""

import re
import shutil

import nbformat
import pytest

from invlib._core.environment import NOTEBOOKS
from invlib._replication.paper import Paper
from invlib._runner import handout
from invlib.notebook import PaperReport, check_answer
from invlib.notebook.exercises import answer_key, answers_in
from tests.chapters.chapter import NAMES
from tests.support import audit_of, without_pixels


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.parametrize("name", NAMES)
def test_a_class_gets_the_outputs_and_every_exercise_but_no_solution(name):
    ours, copy = (
        nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4),
        handout.class_copy(NOTEBOOKS / f"{name}.ipynb"),
    )
    nbformat.validate(copy)
    text = "\n".join(cell.source for cell in copy.cells)
    assert not any(trace in text for trace in (">>>", "Solution</summary>", "**Answer", "](../"))
    assert "pip install" in text
    outputs = [[cell.outputs for cell in code_cells(notebook) if cell.outputs] for notebook in (ours, copy)]
    assert outputs[0] == outputs[1]
    assert all("raises-exception" in cell.metadata.tags for cell in code_cells(copy)[1:])

    exercises = [cell.source for cell in ours.cells if "Solution</summary>" in cell.source]
    assert text.count("# Your answer") == len(exercises) > 0
    assert all(exercise.partition("\n")[0] in text for exercise in exercises)
    answers = [float(answer) for exercise in exercises for answer in answers_in(exercise).values()]
    for answer, key in zip(answers, re.findall(r'check_answer\(\.\.\., "(.*?)"', text), strict=True):
        assert "✓" in repr(check_answer(answer, key))


@pytest.mark.parametrize(
    ("answer", "right", "mark"),
    [(2.9149, "2.91", "✓"), (2.92, "2.91", "✓"), (2.93, "2.91", "✗"), (53, "52", "✗"), (..., "52", "P")],
)
def test_checking_an_answer(answer, right, mark):
    assert repr(check_answer(answer, answer_key(right))).startswith(mark)


def test_a_student_may_change_the_model_and_the_inputs(monkeypatch):
    audit = audit_of("yang")
    monkeypatch.setattr(Paper, "audit", lambda _: audit)
    monkeypatch.setattr(PaperReport, "figure", lambda *_: None)
    code = "\n".join(cell.source for cell in code_cells(handout.class_copy(NOTEBOOKS / "yang.ipynb")))
    for ours, theirs in {
        "x.c1 * area": "2 * x.c1 * area",
        "Params()": "Params(A=300)",
        ", 3 / 12]": "]",
    }.items():
        assert ours in code
        code = code.replace(ours, theirs)
    with without_pixels():
        exec(code, names := {})
    report, fresh = names["report"], names["fresh"]
    assert "cannot be set beside Table 2" in repr(report.table("Table 2", fresh))
    assert "5 of the 10 printed results agree with your values" in repr(
        report.table("Example 5.1", fresh[::-1][::2])
    )


def test_the_command_writes_a_run_copy_and_never_overwrites_a_students_work(invlib, tmp_path, monkeypatch):
    monkeypatch.setattr(handout, "NOTEBOOKS", tmp_path)
    shutil.copy(NOTEBOOKS / "primer.py", tmp_path)
    out = tmp_path / "class"
    assert invlib("handout", "--out", out).returncode == 0
    assert "image/png" in (out / "primer.ipynb").read_text(encoding="utf-8")

    (out / "primer.ipynb").write_text("my answers")
    run = invlib("handout", "--out", out)
    assert (run.returncode, "primer.ipynb exists" in run.stderr) == (2, True)
    assert [path.read_text() for path in out.iterdir()] == ["my answers"]
