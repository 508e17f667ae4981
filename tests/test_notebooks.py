"""The committed notebooks: executed, in step with their scripts, and true to their models."""

import os
import re
import shutil

import jupytext.cli
import nbformat
import papermill
import pytest

from invlib._core.environment import NOTEBOOKS
from invlib.notebook import Scenario
from invlib.papers import every

NAMES = sorted(path.stem for path in NOTEBOOKS.glob("*.py"))
each_paper = pytest.mark.parametrize("paper", every(), ids=lambda paper: paper.key)


def script(name):
    return jupytext.read(NOTEBOOKS / f"{name}.py")


def parameters_cell(name):
    (cell,) = (cell for cell in script(name).cells if "parameters" in cell.metadata.get("tags", ()))
    return cell.source


@pytest.mark.parametrize("name", NAMES)
def test_executed_and_in_step_with_its_script(name):
    executed = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)
    nbformat.validate(executed)
    assert [cell.source for cell in executed.cells] == [cell.source for cell in script(name).cells]
    code = [cell for cell in executed.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert sum(bool(cell.outputs) for cell in code) >= len(code) / 2
    assert not [out for cell in code for out in cell.outputs if out.output_type in ("error", "stream")]


@pytest.mark.parametrize("name", NAMES)
def test_an_edit_reaches_the_paired_script_and_changes_nothing_else(name, tmp_path, monkeypatch):
    shutil.copy(NOTEBOOKS.parent / "pyproject.toml", tmp_path)
    folder = shutil.copytree(NOTEBOOKS, tmp_path / "notebooks")
    monkeypatch.chdir(tmp_path)
    edited = nbformat.read(folder / f"{name}.ipynb", 4)
    edited.cells[0].source += " (mine)"
    nbformat.write(edited, folder / f"{name}.ipynb")
    os.utime(folder / f"{name}.py", (1e9, 1e9))
    jupytext.cli.jupytext(["--sync", f"notebooks/{name}.ipynb"])
    saved, shipped = (path.joinpath(f"{name}.py").read_text(encoding="utf-8") for path in (folder, NOTEBOOKS))
    assert " (mine)" in saved
    assert saved.replace(" (mine)", "") == shipped


@pytest.mark.parametrize("name", NAMES)
def test_nothing_of_the_machine_or_the_moment(name):
    text = (NOTEBOOKS / f"{name}.ipynb").read_text(encoding="utf-8")
    assert str(NOTEBOOKS.parent) not in text
    assert not re.search(r'"papermill"|"execution"| at 0x[0-9a-f]+|<Figure size|model_id', text)


@each_paper
def test_parameters_cell_holds_the_defaults_and_derives_nothing(paper):
    source, values = parameters_cell(paper.key), {}
    for line in source.splitlines():
        exec(line, alone := {})  # each line runs alone, so none can depend on another
        values |= {name: value for name, value in alone.items() if name != "__builtins__"}
    assert values == pytest.approx(vars(paper.model.params()))
    assert [line.partition("  # ")[2] for line in source.splitlines()] == [
        quantity.meaning for quantity in paper.model.parameters.values()
    ]


@each_paper
def test_papermill_lists_every_parameter(paper):
    assert list(papermill.inspect_notebook(NOTEBOOKS / f"{paper.key}.ipynb")) == list(paper.model.parameters)


@each_paper
def test_every_parameter_reaches_the_scenario(paper):
    module, base = __import__(f"invlib.papers.{paper.key}", fromlist=["PAPER"]), vars(paper.model.params())
    for name, quantity in paper.model.parameters.items():
        value = base[name] + 1 if quantity.whole else base[name] * 0.99
        assert getattr(Scenario(module, base | {name: value}).params, name) == value


@pytest.mark.parametrize("name", NAMES)
def test_every_image_is_described_in_words_of_its_own(name):
    for cell in nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells:
        outputs = [output for output in cell.get("outputs", ()) if "data" in output]
        captions = " ".join(output.data.get("text/markdown", "") for output in outputs)
        for image in (output for output in outputs if "image/png" in output.data):
            alt = image.metadata["image/png"]["alt"]
            assert len(alt.split()) >= 12, alt
            assert alt not in captions
            assert "$" not in alt


@each_paper
def test_every_link_to_a_finding_has_its_target(paper):
    text = (NOTEBOOKS / f"{paper.key}.ipynb").read_text(encoding="utf-8")
    assert set(re.findall(r'href=\\"#([\w.-]+)', text)) <= set(re.findall(r' id=\\"([\w.-]+)', text))
