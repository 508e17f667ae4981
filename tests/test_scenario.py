"""A reader's own scenario: overrides through plain papermill, elasticities and sliders."""

from decimal import Decimal
from fractions import Fraction

import jupytext
import numpy as np
import papermill
import pytest
from nbformat.v4 import new_code_cell
from papermill.translators import PythonTranslator

from invlib import InputError
from invlib._core.environment import NOTEBOOKS
from invlib.notebook import Scenario
from invlib.notebook.scenario import sensitivity
from invlib.papers import every, yang


def run_scenario(**overrides):
    """Plain papermill, on the "Your scenario" section alone."""
    notebook = jupytext.read(NOTEBOOKS / "yang.py")
    start = next(k for k, cell in enumerate(notebook.cells) if "parameters" in cell.metadata.get("tags", ()))
    imports = new_code_cell("from invlib.notebook import Scenario\nfrom invlib.papers import yang")
    using_it = [cell for cell in notebook.cells[start + 1 :] if "scenario" in cell.source]
    notebook.cells = [imports, notebook.cells[start], *using_it]
    return papermill.execute_notebook(notebook, None, overrides, progress_bar=False)


def test_text_is_read_as_a_number():
    cells = run_scenario(td="1/4", theta="1e-3").cells
    outputs = [output.data for cell in cells for output in cell.get("outputs", ())]
    best = yang.solve(yang.Params(td=0.25, theta=0.001))
    for words in (repr(best).partition(", status")[0], "Cost breakdown", "Sensitivity"):
        assert words in str(outputs)
    assert sum("image/png" in output for output in outputs) == 2


def test_a_misspelt_override_fails():
    with pytest.raises(papermill.PapermillExecutionError, match="mean 'theta'"):
        run_scenario(thetta=0.1)


def injected(**overrides):
    """The namespace that papermill's cell leaves, without the cost of a kernel."""
    cell = PythonTranslator.codify(overrides)
    namespace = vars(yang.Params()) | {"In": [cell]}
    exec(cell, namespace)
    return namespace


@pytest.mark.parametrize("value", [float("nan"), None, True, [300], {"value": 300}, "soon"])
def test_an_override_that_is_no_number_fails(value):
    with pytest.raises(InputError, match=r"^A \("):
        Scenario(yang, injected(A=value))


@pytest.mark.parametrize("value", [np.int64(300), np.float32(300), Fraction(600, 2), Decimal(300)])
def test_any_kind_of_number_can_be_passed_from_python(value):
    assert Scenario(yang, injected(A=value)).params.A == 300


def test_a_scenario_without_an_optimum_shows_the_reason():
    scenario = Scenario(yang, vars(yang.Params(A=4000)))
    for part in (scenario.explore, scenario.breakdown, scenario.tornado, scenario.sensitivity):
        assert "no policy earns" in repr(part())


def test_elasticities_of_the_square_root_law():
    nearly_eoq = yang.Params(theta=0, delta=0, c2=1e6, A=0.01)
    table = sensitivity(yang.PAPER, nearly_eoq)["elasticity of T"]
    assert table[["A", "c1", "c3"]].tolist() == pytest.approx([0.5, -0.5, 0], abs=0.01)


@pytest.mark.parametrize("paper", every(), ids=lambda paper: paper.key)
def test_sliders_start_at_the_scenario_and_redraw(paper):
    module, base = __import__(f"invlib.papers.{paper.key}", fromlist=["PAPER"]), vars(paper.model.params())
    controls, _, _, image = Scenario(module, base).explore(live=True).children
    assert {slider.description.rpartition(", ")[2]: slider.value for slider in controls.children} == base
    before = bytes(image.value)
    controls.children[0].value *= 1.1
    assert bytes(image.value) != before


def test_a_slider_that_leaves_no_optimum_shows_the_reason():
    controls, _, note, image = Scenario(yang, vars(yang.Params())).explore(live=True).children
    controls.children[1].value = 60
    assert ("unprofitable" in note.value, image.layout.display) == (True, "none")


def test_sliders_are_labelled_with_their_meanings_and_can_be_reset():
    controls, reset, _, image = Scenario(yang, vars(yang.Params(A=300))).explore(live=True).children
    slider, first = controls.children[0], bytes(image.value)
    assert slider.description == "ordering cost, A"
    slider.value = 500
    assert bytes(image.value) != first
    reset.click()
    assert (slider.value, bytes(image.value)) == (300, first)
