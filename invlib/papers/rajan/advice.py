"""Tests of the eleven inferences that Rajan draws from Table 6, at the values that it tabulates."""

from typing import NamedTuple

import pandas as pd

from invlib.audit import Audit, Correction, Finding
from invlib.audit.trends import DIRECTIONS, Trends
from invlib.audit.words import counted, listed, percent, share
from invlib.papers import rajan

_RESOLUTION = {"s": 0.0101, "t1": 0.000101, "TP": 0.0101, "Q": 0.0101}
"""Just over the last printed digit: the table both rounds and cuts, so a change of one unit says nothing."""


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
        moves = [(DIRECTIONS[word[0]], audit.symbol(word[1:])) for word in self.named.split()]
        moves += [(DIRECTIONS[self.rest], "the rest")] if self.rest else []
        aside = ", and interest rates aside" if self.rates_aside else ""
        return f"With {self.backlogging} backlogging{aside}, {audit.symbol(self.result)} {_described(moves)}."


def _described(moves: list[tuple[str, str]]) -> str:
    """Pairs of a verb and a parameter, as in "rises with a and b; it falls with c"."""
    names = {verb: listed(name for its_verb, name in moves if its_verb == verb) for verb, _ in moves}
    return "; it ".join(f"{verb} with {names[verb]}" for verb in names)


_INFERENCES = [
    *(_Inference(1, kind, "s", "+a +c") for kind in ("partial", "complete")),
    *(_Inference(2, kind, "s", "-b") for kind in ("partial", "complete")),
    _Inference(4, "partial", "t1", "-a -h -theta -Ic -lam", "+"),
    _Inference(5, "complete", "t1", "-a -h -theta -Ic -lam", "+"),
    _Inference(6, "partial", "T", "+b +K +H +c -a -lam", "="),
    _Inference(7, "complete", "T", "+b +K +H +c", "=", fault="policy-advice"),
    _Inference(8, "partial", "TP", "+a +H +M", "-", rates_aside=True),
    _Inference(9, "complete", "TP", "+a +H +c +M", "-", rates_aside=True, fault="profit-advice"),
    _Inference(10, "partial", "Q", "+a +b +K +H +theta +c2 +c0 +Ie +Ic", "-", fault="policy-advice"),
    _Inference(
        11, "complete", "Q", "+a +b +K +H +theta +M +c2 +lam", "-", rates_aside=True, fault="policy-advice"
    ),
]


def check(audit: Audit, printed: pd.DataFrame, recomputed: pd.DataFrame) -> None:
    """`printed` and `recomputed` are Table 6, with each row's parameter, value and kind of backlogging."""
    partial = recomputed.backlogging == "partial"
    columns = ["parameter", "value", "T", *_RESOLUTION]
    complete = ~partial & ~recomputed.parameter.isin(["c0", "delta"])  # these play no part where all wait
    studies = {
        kind: Trends(audit, printed.loc[rows, columns], recomputed.loc[rows, columns], _RESOLUTION)
        for kind, rows in {"partial": partial, "complete": complete}.items()
    }
    misnamed = Correction("Inference 9, second half", "cycle time $T^*$", "total profit $TP^*$")
    faults = {
        "policy-advice": _wrong_trends(audit, "policy-advice", studies),
        "profit-advice": _wrong_trends(audit, "profit-advice", studies, misnamed),
    }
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


def _wrong_trends(audit: Audit, name: str, studies: dict[str, Trends], *more: Correction) -> Finding:
    """The finding for the trends that go against the inferences whose `fault` is `name`."""
    lines, count = [], 0
    for inference in (inference for inference in _INFERENCES if inference.fault == name):
        if wrong := studies[inference.backlogging].against(**inference.claim):
            said = _described([(trend.claimed, audit.symbol(trend.parameter)) for trend in wrong])
            seen = _described([(trend.seen, audit.symbol(trend.parameter)) for trend in wrong])
            place = f"Inference {inference.number}"
            lines.append(Correction(place, f"{audit.symbol(inference.result)} {said}", f"it {seen}"))
            count += len(wrong)
    summary = f"In summing up Table 6, the text misreports {counted(count, 'trend')} of"
    summary += " the profit." if name == "profit-advice" else " the cycle length and the order quantity."
    effect, evidence = "None on the numbers.", "We solved the model for each row of Table 6."
    finding = Finding(name, "claim", summary, effect, evidence, size=0, corrections=(*lines, *more))
    return finding.tabulated("The text says", "It should say")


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
        audit.remark("price-advice", "claim", summary, "None on the advice.", evidence)


def _interest_rates(audit: Audit, partial: Trends, complete: Trends) -> None:
    """Inferences 8, 9 and 11 name Ic where Ie would be right, and our copy confuses the two in Eq. 15."""

    def borne_out(signs: str) -> bool:
        return not (partial.against(TP=signs) or complete.against(TP=signs, Q=signs))

    doubt = Finding(
        "interest-letter",
        "claim",
        "In our copy, Inferences 8, 9 and 11 name $I_c$ where $I_e$ would be right.",
        effect="None on the numbers.",
        confidence="possibly_extraction",
        size=0,
        for_authors="In Table 6, $TP$ and $Q$ rise with $I_e$ and fall with $I_c$. Do these lists have $I_e$?",
        corrections=(Correction("Inferences 8, 9 and 11, list of parameters", "$I_c$", "$I_e$"),),
    )
    statement = "Profit, and with complete backlogging $Q$, rises with $I_c$ and falls with $I_e$."
    evidence = (
        f"With partial backlogging, {partial.in_words(partial.judged(TP='+Ic -Ie'))}. The two subscripts look alike, "
        "and our copy confuses them in Eq. 15 too."
    )
    fault = doubt if borne_out("+Ie -Ic") else None
    audit.state("Inferences 8, 9 and 11", "claim", statement, borne_out("+Ic -Ie"), evidence, fault)
