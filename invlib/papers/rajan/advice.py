"""Tests of the eleven inferences that Rajan draws from Table 6, at the values that it tabulates."""

from typing import NamedTuple

import pandas as pd

from invlib.audit import Audit, Correction, Finding
from invlib.audit.trends import Trends
from invlib.audit.words import listed, percent, share
from invlib.papers import rajan

_RESOLUTION = {"s": 0.0101, "t1": 0.000101, "TP": 0.0101, "Q": 0.0101}
"""Just over the last printed digit: the table both rounds and cuts, so a change of one unit says nothing."""
_VERBS = {"+": "rises with", "-": "falls with", "=": "does not move with"}


class _Inference(NamedTuple):
    """`result` moves with the `named` parameters as their signs say, and with all others as `rest` says.

    With `rates_aside`, Ic and Ie are tested on their own. `fault` names the finding to file.
    """

    number: int
    backlogging: str
    result: str
    named: str
    rest: str = ""
    rates_aside: bool = False
    fault: str = ""

    @property
    def claim(self) -> dict[str, str]:
        """The inference as `Trends` takes it."""
        named = self.named.split()
        taken = [word[1:] for word in named] + (["Ic", "Ie"] if self.rates_aside else [])
        others = [self.rest + name for name in rajan.MODEL.parameters if self.rest and name not in taken]
        return {self.result: " ".join(named + others)}

    def in_words(self, audit: Audit) -> str:
        clauses = []
        for sign, verb in _VERBS.items():
            if names := [audit.symbol(word[1:]) for word in self.named.split() if word[0] == sign]:
                clauses.append(f"{verb} {listed(names)}")
        if self.rest:
            clauses.append(f"{_VERBS[self.rest]} the rest")
        aside = ", and interest rates aside" if self.rates_aside else ""
        return f"With {self.backlogging} backlogging{aside}, {audit.symbol(self.result)} {'; it '.join(clauses)}."


_INFERENCES = [
    *(_Inference(1, kind, "s", "+a +c") for kind in ("partial", "complete")),
    *(_Inference(2, kind, "s", "-b") for kind in ("partial", "complete")),
    _Inference(4, "partial", "t1", "-a -h -theta -Ic -lam", "+"),
    _Inference(5, "complete", "t1", "-a -h -theta -Ic -lam", "+"),
    _Inference(6, "partial", "T", "+b +K +H +c -a -lam", "="),
    _Inference(7, "complete", "T", "+b +K +H +c", "=", fault="policy-advice"),
    _Inference(8, "partial", "TP", "+a +H +M", "-", rates_aside=True),
    # Its second half names T, and is true only of TP, for which we take it.
    _Inference(9, "complete", "TP", "+a +H +c +M", "-", rates_aside=True, fault="profit-advice"),
    _Inference(10, "partial", "Q", "+a +b +K +H +theta +c2 +c0 +Ie +Ic", "-", fault="policy-advice"),
    _Inference(
        11, "complete", "Q", "+a +b +K +H +theta +M +c2 +lam", "-", rates_aside=True, fault="policy-advice"
    ),
]


def check(audit: Audit, printed: pd.DataFrame, recomputed: pd.DataFrame) -> None:
    """`printed` and `recomputed` are Table 6, with each row's parameter, value and kind of backlogging."""
    partial = recomputed.backlogging == "partial"
    complete = ~partial & ~recomputed.parameter.isin(["c0", "delta"])  # these play no part where all wait
    studies = {
        "partial": Trends(audit, printed[partial], recomputed[partial], _RESOLUTION),
        "complete": Trends(audit, printed[complete], recomputed[complete], _RESOLUTION),
    }
    faults = {name: _wrong_trends(audit, name, studies) for name in ("policy-advice", "profit-advice")}
    for inference in _INFERENCES:
        source, fault = f"Inference {inference.number}", faults.get(inference.fault)
        studies[inference.backlogging].claim(source, inference.in_words(audit), fault, **inference.claim)
    _steady_price(audit, recomputed)
    _interest_rates(audit, **studies)

    pays = recomputed.TP[~partial].to_numpy() > recomputed.TP[partial].to_numpy()
    evidence = f"Recomputed, it does in {share(int(pays.sum()), len(pays))} pairs of rows of Table 6."
    audit.state("Abstract", "claim", "Complete backlogging earns more.", pays.all(), evidence, basis="table")
    audit.commend(
        pays.all(), "Its conclusion, that complete backlogging earns more, holds throughout Table 6."
    )


def _wrong_trends(audit: Audit, name: str, studies: dict[str, Trends]) -> Finding:
    """The finding for the trends that go against the inferences whose `fault` is `name`."""
    places, sentences, corrections = [], [], []
    for inference in (inference for inference in _INFERENCES if inference.fault == name):
        study, result = studies[inference.backlogging], audit.symbol(inference.result)
        if contrary := [trend for trend in study.judged(**inference.claim) if trend.contrary]:
            source = f"Inference {inference.number}"
            places.append(
                f"{result} moves with {listed(audit.symbol(t.parameter) for t in contrary)} ({source})"
            )
            said = listed(f"{trend.claimed} with {audit.symbol(trend.parameter)}" for trend in contrary)
            seen = listed(f"{trend.seen} with {audit.symbol(trend.parameter)}" for trend in contrary)
            sentences.append(f"{source} says that {result} {said}, with {inference.backlogging} backlogging.")
            sentences.append(f"In the model, {study.in_words(contrary)}.")
            corrections.append(Correction(source, f"{result} {said}", f"{result} {seen}"))
    summary = f"The text misreports how {'; how '.join(places)}."
    effect = "None on the numbers. The error is in the words that sum up Table 6."
    return Finding(name, "claim", summary, effect, " ".join(sentences), corrections=tuple(corrections))


def _steady_price(audit: Audit, recomputed: pd.DataFrame) -> None:
    prices = recomputed[~recomputed.parameter.isin(["a", "b", "c"])].groupby(["parameter", "backlogging"]).s
    most = 100 * (prices.max() / prices.min() - 1).max()
    evidence = (
        f"In Table 6 no other parameter moves it by more than {percent(most)}. We take under 1% as unchanged."
    )
    statement = "The price changes only with $a$, $b$ and $c$."
    audit.state("Inference 3", "claim", statement, most < 1, evidence, basis="table")
    if most > 0:
        summary = "The price that Inference 3 calls unchanged does move, by about its last printed digit."
        audit.file(
            Finding("price-advice", "claim", summary, "None on the advice.", evidence, size=most, remark=True)
        )


def _interest_rates(audit: Audit, partial: Trends, complete: Trends) -> None:
    """Inferences 8, 9 and 11 name Ic where Ie would be right, and our copy confuses the two in Eq. 15."""

    def borne_out(signs: str) -> bool:
        trends = partial.judged(TP=signs) + complete.judged(TP=signs, Q=signs)
        return not any(trend.contrary for trend in trends)

    doubt = Finding(
        "interest-letter",
        "claim",
        "In our copy, Inferences 8, 9 and 11 name $I_c$ where $I_e$ would be right.",
        effect="None on the numbers.",
        confidence="possibly_extraction",
        corrections=(Correction("Inferences 8, 9 and 11", "Rises with $I_c$", "Rises with $I_e$"),),
    )
    seen = partial.in_words(partial.judged(TP="+Ic -Ie"))
    audit.state(
        "Inferences 8, 9 and 11",
        "claim",
        "Profit, and with complete backlogging $Q$, rises with $I_c$ and falls with $I_e$.",
        borne_out("+Ic -Ie"),
        f"With partial backlogging, {seen}. The two subscripts look alike, and our copy confuses them in Eq. 15 too.",
        doubt if borne_out("+Ie -Ic") else None,
    )
