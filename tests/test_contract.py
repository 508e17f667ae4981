"""What every paper owes the user, whatever its model."""

import dataclasses
import json
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

from invlib import InputError
from invlib._core import batch
from invlib.papers import every, yang
from tests import support


@pytest.fixture(params=[paper.key for paper in every()])
def paper(request):
    return import_module(f"invlib.papers.{request.param}")


def test_public_names(paper):
    assert {"Params", "Solution", "objective", "breakdown", "solve", "solve_many"} <= set(paper.__all__)


def test_params_are_frozen_and_validated(paper):
    with pytest.raises(dataclasses.FrozenInstanceError):
        paper.Params().a = 1
    for name, quantity in paper.MODEL.parameters.items():
        for bad in (float("nan"), float("inf"), "soon", None, True, quantity.low - 1):
            with pytest.raises(InputError, match=rf"^{name} \("):
                paper.Params(**{name: bad})


def test_breakdown_adds_up_to_the_optimum(paper):
    best, model = paper.solve(paper.Params()), paper.MODEL
    for method in ("closed_form", "quadrature"):
        terms = paper.breakdown(paper.Params(), **model.policy(best), method=method)
        assert sum(terms.values()) == pytest.approx(getattr(best, model.goal), rel=1e-9)


def test_an_infeasible_policy_is_refused_alone_and_nan_in_an_array(paper):
    params = paper.Params()
    policy = paper.MODEL.policy(paper.solve(params))
    for name, value in policy.items():
        with pytest.raises(InputError, match="must be"):
            paper.objective(params, **policy | {name: -1})
        both = paper.objective(params, **policy | {name: [[value], [-1]]})
        assert both.shape == (2, 1)
        np.testing.assert_allclose(both.ravel(), [paper.objective(params, **policy), np.nan])


def test_batch_gives_the_answers_of_solve(paper):
    scenarios = support.sample(paper.Params(), 40, 10)
    table = paper.solve_many(scenarios)
    assert list(table) == [*scenarios, *paper.MODEL.results, "status", "message"]
    for row, values in enumerate(scenarios.to_dict("records")):
        for name, value in paper.solve(paper.Params(**values)).as_dict().items():
            found = table.at[row, name]
            expected = pytest.approx(value, rel=1e-9) if isinstance(value, float) else value
            assert pd.isna(found) if pd.isna(value) else found == expected


def test_a_bad_row_does_not_spoil_the_batch(paper):
    a = paper.Params().a
    table = paper.solve_many(
        pd.DataFrame({"product": list("xyz"), "a": [a, "soon", f"{a}/1"]}, index=[7, 7, 2])
    )
    assert table.status.tolist() == ["optimal", "invalid", "optimal"]
    assert table.message.iloc[1].startswith("a (")
    assert (table.index.tolist(), table["product"].tolist()) == ([7, 7, 2], list("xyz"))


def test_an_empty_batch(paper):
    assert list(paper.solve_many({"a": []})) == ["a", *paper.MODEL.results, "status", "message"]


def test_solve_command(paper, invlib):
    done = invlib("solve", paper.PAPER.key, "--json")
    expected = paper.solve().as_dict()
    del expected["message"]
    assert (done.returncode, json.loads(done.stdout)) == (0, expected)


def test_papers_command(paper, invlib):
    assert paper.PAPER.authors in invlib("papers").stdout
    listed = invlib("papers", paper.PAPER.key).stdout
    assert all(quantity.meaning in listed for quantity in paper.MODEL.parameters.values())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve yagn", ["'yagn'", "mean 'yang'"]),
        ("papers yagn", ["'yagn'", "mean 'yang'"]),
        ("reproduce yagn", ["'yagn'", "mean 'yang'"]),
        ("solve yang thetta=1", ["'thetta'", "mean 'theta'"]),
        ("reproduce yang -p thetta=1", ["'thetta'", "mean 'theta'"]),
        ("reproduce yang -p A=nan", ["A (", "above 0"]),
        ("reproduce -p td=1", ["rajan: unknown parameter 'td'"]),
        ("solve yang theta=-1", ["theta (", "0 or more"]),
        ("solve yang p=51", ["p must be", "a/b"]),
        ("solve yang A", ["NAME=VALUE"]),
        ("solve yang A=1 A=2", ["A is given twice"]),
    ],
)
def test_bad_input_gets_one_line(arguments, words, invlib, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = invlib(*arguments.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])
    assert all(word in done.stderr for word in words)


@pytest.mark.parametrize(("column", "word"), [("thetta", "'theta'"), ("TP", "result")])
def test_a_misnamed_column_is_an_error(column, word):
    with pytest.raises(InputError, match=word):
        yang.solve_many({column: [0.1]})


def process_pool():
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        yield pool


def dask_cluster():
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        yield client.get_executor()


@pytest.mark.parametrize("executors", [process_pool, dask_cluster])
def test_an_executor_gives_the_same_table(executors, monkeypatch):
    support.skip_under_wine()
    monkeypatch.setattr(batch, "_TASK", 16)
    for executor in executors():
        for model in (paper.model for paper in every()):
            scenarios = support.sample(model.params(), 50, 3)
            scenarios.loc[20, "a"] = -1
            spread_out = batch.solve_many(model, scenarios, executor)
            pd.testing.assert_frame_equal(spread_out, batch.solve_many(model, scenarios))
