"""The counts in the README and in the method are those of the result files."""

import pytest

from invlib._replication.results import Results
from invlib.audit.verdict import ACCOUNTS, closeness, is_result
from tests.folders import RELEASED_KEYS, ROOT

RESULTS = Results.read(ROOT / "results")
README, METHOD = ((ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/method.md"))
each_paper = pytest.mark.parametrize("key", RELEASED_KEYS)


@each_paper
def test_the_readme_gives_the_charts_counts(key):
    numbers, _, _, verdicts = RESULTS.only(key)
    counts, answer = closeness(numbers), verdicts.reproduces.item()
    cell = f"**{answer.capitalize()}.** {counts['agree'] or 'None'} of {sum(counts.values())} agree"
    if near := counts["within 1%"]:
        cell += f", and {near}{' more' if counts['agree'] else ''} {'is' if near == 1 else 'are'} within 1%"
    assert f"(notebooks/{key}.ipynb) | {cell}. |" in README


def test_the_readme_gives_the_sizes_of_the_largest_errors():
    verdicts, pervin = RESULTS.verdicts.set_index("paper"), RESULTS.only("pervin").numbers
    assert "about a quarter of the profit" in README
    assert float(verdicts.typical_loss["manavizadeh"]) == pytest.approx(25, abs=2)
    impossible = pervin[pervin.account == "ruled_out"].groupby(["source", "row"])
    assert f"none of its {len(impossible)} printed solutions" in README


@each_paper
def test_the_method_accounts_for_every_number(key):
    score = RESULTS.only(key).score()
    counts = " | ".join(str(score[name]) for name in ["numbers", "agree", *ACCOUNTS, "untestable"])
    assert f"| {key.capitalize()} | {counts} |" in METHOD


def test_what_the_method_says_of_manavizadehs_agreeing_numbers():
    agreeing = RESULTS.only("manavizadeh").numbers.query("verdict in ['match', 'last_digit']")
    assert f"Manavizadeh's {len(agreeing)} are case labels and percentage changes" in METHOD
    assert not agreeing.quantity.map(is_result).any()
    assert (agreeing.printed.astype(float) == 0).mean() > 0.5
