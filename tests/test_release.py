"""What each release offered still works. These tests stay for good; more may be offered, never less.

An output folder is rerun whole in `test_packaging.py`, by the one run of every notebook that the tests make.
"""

import csv
import doctest
import inspect
import io
import json
import pkgutil

import pytest
import typer

from invlib import Cycle, Decay, check, minimise
from invlib._cli.app import app
from invlib._core.environment import NOTEBOOKS
from invlib._replication.results import read_csv
from tests.folders import OFFERED, RELEASES, ROOT, files, released_folder
from tests.support import without_pixels

each_release = pytest.mark.parametrize("release", OFFERED)


def each_of(part, argument):
    """Run a test for every entry under `part` of every release's `offered.json`."""
    entries = [(release, entry) for release, offered in OFFERED.items() for entry in offered[part]]
    return pytest.mark.parametrize(("release", argument), entries)


@each_release
def test_every_call_in_its_api_page(release):
    page = (RELEASES / release / "api.md").read_text(encoding="utf-8")
    page = page.replace(
        "invlib._errors.InputError", "invlib.InputError"
    )  # a traceback named a private module
    examples = doctest.DocTestParser().get_doctest(page, {}, "api.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (outcome.failed, outcome.attempted) == (0, page.count(">>> "))


@each_of("arguments", "name")
def test_its_arguments_keep_their_names_and_places(release, name):
    by_position, by_keyword, required = (
        OFFERED[release]["arguments"][name].get(way, "").split()
        for way in ("by position", "by keyword", "required")
    )
    signature = inspect.signature(pkgutil.resolve_name(name))
    bound = signature.bind(*by_position, **dict.fromkeys(by_keyword))
    assert list(bound.arguments)[: len(by_position)] == by_position
    assert set(by_keyword) <= set(bound.arguments)
    least = signature.bind_partial()
    least.apply_defaults()
    assert set(signature.parameters) - set(least.arguments) <= set(required)


@each_release
def test_its_attributes(release):
    instances = {
        "Cycle": Cycle(demand=1, length=1),
        "Decay": Decay(0.1),
        "Optimum": minimise(lambda T: (T - 1) ** 2, T=(0, 3)),
        "Report": check(RELEASES / release / "table.csv", minimise="TC", costs=["A"]),
    }
    for kind, names in OFFERED[release]["attributes"].items():
        assert [name for name in names.split() if not hasattr(instances[kind], name)] == []


@each_of("flags", "command")
def test_its_flags(release, command):
    options = typer.main.get_command(app).commands[command].params
    flags = {flag for option in options for flag in [*option.opts, *option.secondary_opts]}
    assert set(OFFERED[release]["flags"][command].split()) <= flags


@each_of("defaults", "key")
def test_its_parameters_results_and_terms(release, key, invlib):
    paper = pkgutil.resolve_name(f"invlib.papers.{key}")
    params = paper.Params(**OFFERED[release]["defaults"][key])
    assert params == paper.Params()
    best, released = json.loads(invlib("solve", key, "--json").stdout), OFFERED[release]["solve --json"][key]
    for name, value in released.items():
        assert best[name] == (pytest.approx(value, rel=1e-5, abs=1e-8) if isinstance(value, float) else value)
    terms = paper.breakdown(params, **paper.MODEL.policy(paper.solve(params)))
    assert set(OFFERED[release]["breakdown"][key].split()) <= set(terms)


@each_of("defaults", "key")
def test_its_columns_from_sweep(release, key, invlib, tmp_path):
    (tmp_path / "in.csv").write_text(
        f"product,a\nfigs,{OFFERED[release]['defaults'][key]['a']}\n", encoding="utf-8"
    )
    (row,) = csv.DictReader(io.StringIO(invlib("sweep", key, tmp_path / "in.csv").stdout))
    released = ["product", "a", *OFFERED[release]["solve --json"][key], "message"]
    assert (list(row)[: len(released)], row["status"]) == (released, "optimal")


@each_release
def test_its_model_file_and_the_json_of_check(release, invlib):
    done = invlib(
        "check", RELEASES / release / "table.csv", "--model", RELEASES / release / "model.py", "--json"
    )
    report, released = json.loads(done.stdout), OFFERED[release]["check --json"]
    assert (done.returncode, len(report["numbers"])) == (1, 36)
    assert set(released["numbers"].split()) <= set(report["numbers"][0])
    findings = {finding["id"]: finding for finding in report["findings"]}
    for old in released["findings"]:
        new = findings[old["id"]]
        assert (new["kind"], new["cause"]) == (old["kind"], old["cause"])
        assert set(old["fields"].split()) <= set(new)


@each_of("columns", "path")
def test_its_result_files_keep_their_columns(release, path):
    released = OFFERED[release]["columns"][path].split(",")
    assert list(read_csv(ROOT / path))[: len(released)] == released


@each_of("defaults", "key")
def test_its_figures(release, key):
    assert set(OFFERED[release]["figures"][key].split()) <= {
        path.name for path in (ROOT / "figures" / key).iterdir()
    }


@each_of("stamps", "name")
def test_its_script_runs_and_finds_its_findings(release, name):
    """A user may have edited any of them. A kernel would only cost time."""
    script = (RELEASES / release / "notebooks" / f"{name}.py").read_text(encoding="utf-8")
    with without_pixels():
        exec(script, namespace := {})
    if name in OFFERED[release]["findings"]:
        assert set(OFFERED[release]["findings"][name].split()) <= set(namespace["report"].results.findings.id)


@each_release
def test_its_folder_rerun_for_one_paper(release, invlib, tmp_path):
    before = files(released_folder(tmp_path, release))
    done = invlib("reproduce", "yang", "--out", tmp_path)
    assert (done.returncode, "edited" in done.stderr) == (0, False)

    after = files(tmp_path)
    assert after["notebooks/yang.py"] == (NOTEBOOKS / "yang.py").read_bytes()
    others = [path for path in before if path.startswith("notebooks/") and "yang" not in path]
    assert [after[path] for path in others] == [before[path] for path in others]
    for name in ("numbers.csv", "statements.csv", "findings.csv"):
        old, new = (read_csv(top / "results" / name) for top in (RELEASES / release, tmp_path))
        kept = new[new.paper != "yang"]
        assert kept[old.columns].to_numpy().tolist() == old[old.paper != "yang"].to_numpy().tolist()
        assert (kept.drop(columns=old.columns) == "").to_numpy().all()
        assert (new.paper == "yang").sum() > (old.paper == "yang").sum()
