import csv
import io
import os
import subprocess
import sys

import openpyxl
import pytest

from invlib.papers import every, yang

CLEAN = "product,A,theta,td,a\nCrème,250,0.011,0.125,200\nBread,1250.5,0.1,0.5,1200\n"
COMMAND = [sys.executable, "-m", "invlib", "sweep", "yang"]


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "scenarios.csv"
    path.write_text(CLEAN, encoding="utf-8")
    return path


@pytest.fixture
def sweep(invlib, source):
    def sweep(content, *options, key="yang"):
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        return invlib("sweep", key, source, *options)

    return sweep


def rows(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


@pytest.mark.parametrize("paper", every(), ids=lambda paper: paper.key)
def test_each_paper_gives_what_solve_gives(sweep, paper):
    base = vars(paper.model.params())
    text = f"sku,{','.join(base)}\n007,{','.join(map(str, base.values()))}\nbad{',x' * len(base)}\n"
    good, bad = rows(sweep(text, key=paper.key))
    best = paper.model.solve().as_dict()
    assert list(good) == ["sku", *base, *best]
    assert good["sku"] == "007"
    assert {name: type(value)(good[name]) for name, value in best.items()} == pytest.approx(best)
    assert (bad["status"], {bad[name] for name in paper.model.results}) == ("invalid", {""})


def test_it_says_what_took_defaults_and_what_passed_through(sweep):
    done = sweep(CLEAN)
    assert done.returncode == 0
    assert done.stderr.splitlines() == [
        "defaults: c=20, c1=1, c2=5, c3=25, delta=0.1, b=4",
        "passed through: 'product'",
        "2 rows: 2 optimal",
    ]
    best = yang.solve(yang.Params(A=1250.5, theta=0.1, td=0.5, a=1200))
    assert float(rows(done)[1]["TP"]) == pytest.approx(best.TP, rel=1e-12)


def test_headings_in_capitals_draw_a_warning_about_twins(sweep):
    assert "'A' is read as A (ordering cost), not a (demand" in sweep("A,THETA\n200,0.1").stderr


def test_messy_files_give_the_same_bytes_as_the_clean_one(sweep):
    messy = "Plan\r\n\r\nproduct ;A; θ;T_d;a;\r\nCrème;250,00;1,1%;1/8;2e2\r\n;;\r\nBread;1.250,5;10 %;0,5;1.200\r\n"
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(CLEAN)):
        book.active.append([float(cell) if cell[0].isdigit() else cell for cell in row])
    book.active["C2"].number_format = "0%"
    book.save(file)
    outputs = [
        sweep(content).stdout for content in (messy.encode("utf-16"), CLEAN.encode("cp1252"), file.getvalue())
    ]
    assert outputs == [sweep(CLEAN).stdout] * 3


def test_options_settle_an_ambiguous_file(sweep):
    done = sweep("name;A\nМолоко;1.250".encode("cp1251"), "--encoding", "cp1251", "--decimal", "comma")
    assert [(row["name"], row["A"]) for row in rows(done)] == [("Молоко", "1250")]


def test_bad_rows_are_named_and_the_others_solved(sweep, monkeypatch):
    monkeypatch.setattr("invtools.sweep._PART", 2)
    done = sweep("Title\nA,θ\n250,0.1\n\n250,−0.1\nsoon,0.1\n250,\n4000,0.1\n")
    assert done.returncode == 1
    assert [row["status"] for row in rows(done)] == ["optimal", *["invalid"] * 3, "unprofitable"]
    assert [row["A"] for row in rows(done)] == ["250", "250", "soon", "250", "4000"]
    messages = [
        "row 5, column 'θ': theta (decay rate) must be a number, 0 or more; got -0.1",
        "row 6, column 'A': 'soon' is not a number",
        "row 7, column 'θ': the cell is blank",
    ]
    assert [row["message"] for row in rows(done)[1:4]] == messages
    assert done.stderr.splitlines()[-4:-1] == messages


def test_a_parameter_may_come_with_its_meaning_and_other_words_pass(sweep):
    (row,) = rows(sweep("Ordering cost (A),A last year,Units in a box,Vitamin c\n300,250,12,yes"))
    assert list(row.items())[:3] == [("A", "300"), ("A last year", "250"), ("Units in a box", "12")]


@pytest.mark.parametrize(
    ("heading", "meant"),
    [("Store A", "A"), ("theta per year", "theta"), ("decay_rate", "theta"), ("?", "theta")],
)
def test_numbers_that_may_be_a_parameter_pass_with_a_warning(sweep, heading, meant):
    done = sweep(f"c,delta,{heading}\n20,0.1,12")
    assert (done.returncode, rows(done)[0][heading]) == (0, "12")
    (warning,) = [line for line in done.stderr.splitlines() if line.startswith("WARNING")]
    assert repr(heading) in warning and f" {meant}" in warning


def test_a_space_that_may_divide_thousands_in_copied_text_gets_a_warning(sweep):
    done = sweep("product A theta\nFigs 950 0.1\nKale 1 300 0.2")
    assert "if `1 300` in line 3 is one number" in done.stderr


def test_solve_many_passes_such_a_column_with_a_warning_too():
    with pytest.warns(UserWarning, match="'Store A' is only passed through"):
        solved = yang.solve_many({"Store A": [12], "c": [20]})
    assert (solved["Store A"][0], solved.TP[0]) == (12, pytest.approx(yang.solve().TP))


@pytest.mark.parametrize("heading", ["tags", "size (cm", "<5kg", "Ordering cost (A)"])
def test_no_cell_that_passes_through_changes_the_format(sweep, heading):
    for cell in ["a|b|c", "a;b;c", "<td>x</td>", "a & b \\\\", "x\n---\ny"]:
        quoted = f'"{cell}"' if "\n" in cell else cell
        (row,) = rows(sweep(f"A,{heading}\n300,{quoted}\n"))
        assert (row["A"], row[heading]) == ("300", cell)


def test_a_cell_that_spells_parameters_is_not_taken_for_the_headings(sweep):
    done = sweep("product,stock,note\nfigs,3,a|b|c\nkale,4,x\n")
    assert (done.returncode, "no column is a parameter" in done.stderr) == (2, True)


def test_a_bad_first_row_or_repeated_headings_spoil_no_other_row(sweep):
    done = sweep("product,A\nb,soon\nfigs,250\nproduct,A\nkale,300\n")
    assert [row["status"] for row in rows(done)] == ["invalid", "optimal"] * 2


def test_only_numbers_that_are_used_show_the_decimal_mark(sweep):
    assert "--decimal" in rows(sweep("code;A\n1.1;1.250"))[0]["message"]
    assert rows(sweep("theta;A\n0,1;1.250"))[0]["A"] == "1250"


def test_standard_input_gives_what_the_file_gives(sweep, invlib, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    assert invlib("sweep", "yang", "-").stdout == sweep(CLEAN).stdout


def test_an_unprofitable_row_is_an_answer(sweep):
    assert sweep("A\n4000").returncode == 0


def test_nothing_becomes_a_formula(sweep):
    done = sweep('=name,A\n=1+1,250\n"\t@SUM(A1)",250\n-2+3,250\n-5,=B2\n')
    assert [row["'=name"] for row in rows(done)] == ["'=1+1", "'@SUM(A1)", "'-2+3", "-5"]
    assert rows(done)[3]["A"] == "'=B2"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A,thetta\n1,1", "did you mean 'theta'"),
        ("c,theta\n,(%)\n20,8", "did you mean 'theta'"),
        (
            "name,A,theta\nfigs,300,0.1\n\nname,c,delta\nkale,30,0.2",
            "row 4 holds the headings of a second table",
        ),
        (
            "name,A,weight\nfigs,300,2\nname,A,theta\nkale,250,0.2",
            "row 3 holds the headings of a second table",
        ),
        ("A,\uf071\n300,0.3", "has lost its letter; if that is delta or theta"),
        ("theta,θ\n1,1", "both mean theta"),
        ("A,TP\n1,1", "name of a result"),
        ("name,price\nmilk,1", "no column is a parameter"),
        ("", "is empty"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_the_output(sweep, tmp_path, text, cause):
    out = tmp_path / "out.csv"
    out.write_text("old")
    done = sweep(text, "-o", out)
    assert (done.returncode, done.stdout, done.stderr.count("\n"), out.read_text()) == (2, "", 1, "old")
    assert cause in done.stderr


def test_a_missing_file_is_named(invlib, tmp_path):
    done = invlib("sweep", "yang", tmp_path / "absent.csv")
    assert done.returncode == 2
    assert f"cannot read {tmp_path / 'absent.csv'}: " in done.stderr


def test_the_output_file_holds_what_would_be_printed(sweep, tmp_path):
    assert sweep(CLEAN, "-o", tmp_path / "out.csv").stdout == ""
    assert (tmp_path / "out.csv").read_bytes() == sweep(CLEAN).stdout.encode()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "scenarios.csv"]


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_input_is_never_overwritten(invlib, source, link):
    if link is os.symlink and os.name == "nt":
        pytest.skip("Windows lets only some users make symbolic links")
    out = source.with_name("link.csv") if link else source
    if link:
        link(source, out)
    done = invlib("sweep", "yang", source, "-o", out)
    assert (done.returncode, source.read_text(encoding="utf-8")) == (2, CLEAN)
    assert "overwrite the input" in done.stderr


@pytest.mark.parametrize(
    ("out", "cause"), [("", "is a folder"), ("absent/out.csv", "No such file"), ("out.xlsx", "output is CSV")]
)
def test_a_bad_output_path_is_refused_before_any_work(sweep, tmp_path, out, cause):
    done = sweep(CLEAN, "-o", tmp_path / out)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr


def test_a_long_run_shows_progress(sweep, monkeypatch):
    monkeypatch.setattr("invtools.sweep._PART", 1)
    monkeypatch.setattr("invtools.sweep._PAUSE", 0)
    assert {"read 2 rows", "solved 1 of 2 rows"} <= set(sweep(CLEAN).stderr.splitlines())


def test_the_output_is_utf8_in_any_locale(source):
    done = subprocess.run(
        [*COMMAND, source], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert done.stdout.splitlines()[1].startswith("Crème,".encode())


def test_a_closed_pipe_is_no_error(source):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, source], stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (0, "2 rows: 2 optimal")
