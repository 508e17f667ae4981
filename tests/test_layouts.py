"""Tables as journals print them. All are of one lot-size model, so a misread table cannot match it."""

import io
import re
import sys
from math import sqrt
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invlib import InputError, check
from invlib.audit.printed import verdict
from invtools.check import models
from invtools.check.layouts import read, understood
from invtools.tables import grid


def solve(A, h, D, **others):
    return {"Q": sqrt(2 * A * D / h), "TC": sqrt(2 * A * D * h)}


EOQ = SimpleNamespace(PARAMS={"A": 120, "h": 1.5, "D": 900}, solve=solve)
SAMPLES = Path(__file__).with_name("printed_tables.txt").read_text(encoding="utf-8")
TABLES = {
    name: (int(count), text)
    for name, count, text in re.findall(r"^#### ([^\n]+): (\d+)\n(.*?)(?=^####|\Z)", SAMPLES, re.M | re.S)
}


@pytest.fixture
def write(tmp_path):
    def written(content):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return written


def layout_of(table, model=EOQ, objective="TC", **options):
    reference = model and models.load(model)
    if reference:
        reference.rebase({})
    return read(table, reference, [], [], objective, **options)[1]


def assert_read(table, count, **options):
    """With the model, so many numbers are read and each is right. Without it, the same numbers are."""
    layout = layout_of(table, **options)
    scenarios = layout.scenarios(EOQ.PARAMS, EOQ.PARAMS)
    numbers = []
    for row, printed in layout.printed.to_dict("index").items():
        for column, text in printed.items():
            name = layout.relative.get(column, column)
            value = solve(**scenarios.loc[row])[name]
            if column in layout.relative:
                value = 100 * (value / solve(**EOQ.PARAMS)[name] - 1)
            if text:
                assert verdict(text, value) == "match", (row, column)
                numbers.append(text)
    assert len(numbers) == count
    alone = layout_of(table, None, **options)
    if "scenario" in alone.labels:  # nothing then tells a row of inputs from a row of results
        alone.printed = alone.printed.drop(columns=list(EOQ.PARAMS), errors="ignore")
    assert sorted(filter(None, alone.printed.to_numpy().ravel())) == sorted(numbers)


@pytest.mark.parametrize(("count", "text"), TABLES.values(), ids=TABLES)
def test_a_printed_table_is_read(write, count, text):
    assert_read(write(text), count)


@pytest.mark.parametrize(
    "name", ["dashes under a base row", "changes across", "groups in words", "across, in words"]
)
def test_what_is_shown_of_a_table_reads_the_same(write, name):
    count, text = TABLES[name]
    assert_read(write(understood(write(text), None, [], [], "TC")[0]), count)


def test_a_workbook_with_merged_headings_keeps_its_printed_digits(write):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["Result", "A", None],
        [None, 96, 144],
        ["Q", 339.4113, 415.6922],
        ["TC", 509.1169, 623.5383],
    ):
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    book.active["B3"].number_format = '0.0 "kg"'
    book.save(file)
    assert layout_of(write(file.getvalue())).printed.Q.tolist() == ["339.4", "415.6922"]
    assert_read(write(file.getvalue()), 4)


def test_a_frame_may_have_headings_on_two_levels_or_its_results_down():
    columns = pd.MultiIndex.from_product([["h=1.2", "h=1.8"], ["Q", "TC"]])
    rows = [["379.47", "455.37", "309.84", "557.71"], ["464.76", "557.71", "379.47", "683.05"]]
    assert_read(pd.DataFrame(rows, pd.Index([96, 144], name="A"), columns), 8)
    assert_read(pd.DataFrame({"A=96": [339.41, 509.12], "A=144": [415.69, 623.54]}, ["Q", "TC"]), 4)


@pytest.mark.parametrize("name", ["lambda", "lam", "lambda_", "lmbda"])
@pytest.mark.parametrize("heading", ["λ", "lambda", r"$\lambda$"])
def test_lambda_is_a_name_however_a_program_spells_it(write, name, heading):
    model = SimpleNamespace(PARAMS={name: 1}, solve=lambda **values: {"TC": 2 * values[name]})
    assert layout_of(write(f"{heading},TC\n2,4\n3,6"), model).inputs.to_dict("list") == {name: ["2", "3"]}


def test_a_group_gives_its_name_to_words_and_either_part_names_the_column(write):
    table = write("M,Profit,\n,Retailer,System\n10,57,96\n15,58,97\n")
    assert list(layout_of(table, None, "System").printed) == ["Profit Retailer", "Profit System"]
    assert not check(table, maximise="System").flagged
    with pytest.raises(InputError, match="could be 'Profit Retailer' or 'Profit System'"):
        check(table, maximise="Profit")


def test_groups_stay_columns_if_the_model_has_a_result_for_each(write):
    model = SimpleNamespace(PARAMS={"A": 1}, solve=lambda A: {"TC1": A, "TC2": 2 * A})
    printed = layout_of(write("A,Case 1,Case 2\n,TC,TC\n1,1.0,2.0\n2,2.0,4.0"), model, None).printed
    assert printed.to_dict("list") == {"TC1": ["1.0", "2.0"], "TC2": ["2.0", "4.0"]}


def test_scenarios_in_words_are_read_and_the_user_is_told_what_they_lack(write):
    table = write("Parameters,No credit,With credit\nQ,339.41,415.69\nT,0.38,0.46\nTC,5091.2,6235.4\n")
    assert understood(table, None, [], [], None)[0].startswith("scenario,Q,T,TC\nNo credit,339.41,0.38,")
    assert "no trend to test" in layout_of(table, None).notes[-1]
    with pytest.raises(InputError, match=r"named only in words\. Add the value of each parameter"):
        layout_of(table)


TWO = {"96": "339.41", "144": "415.69"}
PAGES = {
    "html": "<p>Table {}. Costs</p><table><tr><td>A<td>Q<tr><td>{}<td>{}</table>",
    "markdown": "Table {}: Costs\n\n|A|Q|\n|-|-|\n|{}|{}|\n\n",
    "latex": "% {}\n\\begin{{tabular}}{{ll}}A & Q\\\\ {} & {}\\end{{tabular}}\n",
    "pasted": "Table {} Costs\nA Q\n{} {}\n",
}


@pytest.mark.parametrize("kind", PAGES)
def test_one_of_several_tables_is_chosen_by_its_number(write, kind):
    first = 1 if kind == "latex" else 7  # LaTeX numbers its tables only when it is run
    page = write("".join(PAGES[kind].format(at, *row) for at, row in enumerate(TWO.items(), first)))
    with pytest.raises(InputError, match=f"several tables: .able {first}, .able {first + 1}; choose one"):
        layout_of(page)
    assert layout_of(page, sheet=str(first + 1)).printed.Q.tolist() == ["415.69"]
    with pytest.raises(InputError, match="unknown table '3'"):
        layout_of(page, sheet="3")


def test_a_count_before_a_quantity_is_no_group_of_thousands(write):
    text = "Parameter Value n q TC\nA 96 2 339.41 509.12\n144 3 415.69 623.54\n"
    assert layout_of(write(text), None).printed.to_numpy().tolist()[0] == ["2", "339.41", "509.12"]


AMBIGUOUS = {
    "line 3 has 3 cells where others have 4": "h A Q TC\n1.2 96 379.47 455.37\n1.8 96 309.84\n",
    "line 3 has 2 cells where others have 3": "Low High\nQ 339.41 415.69\nTC 623.54\n",
    "line 4 has 3 cells": "A h Q TC\n96 1.5 339.41 509.12\n120 1.2 424.26 509.12\n144 464.76 557.71\n",
    "line 3 has `4 15.69` where one": "A Q TC\n96 339.41 509.12\n144 4 15.69 623.54\n",
    "line 4 has `5 09.12` where one": "Parameter Value Q TC\nA 96 339.41 509.12\n144 415.69 623.54\n"
    "h 2 424.26 5 09.12\n3 346.41 623.54\n",
    "line 3 has `0 .38` where one": "A T TC\n96 0.41 509.12\n120 0 .38 569.21\n144 0.35 623.54\n",
    "headings in line 1 cannot be matched to the 3": "A x y z\n96 339.41 509.12\n144 415.69 623.54\n",
    "each line holds one cell": "A\nQ\nTC\n96\n339.41\n509.12\n",
    "row 3 has 2 cells where others have 3": "A,Q,TC\n500.0,600.0,700.0\n610.0,690.0\n",
    "144 is no parameter's name": "parameter,value,TC\nA,96,509.12\n144,623.54,\n",
    "belong to no parameter": "Result,96,144\nQ,339.41,415.69\nTC,509.12,623.54\n",
    "do not say which result": "h\\A,96,144\n1.2,455.37,557.71\n1.8,557.71,683.05\n",
    "'Q' appears twice": "A,Q,TC,Q,TC\n96,379.47,455.37,309.84,557.71\n",
    "row 2, column 'value': 'n/a' does not say": "parameter,value,TC\nA,n/a,509.12\nA,144,623.54\n",
    "row 3, column 'h': 'NaN' does not say": "A,h,TC\n96,1.5,509.12\n144,NaN,623.54\n",
    "row 2, column 'h': '1.2 days' is not": "h,TC\n1.2 days,509.12\n1.8 months,623.54\n",
    "row 3, column 'TC': '5O9' is not": "A,96,144,60\nQ,339.41,415.69,268.33\nTC,5O9,623.54,402.49\n",
    "row 3 has more cells": "A,TC\n96,509.12\n144,623,54\n",
    "line 3 has more cells": "|A|TC|\n|-|-|\n|96|339.41|509.12|\n",
    "row 4 holds totals": "product,A,TC\nmilk,96,509.12\ntea,144,623.54\nTotal,240,1132.66\n",
    "cannot be parsed": "\\begin{tabular}{ll} A & $TC \\\\ 96 & 509.12 \\end{tabular}",
    r"has no \\end": "\\begin{tabular}{ll} A & TC \\\\ 96 & 509.12",
    "limit of 1,000 columns": '<table><tr><td colspan="99999">A<td>TC</table>',
    "'\\?' in rows 2 and 4 has lost its letter": "parameter,value,TC\n?,1,5.1\n,2,5.2\n?,3,5.3\n",
    "pdftotext": "%PDF-1.7",
}


@pytest.mark.parametrize("message", AMBIGUOUS)
def test_what_is_ambiguous_gets_a_message(write, message):
    with pytest.raises(InputError, match=message):
        layout_of(write(AMBIGUOUS[message]), objective=None)


AROUND = {
    "latex": "\\begin{{tabular}}{{l>{{$}}r<{{$}}}} A & TC \\\\ 1 & {} \\\\ 2 & 5.5 \\\\ 3 & 6.5 \\end{{tabular}}",
    "html": "<table><tr><td>A<td>TC<tr><td>1<td>{}</td><tr><td>2<td>5.5<tr><td>3<td>6.5</table>",
    "markdown": "A | TC\n--|--\n1 | {}\n2 | 5.5\n3 | 6.5\n",
    "csv": 'A,TC\n1,"{}"\n2,5.5\n3,6.5\n',
}


def read_cell(path, kind, cell):
    """What is read of one cell in a table, and the notes."""
    path.write_text(AROUND[kind].format(cell), encoding="utf-8")
    layout = read(path, None, ["A"], [], "TC")[1]
    return layout.printed.TC.iloc[0], layout.notes


@pytest.mark.parametrize(
    ("kind", "cell", "number", "note"),
    [
        ("latex", r"\Xhline{2\arrayrulewidth} \scalebox{0.9}{300}\tablefootnote{2019}", "300", ""),
        ("latex", r"\href{https://example.org/a%20b?c=1&d=2}{\textminus300}", "-300", ""),
        ("latex", r"1\frac{1}{2}", "3/2", ""),
        ("latex", r"\best{300}", "300", r"ignored \best"),
        ("html", "<![hidden]><span hidden>1</span>300", "300", ""),
        ("html", '<span aria-hidden="true">−</span><![CDATA[300]]>', "-300", ""),
        ("html", "<span>3</span><span>00</span>", "300", "digits in separate tags"),
        ("markdown", "[300](https://example.org/1)[^2]", "300", "'300[^2]' as 300"),
        ("csv", "300 million", "300", "'300 million' as 300"),
        ("csv", "300↓", "300", "as a trend, and not as a minus sign"),
        ("csv", "30%↓", "-30%", "as a minus sign"),
    ],
)
def test_markup_is_understood_or_a_guess_is_noted(tmp_path, kind, cell, number, note):
    found, notes = read_cell(tmp_path / "table", kind, cell)
    assert found == number
    assert note in notes[0] if note else not notes


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        ("latex", r"\best{2}{300}"),
        ("latex", r"\makecell{300\\200}"),
        ("latex", r"0.\overline{3}"),
        ("html", "<del>200</del>300"),
        ("html", '300<a href="#note">1</a>'),
        ("html", "&shy;300"),
        ("markdown", "3" + "*[" * 1500),
        ("csv", "3" + "*" * 100 + "["),
    ],
    ids=lambda text: text[:24],
)
def test_a_cell_that_is_not_wholly_understood_is_named(tmp_path, kind, cell):
    with pytest.raises(InputError, match=r"row 2, column 'TC': .* is not a number; write one plain number"):
        read_cell(tmp_path / "table", kind, cell)


MARKUP = {  # `@` stands for what is wrapped, and `#` for another number
    "latex": r"{@} \textbf{@} \scalebox{#}{@} \foo{@} \foo{#}{@} \foo{@}{#} \foo[#]{@} \foo{#}~@ @\foo{#} @\foo#"
    r" @\footnote{#} @^{#} @_{#} \phantom{#}@ \hspace{#pt}@ \makecell{@\\#} @\quad# \sqrt{@} \href{#}{@} @\cite{#}",
    "html": "<b>@</b> <span>@</span><span>#</span> <span~hidden>#</span>@ @<sup>#</sup> @<sub>#</sub> <s>#</s>@"
    " @<br># <p>#</p>@ @<a>#</a> <x>#</x>@ <!--#-->@ <![x#]>@ <img~alt=#>@ <msqrt>@</msqrt> $@$ $\\foo{#}{@}$",
    "markdown": "**@** *@* `@` [@](#) @[^#] @*#* ~~#~~@ ![#](x)@ @<sup>#</sup> @<br># $@$ $@^{#}$ $\\foo{#}@$",
}


@settings(max_examples=60)
@given(st.data(), st.sampled_from(list(MARKUP)), st.sampled_from(["300", "-4.2", "0.75", "12"]))
def test_no_markup_turns_a_number_into_another_without_a_word(tmp_path_factory, data, kind, number):
    cell = number
    for markup in data.draw(st.lists(st.sampled_from(MARKUP[kind].split()), min_size=1, max_size=3)):
        other = data.draw(st.sampled_from(["1", "0.9", "200", "2019"]))
        cell = markup.replace("span~", "span ").replace("img~", "img ").replace("#", other).replace("@", cell)
    try:
        found, notes = read_cell(tmp_path_factory.getbasetemp() / "wrapped", kind, cell)
    except InputError as error:
        assert "row 2, column 'TC'" in str(error)
    else:
        assert found == number or notes


def test_arrows_are_signs_if_the_user_says_that_the_results_are_changes(write):
    table = write("A,TC\n96,10.56↓\n144,9.54↑\n")
    assert check(table, EOQ, percent=True).numbers.verdict.tolist() == ["match"] * 2


def test_an_objective_is_found_under_its_argument_and_star(write):
    assert not check(write("n,2,3,4\nT,1.05,1.06,1.07\nECT(n)*,271.6,278.6,285.4\n"), minimise="ECT").flagged


def test_what_is_shown_holds_no_formula(write):
    shown, _ = understood(write("=name,A,TC\n=1+1,96,-5.5\n@x,144,6.5\n"), None, [], [], "TC")
    assert shown == "'=name,A,TC\n'=1+1,96,-5.5\n'@x,144,6.5\n"


def test_the_manual_shows_what_the_command_prints(invlib, write):
    page = (Path(__file__).parents[1] / "docs" / "layouts.md").read_text(encoding="utf-8")
    table, shown = re.search(r"\$ cat table.txt\n(.*?)\$ invlib .*?\n(.*?)```", page, re.S).groups()
    done = invlib("check", write(table), "--minimise", "TC", "--show")
    assert done.stderr + done.stdout == shown


def test_standard_input_is_read_and_shown(invlib, monkeypatch):
    text = "Parameter % change TP ∗\nt d −50% 658.0\n+50% 663.8\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    shown = invlib("check", "-", "--model", "yang", "--show")
    assert (shown.returncode, shown.stdout) == (0, "parameter,% change,TP\ntd,-50,658.0\ntd,50,663.8\n")
    assert shown.stderr == "inputs: parameter, % change\nresults: TP\n"


@pytest.mark.parametrize(
    "name", ["stacked parameters", "pasted, stacked", "booktabs", "html spans", "markdown"]
)
def test_a_table_past_the_limit_is_refused(write, monkeypatch, name):
    monkeypatch.setitem(grid.LIMITS, grid.PRINTED_CELLS, 5)
    with pytest.raises(InputError, match="limit of 5 cells in a table from a paper"):
        layout_of(write(TABLES[name][1]))


@given(st.sampled_from(list(TABLES.values())), st.integers(0, 10**6), st.integers(1, 30), st.booleans())
def test_a_damaged_table_is_read_or_gets_a_message(tmp_path_factory, table, place, length, with_model):
    text, path = table[1], tmp_path_factory.getbasetemp() / "damaged"
    path.write_text(text[: place % len(text)] + text[place % len(text) + length :], encoding="utf-8")
    try:
        assert layout_of(path, EOQ if with_model else None).printed.index.is_unique
    except InputError as error:
        assert "damaged" in str(error)
