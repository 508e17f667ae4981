import shutil
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invlib import InputError
from invlib._core.rows import Rows
from invlib._replication.paper import Paper
from invlib.audit.printed import values
from invlib.papers import rajan
from invlib.papers.rajan import as_printed, figures, model, solver
from invlib.papers.rajan.formulas import FORMULAS
from invlib.papers.rajan.replication import EXAMPLES
from invlib.papers.rajan.statements import TWO_PEAKS
from tests import support
from tests.support import share

BASE = rajan.Params()
RATES = ["R", "h", "theta", "c", "M", "delta", "c2", "c0", "Ic", "Ie", "lam"]
sign = st.sampled_from([1, -1])


@pytest.fixture(scope="module")
def audit():
    return support.audit_of("rajan")


def policy(x, orders, price, stocked, N=None):
    N = np.round(5000**orders) if N is None else N
    return {"N": N, "s": x.c + price * (x.a / x.b - x.c), "t1": stocked * x.H / N}


def held_at(N):
    return lambda x, price, stocked: policy(x, None, price, stocked, N)


def rough(size, spread, seed):
    """Scenarios in which any rate may be zero, and R and lam negative."""
    table, random = support.sample(BASE.replace(M=0.4), size, spread, seed), np.random.default_rng(seed)
    for name in RATES:
        table[name] *= random.choice([0, 1, 1, 1, -1 if name in ("R", "lam") else 1], size)
    return table


@pytest.mark.parametrize("case", ["i", "ii", "credit outlasts the cycle"])
@given(params=support.any_params(BASE), R=sign, lam=sign, N=st.integers(2, 40), price=share, stocked=share)
def test_closed_forms_equal_quadrature(case, params, R, lam, N, price, stocked):
    params = params.replace(c=min(params.c, params.a / params.b / 2))
    chosen = policy(params, None, 0.99 * price, stocked, N)
    t1, T = chosen["t1"], params.H / N
    M = {"i": 0.4 * t1, "ii": (t1 + T) / 2}.get(case, 2 * T)
    support.assert_methods_agree(rajan, params.replace(M=M, R=R * params.R, lam=lam * params.lam), **chosen)


@pytest.mark.parametrize(("method", "size"), [("quadrature", 6), ("closed_form", 14)])
def test_no_search_beats_solve(method, size):
    scenarios = [x for x in support.scenarios(BASE, size, seed=size) if x.c < x.a / x.b]
    found = [support.assert_global(rajan, x, policy, 3, method) for x in scenarios]
    assert {best.status for best, _ in found} == {"optimal", "unprofitable"}
    assert all(rival == pytest.approx(best.TP, rel=1e-2) for best, rival in found if best.status == "optimal")


@pytest.mark.parametrize("spread", [3, 10, 30])
def test_solve_equals_trying_every_N(spread):
    scenarios = rough(150, spread, seed=spread)
    bound = np.ceil(solver.most_orders(Rows.from_table(scenarios)))
    scenarios, tries = scenarios[bound < 300], bound[bound < 300].astype(int) + 3
    N = np.concatenate([np.arange(1, last + 1) for last in tries])
    every = rajan.solve_many(scenarios.loc[scenarios.index.repeat(tries)], N=N).TP
    assert every[N > np.repeat(tries - 3, tries)].isna().all()  # nothing pays past the bound
    np.testing.assert_allclose(rajan.solve_many(scenarios).TP, every.groupby(level=0).max(), rtol=1e-12)


def test_no_grid_of_timings_and_prices_beats_a_held_N():
    scenarios = rough(150, 10, seed=1)
    scenarios["K"] /= 100
    x = Rows.from_table(scenarios)
    grid = policy(x, None, np.linspace(0, 1, 41)[:, None, None], np.linspace(0, 1, 301)[:, None], N=2)
    with np.errstate(all="ignore"):
        rival = np.nanmax(sum(model.closed_form(x, **grid).values()), axis=(0, 1))
    best = rajan.solve_many(scenarios, N=2).TP.fillna(0)
    assert np.all((rival <= best * (1 + 1e-9)) | (x.c > x.a / x.b))


@pytest.mark.parametrize("name", RATES)
def test_a_rate_of_zero(name):
    support.assert_continuous(rajan, name, 0)


@pytest.mark.parametrize("M", [BASE.M, 0.5])
@pytest.mark.parametrize(
    ("name", "at"),
    [
        ("lam", BASE.theta),
        ("lam", BASE.delta),
        ("lam", -BASE.theta),
        ("lam", -BASE.R),
        ("R", -BASE.theta),
        ("R", -BASE.delta),
        ("delta", BASE.lam + BASE.R),
    ],
)
def test_rates_that_cancel(name, at, M):
    support.assert_continuous(rajan, name, at, M=M)


@pytest.mark.parametrize(
    ("changes", "N", "profit"), [({"K": 200, "M": 1.02}, 4, 225.308), ({"M": 0.5}, 11, 876.170)]
)
def test_optimum_in_case_ii(changes, N, profit):
    best, _ = support.assert_global(rajan, rajan.Params(**changes), policy, 3)
    assert (best.N, round(best.TP, 3), best.t1 < changes["M"]) == (N, profit, True)


@pytest.mark.parametrize("params", TWO_PEAKS.values())
def test_two_peaks_within_a_case(params):
    best, rival = support.assert_global(rajan, params, held_at(1), 2, N=1)
    assert rival == pytest.approx(best.TP)


@pytest.mark.parametrize(
    ("changes", "name", "edge"),
    [
        ({"lam": -0.2, "M": 0.86}, "t1", 0.86),  # growing demand makes the kink a ridge
        ({"M": 3}, "t1", None),
        ({"R": -0.5, "h": 5, "c2": 0, "M": 0}, "t1", 0),
        ({"c": 3, "Ie": 1, "M": 5}, "s", 3),
    ],
)
def test_optimum_on_a_kink_or_a_boundary(changes, name, edge):
    best, _ = support.assert_global(rajan, rajan.Params(**changes), policy, 3, "closed_form")
    assert getattr(best, name) == pytest.approx(best.T if edge is None else edge)


def test_profit_that_falls_and_then_rises_in_N():
    params = rajan.Params(H=20, R=0.5)
    profit = rajan.solve_many({name: [value] * 60 for name, value in vars(params).items()}, N=range(1, 61)).TP
    assert profit[0] > profit[1]
    assert rajan.solve(params).N == profit.idxmax() + 1 > 2


@pytest.mark.parametrize(("changes", "N"), [({"K": 0.1}, 327), ({"K": 0.005}, 1471), ({"H": 7000}, 10633)])
def test_many_orders(changes, N):
    params = rajan.Params(**changes)
    fewer, best, more = (rajan.solve(params, N=n).TP for n in (N - 1, N, N + 1))
    assert fewer < best > more
    assert rajan.solve(params).N == N


def test_the_limit_on_N():
    assert rajan.solve(rajan.Params(K=1e-6), N=model.MOST_ORDERS).status == "optimal"
    for N in (model.MOST_ORDERS + 1, 1e12, 0, 2.5):
        with pytest.raises(InputError, match="whole number from 1 to 100,000"):
            rajan.solve(BASE, N=N)
        with pytest.raises(InputError, match="whole number from 1 to 100,000"):
            rajan.objective(BASE, N=N, s=2, t1=0)
    with pytest.raises(InputError, match="past the limit of 100,000"):
        rajan.solve(rajan.Params(K=1e-9))
    table = rajan.solve_many({"K": [1e-300, 50, 50], "H": [7, 1e20, 7]})
    assert table.status.tolist() == ["invalid", "invalid", "optimal"]


@pytest.mark.parametrize("H", [1e6, 1e9, 1e12])
def test_a_huge_horizon_takes_little_memory(H):
    tracemalloc.start()
    table = rajan.solve_many({"H": [H] * 3})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert set(table.status) == {"invalid"}
    assert peak < 20e6


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "invalid"),
        ({"K": 200}, "invalid"),
        ({"lam": 0}, "invalid"),
        ({"R": 0}, "invalid"),
        ({"K": 1000}, "unprofitable"),
    ],
)
def test_an_astronomical_horizon_has_the_status_of_a_huge_one(changes, status):
    table = rajan.solve_many(pd.DataFrame({"H": [1e9, 1e31, 1e40, 1e100, 1e300, 1.7e308]}).assign(**changes))
    assert set(table.status) == {status}


@pytest.mark.parametrize("name", ["h", "theta", "c2", "c0", "delta", "Ic"])
def test_a_prohibitive_cost(name):
    high, absurd = (rajan.solve(rajan.Params(**{name: value})).TP for value in (1e10, 1e300))
    assert absurd == pytest.approx(high, rel=1e-7)


def test_one_very_long_cycle():
    long, longer = (rajan.solve(rajan.Params(H=H), N=1).TP for H in (300, 30_000))
    assert longer == pytest.approx(long, rel=1e-7)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"K": 1000}, "unprofitable"),
        ({"c": 4}, "unprofitable"),
        ({"R": -200}, "no_optimum"),
        ({"H": 7000, "lam": -0.3, "R": 0}, "no_optimum"),
        ({"c": 0, "h": 0, "theta": 2000}, "no_optimum"),
    ],
)
def test_no_optimum_to_report(changes, status):
    best = rajan.solve(rajan.Params(**changes))
    assert (best.status, bool(best.message), best.N, np.isnan(best.TP)) == (status, True, None, True)


def test_textbook_eoq_with_backorders():
    Q, D = 310.81255516, 1300
    still = dict.fromkeys(["R", "theta", "delta", "lam", "Ic", "Ie", "c"], 0)
    carrying = Q / D / 2 * 0.225 * 5 / 5.225  # per unit sold; with it, this demand line sells D
    best = rajan.solve(rajan.Params(K=8, h=0.225, c2=5, H=20 * Q / D, a=2 * D + carrying, b=1, **still))
    assert (best.N, best.Q, best.t1 / best.T) == pytest.approx((20, Q, 5 / 5.225), rel=1e-9)


@pytest.mark.parametrize("units", [{"money": 1000}, {"time": 365}])
def test_other_units(units):
    for params in [BASE, *support.scenarios(BASE, 10)]:
        support.assert_unit_free(rajan, params, **units)


def test_printed_algorithm():
    stops = [as_printed.algorithm(BASE, tolerance).policy["N"] for tolerance in (1e-2, 1e-3, 1e-4)]
    assert stops == [9, 25, 76]
    assert as_printed.repaired(BASE).policy == pytest.approx(rajan.MODEL.policy(rajan.solve(BASE)), abs=1e-4)
    assert as_printed.repaired(rajan.Params(M=0.5)).policy["t1"] == 0.5
    for singular in (rajan.Params(R=0), rajan.Params(lam=BASE.theta)):
        assert (as_printed.algorithm(singular).policy, as_printed.repaired(singular).policy) == (None, None)


@pytest.mark.parametrize("counted", [0, 1], ids=["N before Step 4", "N after it"])
def test_no_one_tolerance_gives_all_three_examples(counted):
    tolerances = np.geomspace(1e-3, 0.1, 500)
    right = []
    for params in EXAMPLES.values():
        trace = as_printed.algorithm(params, 1e-3).trace
        last = np.argmax(trace["change in s"].to_numpy() <= tolerances[:, None], axis=1)
        right.append(trace.N.to_numpy()[last] + counted == rajan.solve(params).N)
    assert np.any(right, axis=1).all()
    assert not np.all(right, axis=0).any()


def test_the_algorithm_is_compared_only_with_cycles_that_eq_8_allows():
    compared = rajan.solve_many({"M": figures.credit().axes[0].lines[0].get_xdata()})
    assert 0.5 in compared.M.round(9).tolist()  # the counterexample on the sheet
    assert (compared["T"] >= compared.M).all()


@pytest.mark.parametrize(("name", "params"), [("TP1", BASE), ("TP2", rajan.Params(M=0.5))])
def test_the_printed_profit_is_the_models(name, params):
    printed = FORMULAS.value(f"{name}*cycles", params, T=params.H / 10, s=2.0, t1=0.4)
    assert printed == pytest.approx(rajan.objective(params, N=10, s=2, t1=0.4, method="quadrature"))


def test_only_the_algorithm_has_a_major_finding(audit):
    assert audit.findings.query("weight == 'major'").id.tolist() == ["rajan-algorithm-loop"]


def test_the_sheet_quotes_what_the_paper_prints(audit):
    exchanged = audit.filed["rajan-table6-columns"].corrections
    assert [(cell.printed, cell.correct) for cell in exchanged[:2]] == [("2.09", "9"), ("9", "2.09")]
    lines = {line.place.split(",")[0]: line.printed for line in audit.filed["rajan-symbols"].corrections}
    assert ("H/N" in lines["Eq. 10"], "H/N" in lines["Eq. 18"]) == (False, True)
    assert "B{" in audit.filed["rajan-backlog-share"].corrections[0].printed


def test_each_edit_changes_one_place(audit):
    for finding in audit.filed.values():
        for name, wrong, _ in (edit for line in finding.corrections for edit in line.edits):
            assert FORMULAS.formulas[name].printed.count(wrong) == 1


def test_no_cell_is_explained_by_a_changed_digit_and_each_is_on_the_sheet(audit):
    wrong = audit.numbers.query("verdict == 'mismatch'")
    assert "explained" not in set(wrong.account)
    assert set(wrong.printed) <= {line.printed for f in audit.filed.values() for line in f.corrections}


def test_the_size_of_the_remark_on_demand_is_that_of_a_sum_over_the_cycles(audit):
    best = rajan.solve(BASE)
    starts = best.T * np.arange(best.N)
    margin = best.TP / np.exp(-BASE.R * starts).sum() + BASE.K
    faded = ((margin * np.exp(-BASE.lam * starts) - BASE.K) * np.exp(-BASE.R * starts)).sum()
    assert audit.filed["rajan-demand-restarts"].size == pytest.approx(100 * (1 - faded / best.TP))


def test_doubt_covers_the_damaged_rows_and_no_others(audit, tmp_path, monkeypatch):
    damaged = audit.numbers.query("verdict == 'mismatch' and row.str.match('Ic|Ie|lam|delta')")
    assert damaged.account.tolist() == ["doubtful"] * 4

    folder = shutil.copytree(rajan.PAPER.folder, tmp_path / "rajan")
    path = folder / "published" / "table6.csv"
    path.write_text(path.read_text(encoding="utf-8").replace("118.57", "117.57"), encoding="utf-8")
    monkeypatch.setattr(Paper, "folder", folder)
    assert rajan.PAPER.audit().numbers.query("printed == '117.57'").account.item() == "unexplained"


def test_figure_1_spans_the_order_quantity():
    level = figures.fig1().axes[0].lines[0].get_ydata()
    assert np.ptp(level) == pytest.approx(rajan.solve(BASE).Q)


def test_figures_2_and_3_pass_through_the_printed_profits(audit):
    panels = figures.fig2(audit).axes + figures.fig3(audit).axes
    assert len(panels) == 3 + 15
    for curve, printed, *_ in (ax.lines for ax in panels):
        at, profit = printed.get_data()
        np.testing.assert_allclose(np.interp(at, *curve.get_data()), profit, atol=0.02)
    for number, ax in enumerate(panels[:3], 1):
        assert ax.lines[2].get_xdata() == values(audit.tables[f"Example {number}"].printed).N.item()


def test_credit_figure_shows_the_loss_and_a_dip_at_the_kink():
    left, right = figures.credit().axes
    loss = left.lines[0].get_ydata() - left.lines[1].get_ydata()
    assert loss[0] == pytest.approx(0, abs=1e-4)
    assert np.interp(0.5, left.lines[0].get_xdata(), loss) == pytest.approx(876.17 - 868.36, abs=0.01)
    before, kink, after = np.interp([1, 1.02, 1.03], *right.lines[0].get_data())
    assert before > kink < after


def test_uniqueness_figure_shows_two_peaks():
    for ax in figures.uniqueness().axes:
        first, dip, second = np.interp(ax.lines[1].get_xdata(), *ax.lines[0].get_data())
        assert first > dip < second
