"""Each factual sentence and number of the closing chapter, held to its computation."""

import re

from invlib._replication.results import Results
from invlib.audit.verdict import closeness
from tests.folders import ROOT

LOGISTICS = ["ordering cost", "holding cost", "decay rate"]
RESULTS = Results.read(ROOT / "results")


def test_the_price(chapter):
    price = chapter.ran.price.abs()
    chapter.says("it follows the market first", (price.idxmax() == "market size").all())
    chapter.says("the purchase cost second", (price.drop("market size").idxmax() == "purchase cost").all())
    chapter.says(f"none of their elasticities is above {price.loc[LOGISTICS].max(axis=None):.2f}")


def test_the_timing(chapter):
    timing, price = chapter.ran.timing, chapter.ran.price
    in_timing, in_price = (table.loc[LOGISTICS, price.columns].abs().max() for table in (timing, price))
    chapter.says("Those three costs show in the timing", (in_timing > 5 * in_price).all())
    free = timing.loc["ordering cost", ["yang", "manavizadeh", "pervin"]]
    chapter.says(f"an elasticity of {free.min():.2f} to {free.max():.2f}")
    chapter.says("close to the one half", free.between(0.35, 0.65).all())
    chapter.says("models it is zero", (timing.loc["ordering cost", ["rajan", "singh"]] == 0).all())


def test_the_profit(chapter):
    goal = chapter.ran.goal.abs()
    chapter.says("at least 25 times as much", (goal.loc["market size"] > 25 * goal.loc["decay rate"]).all())
    chapter.says("should measure its demand", (goal.idxmax() == "market size").all())


def test_the_scoreboard(chapter):
    def share(key, name):
        counts = closeness(RESULTS.only(key).numbers)
        return counts[name] / sum(counts.values())

    chapter.says("those within 1%, and")
    chapter.says("Nearly all of Rajan's agree", share("rajan", "agree") > 0.95)
    chapter.says("under a third of Yang's", 0.25 < share("yang", "agree") < 1 / 3)
    chapter.says("Most of Singh's are within 1%", share("singh", "within 1%") > 0.5)
    chapter.says(
        "are further off", min(share(key, "further off") for key in ("manavizadeh", "pervin")) > 0.99
    )
    wrong = RESULTS.only("yang").numbers.query("verdict == 'mismatch'")
    chapter.says("All but one of Yang's come from", (wrong.finding != "yang-table3-demand").sum() == 1)
    weights = RESULTS.findings.set_index("id").weight
    chapter.says("counts too much interest", weights["singh-interest-clock"] == "major")


def test_the_checklist_cites_only_errors(chapter):
    cited = set(re.findall(r"\.ipynb#([\w.-]+)\)", " ".join(chapter.prose)))
    assert len(cited) > 15
    assert cited - set(RESULTS.findings.query("weight != 'remark'").id) == set()


def test_the_exercises(chapter):
    chapter.says("one input 20% too high", "1.2 * getattr(true, name)" in " ".join(chapter.prose))


def test_nothing_is_left_unchecked(chapter):
    assert chapter.unchecked(globals()) == []
