from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb, arb_series, fmpq
from scipy.optimize import minimize

from invlib.papers import rajan, singh
from tests.certificates import prover
from tests.certificates.__main__ import main
from tests.certificates.claims import PAPERS, ROOT, Claim, claims, exact, floats, inputs, rows_without_claim
from tests.certificates.prover import Beaten, Case, Cycle, NotCertified


def claim_of(name):
    (claim,) = (claim for claim in claims() if str(claim) == name)
    return claim


def library_objective(claim, policy):
    """`objective` at a policy of the certificate's. It is NaN where the library finds the policy infeasible."""
    module, x, policy = PAPERS[claim.paper], floats(claim.inputs), floats(policy)
    if claim.paper == "rajan":
        policy["N"] = round(x["H"] / policy.pop("T"))
    if claim.paper == "singh":
        x["M"] = policy.pop("M")
        if x["eta"] > 1:  # one row of Table 4, which `Params` refuses
            return sum(singh.MODEL.closed_form(SimpleNamespace(**x), **policy).values())
    return module.objective(module.Params(**x), **{name: [value] for name, value in policy.items()}).item()


def test_every_published_row_has_a_claim():
    """A paper that has no certificates yet is left to `make certify`, which lists its rows."""
    assert [row for row in rows_without_claim() if row[0] in PAPERS] == []
    assert len(set(map(str, claims()))) == len(claims())


def test_the_docs_count_the_claims():
    method = (ROOT / "docs/method.md").read_text(encoding="utf-8")
    assert f"All {len(claims())} rows" in method
    for paper, count in Counter(claim.paper for claim in claims()).items():
        assert f"| {paper.title()} | {count} |" in method


def test_the_inputs_are_exact():
    assert all(type(value) is fmpq for claim in claims() for value in claim.inputs.values())
    assert claim_of("manavizadeh, Table 3, L +25%").inputs["L"] == fmpq(15, 365) * fmpq(5, 4)
    assert claim_of("rajan, Example 3, optimum").inputs["theta"] == fmpq(3, 5)


@pytest.mark.parametrize("paper", PAPERS)
def test_the_examples_are_certified(paper):
    examples = [claim for claim in claims() if claim.paper == paper and claim.source.startswith("Example")]
    assert len(examples) >= 2
    assert all(claim.certify() > 0 for claim in examples)


def test_no_policy_pays_only_where_we_say_so():
    claim = claim_of("manavizadeh, Table 1, Cp +75%")
    assert not claim.results
    assert claim.certify() > 0
    with pytest.raises(Beaten):
        claim_of("manavizadeh, Table 1, Cp +25%")._replace(results={}).certify()


# -- The certificates are about the library's models

SCENARIOS = [
    "yang, Example 5.1, td=1/12",
    "rajan, Example 2, optimum",
    "rajan, Table 6, M=90/360 complete",
    "singh, Example 2, M=8",
    "singh, Table 4, eta +20%",
    "manavizadeh, Table 7, M=0.448",
    "pervin, Example 2, Example 2",
    "pervin, Table 3, N -50%",
]


def random_policy(claim, random):
    """A policy in or near the box, drawn without looking at the cases. Times are of every order of size."""
    x = floats(claim.inputs)
    if claim.paper == "singh":
        drawn = {"s": random.uniform(0.9 * x["p"], 1.1 * x["a"] / x["b"]), "v": random.uniform(0, x["T"])}
    else:
        N = int(10 ** random.uniform(0, 2 if random.random() < 0.9 else 4))
        T = x["H"] / N if claim.paper == "rajan" else 10 ** random.uniform(-2, 3)
        t1 = T * 1.1 * (random.random() if random.random() < 0.5 else 10 ** random.uniform(-5, 0))
        price = random.uniform(0, 1.1 * x["a"] / x["b"])
        drawn = {"N": N, "T": T, "t1": t1, "p": price, "s": price, "case": random.integers(1, 4)}
    return claim.policy({name: exact(value) for name, value in drawn.items()})


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_cases_hold_the_feasible_policies_and_agree_with_objective(name):
    claim, random = claim_of(name), np.random.default_rng(0)
    cases, sign = claim.cases(), 1 if PAPERS[claim.paper].MODEL.maximise else -1
    kinds = {case.name.partition(", N = ")[0] for case in cases}  # the formula is the same for each N
    for _ in range(300):
        policy = random_policy(claim, random)
        values = {case.name: value for case in cases if (value := case.value(policy)) is not None}
        if values or claim.inputs.get("eta", 0) <= 1:
            expected = sign * library_objective(claim, policy)
            assert bool(values) == np.isfinite(expected), policy
        for case, value in values.items():
            assert float(value) == pytest.approx(expected, rel=1e-8), (case, policy)
            kinds.discard(case.partition(", N = ")[0])
    assert not kinds, "these cases were never tried"


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_slopes_are_those_of_the_formulas(name):
    claim, step = claim_of(name), fmpq(1, 10**6)
    policy = claim.policy(claim.results)
    for case in claim.cases()[:4]:
        point = {name: value for name, value in policy.items() if name != case.price} | {
            name: low for name, (low, high) in case.box.items() if low == high
        }
        for side in (name for name in point if case.box[name][0] < case.box[name][1]):
            values = (point[side] - step, point[side] + step, arb_series([point[side], 1], prec=2))
            for below, above, series in zip(*(case.tests(1, point | {side: v}) for v in values), strict=True):
                quotient = float(above - below) / float(2 * step)
                assert float(arb_series(series)[1]) == pytest.approx(quotient, rel=1e-4, abs=1e-2)


# -- Controls: a false claim must fail, for the right reason


@pytest.mark.parametrize(
    "name",
    [
        "yang, Example 5.1, td=1/12",
        "rajan, Example 2, optimum",
        "singh, Example 3, M=4",
        "singh, Table 3, best tier",
        "manavizadeh, Example, Case 2",
        "pervin, Table 2, c -50%",
    ],
)
def test_an_optimum_that_is_off_by_two_parts_in_a_million_is_rejected(name):
    claim = claim_of(name)
    model = PAPERS[claim.paper].MODEL
    best, sign = claim.results[model.goal], 1 if model.maximise else -1
    worse, better = (best * (1 + step * sign * prover.MARGIN) for step in (-2, 2))
    with pytest.raises(Beaten) as beaten:
        claim._replace(results=claim.results | {model.goal: worse}).certify()
    assert sign * library_objective(claim, beaten.value.policy) > sign * float(worse)
    with pytest.raises(NotCertified, match="does not attain"):
        claim._replace(results=claim.results | {model.goal: better}).certify()


def test_the_lower_of_two_peaks_is_rejected():
    x = inputs("rajan", K=10, delta=2, c2=20, lam=0.1, theta=0.01, M=7)
    params, dip = rajan.Params(**floats(x)), 5.9

    def peak(start):
        """The claim that a local search would make, for one order."""
        found = minimize(
            lambda at: -rajan.objective(params, N=1, s=at[0], t1=at[1]), [2.4, start], method="Nelder-Mead"
        )
        results = {"s": exact(found.x[0]), "t1": exact(found.x[1]), "TP": exact(-found.fun)}
        return Claim("rajan", "control", "two peaks", x, {"N": 1}, results)

    higher, lower = peak(4.5), peak(6.4)
    assert float(higher.results["t1"]) < dip < float(lower.results["t1"])
    assert higher.certify() > 0
    with pytest.raises(Beaten) as beaten:
        lower.certify()
    assert beaten.value.policy["t1"] < dip
    assert library_objective(lower, beaten.value.policy) > float(lower.results["TP"])


def test_an_infeasible_policy_is_rejected():
    best = claim_of("manavizadeh, Table 7, M=0.332")  # its stock runs out before M, which Case 2 forbids
    with pytest.raises(NotCertified, match="not feasible"):
        best._replace(results=best.results | {"case": 2}).certify()


def test_a_narrow_peak_is_found():
    def formula(t):
        z = (t - fmpq(1000, 3)) * arb(10**6)
        return Cycle(2 * (-z * z).exp() - 1, 1)

    with pytest.raises(Beaten) as beaten:
        prover.certify([Case("spike", {"t": (0, 1000)}, formula)], fmpq(0), None)
    assert beaten.value.policy["t"] == pytest.approx(1000 / 3, abs=1e-6)


def test_an_undefined_objective_proves_nothing(monkeypatch):
    monkeypatch.setattr(prover, "MOST_BOXES", 200)
    case = Case("logarithm", {"t": (-1, 3)}, lambda t: Cycle((t * arb(1)).log() - 5, 1))
    with pytest.raises(NotCertified, match="undecided after 200 boxes"):
        prover.certify([case], fmpq(0), None)


def test_the_command_lists_what_it_cannot_certify(capsys):
    good, other = claim_of("rajan, Table 2, N=12"), claim_of("rajan, Table 2, N=11")
    assert main([good, other._replace(held={})], [("yang", "Table 9", "new")]) == 1
    out = capsys.readouterr().out
    assert "NOT CERTIFIED rajan, Table 2, N=11: a better policy exists in Case (i), N = 12" in out
    assert "NOT CERTIFIED yang, Table 9, new" in out
    assert "1 rows certified and 2 not" in out
