"""Tests of the eleven inferences that Rajan draws from Table 6, at the values that it tabulates."""

from typing import NamedTuple

import pandas as pd

from invlib.audit import Audit, Correction, Finding
from invlib.audit.trends import Trends
from invlib.audit.words import counted, listed, percent, share
from invlib.papers import rajan

_RESOLUTION = {"s": 0.0101, "t1": 0.000101, "TP": 0.0101, "Q": 0.0101}
"""Just over the last printed digit: the table both rounds and cuts, so a change of one unit says nothing."""
_VERBS = {"+": "rises", "-": "falls", "=": "stays level"}


class _Inference(NamedTuple):
    """`result` moves with the `named` parameters as their signs say, and with all others as `rest` says.

    With `rates_aside`, Ic and Ie are tested on their own. `fault` names the finding to file, and `note` says
    how we read the words.
    """

    number: int
    backlogging: str
    result: str
    named: str
    rest: str = ""
    rates_aside: bool = False
    fault: str = ""
    note: str = ""

    @property
    def claim(self) -> dict[str, str]:
        """The inference as `Trends` takes it."""
        named = self.named.split()
        taken = [word[1:] for word in named] + (["Ic", "Ie"] if self.rates_aside else [])
        others = [self.rest + name for name in rajan.MODEL.parameters if self.rest and name not in taken]
        return {self.result: " ".join(named + others)}

    def in_words(self, audit: Audit) -> str:
        moves = _moves(audit, {word[1:]: _VERBS[word[0]] for word in self.named.split()})
        if self.rest:
            moves += f"; it {_VERBS[self.rest]} with the rest"
        aside = ", and interest rates aside" if self.rates_aside else ""
        return f"With {self.backlogging} backlogging{aside}, {audit.symbol(self.result)} {moves}. {self.note}".strip()


def _moves(audit: Audit, verbs: dict[str, str]) -> str:
    """From each parameter's verb, words such as "rises with a and c; it falls with b"."""
    clauses = []
    for verb in dict.fromkeys(verbs.values()):
        clauses.append(f"{verb} with {listed(audit.symbol(name) for name in verbs if verbs[name] == verb)}")
    return "; it ".join(clauses)


_NAMES_T = "Its second half names $T$, which we read as $TP$."
_INFERENCES = [
    *(_Inference(1, kind, "s", "+a +c") for kind in ("partial", "complete")),
    *(_Inference(2, kind, "s", "-b") for kind in ("partial", "complete")),
    _Inference(4, "partial", "t1", "-a -h -theta -Ic -lam", "+"),
    _Inference(5, "complete", "t1", "-a -h -theta -Ic -lam", "+"),
    _Inference(6, "partial", "T", "+b +K +H +c -a -lam", "="),
    _Inference(7, "complete", "T", "+b +K +H +c", "=", fault="policy-advice"),
    _Inference(8, "partial", "TP", "+a +H +M", "-", rates_aside=True),
    _Inference(
        9, "complete", "TP", "+a +H +c +M", "-", rates_aside=True, fault="profit-advice", note=_NAMES_T
    ),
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
    rows, corrections = [], []
    for inference in (inference for inference in _INFERENCES if inference.fault == name):
        source, result = f"Inference {inference.number}", audit.symbol(inference.result)
        contrary = [
            trend for trend in studies[inference.backlogging].judged(**inference.claim) if trend.contrary
        ]
        for trend in contrary:
            path = ", ".join(f"{value:.5g}" for value in trend.values)
            said = f"{result} {trend.claimed} with {audit.symbol(trend.parameter)}"
            rows.append([source, inference.backlogging, said, f"{trend.seen}: {path}"])
        if contrary:
            said = _moves(audit, {trend.parameter: trend.claimed for trend in contrary})
            seen = _moves(audit, {trend.parameter: trend.seen for trend in contrary})
            corrections.append(Correction(source, f"{result} {said}", f"{result} {seen}"))
    places = listed(correction.place for correction in corrections)
    return Finding(
        name,
        "claim",
        f"In summing up Table 6, the text misreports {counted(len(rows), 'trend')}, in {places}.",
        evidence="We solved the model at each value of the parameter that Table 6 lists.",
        effect="None on the numbers. The error is in the words alone.",
        table=pd.DataFrame(rows, columns=["Place", "Backlogging", "The text says", "In the model it"]),
        corrections=tuple(corrections),
    )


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
