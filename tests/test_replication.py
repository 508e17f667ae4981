"""The replication check, and proof that it bites."""

import dataclasses
import re
import shutil
from functools import cache
from pathlib import Path

import pytest

from invlib._replication.known import changes
from invlib._replication.paper import Paper
from invlib._replication.results import Results
from invlib.audit.printed import verdict
from invlib.papers import every, find, yang
from invlib.papers.yang import model, replication, solver
from tests.proofs import is_identity
from tests.support import audit_of

ROOT = Path(__file__).parents[1]
each_paper = pytest.mark.parametrize("key", [paper.key for paper in every()])


@cache
def results(key):
    return Results.of(audit_of(key))


@each_paper
def test_results_are_the_known_ones(key):
    assert changes(find(key), results(key)) == []


@each_paper
def test_committed_results_are_current(key):
    committed = Results.read(ROOT / "results").only(key)
    assert changes(find(key), committed) == []
    for name in ("statements", "findings", "verdicts"):
        assert getattr(committed, name).to_numpy().tolist() == getattr(results(key), name).to_numpy().tolist()


@each_paper
def test_every_finding_is_complete_and_every_failure_has_one(key):
    numbers, statements, findings, _ = results(key)
    assert set(numbers.finding) | set(statements.finding) <= {"", *findings.id}
    assert (numbers.verdict[numbers.finding != ""] == "mismatch").all()
    assert (statements.finding[statements.verdict == "fails"] != "").all()
    assert (statements.evidence != "").all()
    assert findings.evidence.str.contains(r"\S Effect: \S").all()
    assert not statements.duplicated(["source", "kind", "statement"]).any()
    assert ((numbers.account != "") == (numbers.verdict == "mismatch")).all()
    assert ((statements.basis == "") == (statements.verdict == "untestable")).all()


@each_paper
def test_a_remark_fails_no_statement_and_every_error_has_its_correction(key):
    filed, statements = audit_of(key).filed, results(key).statements
    remarks = [name for name, finding in filed.items() if finding.weight == "remark"]
    assert (
        statements.source[statements.finding.isin(remarks) & (statements.verdict == "fails")].tolist() == []
    )
    assert [name for name, finding in filed.items() if not (finding.remark or finding.corrections)] == []


@each_paper
def test_the_verdict_gives_its_three_answers_and_what_is_right(key):
    (row,) = results(key).verdicts.itertuples()
    assert all([row.gets_right, row.agreement, row.how_far, row.would_lose])
    assert max(len(row.gap), len(row.loss)) <= 32


@each_paper
def test_no_private_word_reaches_the_reader(key):
    _, statements, findings, verdicts = results(key)
    text = " ".join([*statements.statement, *statements.evidence, *findings.summary, *findings.evidence])
    assert re.findall(r"(?i)\b(?:seeded|mended|own row)\b", text + " ".join(verdicts.iloc[0])) == []


@each_paper
def test_what_is_called_proved_is_proved(key):
    formulas = find(key).formulas
    claimed = {name: formula for name, formula in formulas.formulas.items() if formula.proved}
    assert [name for name in claimed if not is_identity(formulas, name)] == []

    statements = results(key).statements
    proved = statements[statements.basis == "proved"]
    assert set(zip(proved.source, proved.statement, strict=True)) <= {
        (f.source, f.statement) for f in claimed.values()
    }
    sound = statements.query("kind == 'equation' and verdict == 'holds'")
    assert (sound.basis == "sampled").mean() <= 0.2


@pytest.mark.parametrize(
    ("key", "numbers", "tables", "figures", "unexplained"),
    [
        ("yang", 160, range(1, 4), 1, 3),
        ("rajan", 642, range(2, 7), 3, 3),
        ("singh", 292, [4], 4, 3),
        ("manavizadeh", 936, range(1, 8), 6, 20),
        ("pervin", 234, [2, 3], 8, None),
    ],
)
def test_nothing_of_a_paper_is_left_out(key, numbers, tables, figures, unexplained):
    score = results(key).score()
    assert score["numbers"] >= numbers
    assert unexplained is None or score["unexplained"] <= unexplained
    assert {path.name for path in (ROOT / "results" / key).iterdir()} == {f"table{n}.csv" for n in tables}
    assert all((ROOT / "figures" / key / f"fig{n}.png").exists() for n in range(1, figures + 1))


@pytest.mark.parametrize(
    ("table", "old", "new", "expected"),
    [
        ("table2", "666.569", "666.579", "Table 2, row td=2/12, TP: new discrepancy"),
        ("table2", "35.4801", "35.8806", "Table 2, row td=3/12, p: known discrepancy has vanished"),
        ("table2", "35.4801", "35.4802", "Table 2, row td=3/12, p: printed was 35.4801, is 35.4802"),
        ("table1", "4.35609", "4.85609", "Table 1, row j=2, Delta: new discrepancy"),
    ],
)
def test_one_altered_digit_is_named(table, old, new, expected, tmp_path, monkeypatch):
    folder = shutil.copytree(yang.PAPER.folder, tmp_path / "yang")
    path = folder / "published" / f"{table}.csv"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    monkeypatch.setattr(Paper, "folder", folder)
    (line,) = changes(yang.PAPER, Results.of(yang.PAPER.audit()))
    assert line.startswith(f"yang, {expected}")


def dearer_holding(terms):
    def altered(x, *policy, **named):
        return (values := terms(x, *policy, **named)) | {"holding": 1.001 * values["holding"]}

    return altered


def test_a_cost_term_altered_in_the_closed_forms_is_caught_by_quadrature(monkeypatch):
    monkeypatch.setattr(solver, "closed_form", dearer_holding(model.closed_form))
    with pytest.raises(ArithmeticError, match=re.escape("yang, Example 5.1, row td=1/12, TP")):
        yang.PAPER.audit()


def test_a_cost_term_altered_in_both_computations_is_caught_by_the_list(monkeypatch):
    altered = dataclasses.replace(yang.MODEL, quadrature=dearer_holding(model.quadrature))
    monkeypatch.setattr(solver, "closed_form", dearer_holding(model.closed_form))
    monkeypatch.setattr(replication, "PAPER", dataclasses.replace(yang.PAPER, model=altered))
    lines = changes(yang.PAPER, Results.of(yang.PAPER.audit()))
    assert any(
        line.startswith("yang, Table 2, row td=0, TP: new discrepancy; recomputed was") for line in lines
    )


def test_a_value_that_moves_inside_its_printed_digit_is_caught():
    numbers, *others = results("yang")
    row = numbers.index[(numbers.source == "Table 2") & (numbers.printed == "1.5556")][0]
    moved = float(numbers.recomputed[row]) + 1e-5
    assert verdict("1.5556", moved) == "match"
    numbers = numbers.assign(recomputed=numbers.recomputed.mask(numbers.index == row, str(moved)))
    (line,) = changes(yang.PAPER, Results(numbers, *others))
    assert line.startswith("yang, Table 2, row td=0, t1: recomputed was")
