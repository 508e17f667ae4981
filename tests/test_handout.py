import jupytext
import nbformat

from invlib._core.environment import NOTEBOOKS


def test_a_class_gets_every_exercise_and_no_solution(invlib, tmp_path):
    assert invlib("handout", "--out", tmp_path).returncode == 0
    for script in NOTEBOOKS.glob("*.py"):
        ours, copy = jupytext.read(script), nbformat.read(tmp_path / f"{script.stem}.ipynb", 4)
        nbformat.validate(copy)
        text = "\n".join(cell.source for cell in copy.cells)
        assert not any(trace in text for trace in (">>>", "Solution</summary>", "](../"))
        exercises = [
            cell.source.partition("\n")[0] for cell in ours.cells if "Solution</summary>" in cell.source
        ]
        assert text.count("# Your answer") == len(exercises) > 0
        assert all(exercise in text for exercise in exercises)
        code = [[cell.source for cell in book.cells if cell.cell_type == "code"] for book in (ours, copy)]
        assert code[0] == [source for source in code[1] if source != "# Your answer"]


def test_a_students_work_is_not_overwritten(invlib, tmp_path):
    (tmp_path / "yang.ipynb").write_text("my answers")
    run = invlib("handout", "--out", tmp_path)
    assert (run.returncode, "yang.ipynb exists" in run.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my answers"]
