import datetime
import gzip
import io
import os
import zipfile
from types import SimpleNamespace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invlib import InputError
from invlib._core.names import refuse_near_miss, resolve
from invlib.papers import every, yang
from invtools.tables import grid, read_table, whole_file
from invtools.tables.read import read_grid
from invtools.tables.read.workbook import as_printed

CLEAN = "product,A,theta\nCrème,250,0.080\nBread,1250.5,0.1\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


def numbers(table, heading):
    return [table.number(row, heading) for row in range(len(table))]


def workbook(formats=(), merged=(), **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.sheet_state = "hidden" if title == "hidden" else "visible"
        for row in rows:
            page.append(row)
        for cell, number_format in formats:
            page[cell].number_format = number_format
        for cells in merged:
            page.merge_cells(cells)
    book.save(file)
    return file.getvalue()


def edited(data, old, new):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
MESSY = {encoding: CLEAN.encode(encoding) for encoding in ENCODINGS} | {
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": "product;A;theta\nCrème;250;0,080\nBread;1.250,5;0,1",
    "quoted decimal commas": 'product,A,theta\nCrème,250,"0,080"\nBread,"1\u202f250,5","0,1"',
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Prices; spring, 2024\nExported,2024-01-01\nRows,2\n\n" + CLEAN,
    "group names": ",Costs,Decay\n" + CLEAN,
    "empty rows and columns": ",,,,\n,product,,A,theta,\n  \n,Crème,,250,0.080,\n,,\n,Bread,,1250.5,0.1,,,\n",
    "spaces": ' product , A\xa0,\u200btheta\n "Cre\u0300me" , 250 ,0.080\xa0\nBread\0, "1,250.5",0.1',
    "code fence": f"```csv\n{CLEAN}```\n",
    "workbook": workbook(
        [("D4", "0.000")],
        notes=[["About"], ["Made in spring"]],
        hidden=[["A"], [1]],
        data=[
            ["Title"],
            [],
            [None, "product", "A", "theta"],
            [None, " Crème", 250, 0.08],
            [],
            [None, "Bread", "1250,5", 0.1],
        ],
    ),
}


@pytest.mark.parametrize("kind", MESSY)
def test_messy_files_read_like_the_clean_one(read, kind):
    table = read(MESSY[kind])
    assert table.headings == ["product", "A", "theta"]
    assert table.text("product") == ["Crème", "Bread"]
    assert (numbers(table, "A"), numbers(table, "theta")) == (["250", "1250.5"], ["0.080", "0.1"])


def test_rows_are_numbered_as_in_the_file_and_titles_are_reported(read):
    table = read('Title\n\nname,A\n"two\nlines",1\n\nlast,2\n')
    assert (table.lines, table.text("name")) == ([4, 7], ["two\nlines", "last"])
    assert table.notes == ["the headings are in row 3; what is above them is left out"]
    assert read(MESSY["workbook"]).lines == [4, 6]


def test_known_headings_outrank_a_wider_title(read):
    table = read("Decay, spring, north\ntheta\n0,08\n0,1\n", known=lambda text: text == "theta")
    assert numbers(table, "theta") == ["0.08", "0.1"]


def test_data_that_looks_like_names_is_not_taken_for_headings(read):
    table = read("grade,class,A\nb,c,250\n", known=lambda text: resolve(text, yang.MODEL.parameters))
    assert table.headings == ["grade", "class", "A"]


def test_ragged_rows(read):
    table = read(",A,theta\nx,250\ny,250,0,08\nTotal,500,0.1\n")
    assert table.headings == ["column 1", "A", "theta"]
    assert table.values("theta")[1] == {
        0: "row 2, column 'theta': the cell is blank",
        1: "row 3 has more cells than there are headings, ending in '08'; add a heading, "
        "or put quotation marks around a cell that holds ','",
        2: "row 4 holds totals; remove it, or rename 'Total'",
    }


@pytest.mark.parametrize(
    ("cell", "number", "value"),
    [
        ("−0,50", "-0.50", -0.5),
        ("+ 5", "5", 5),
        (".5", "0.5", 0.5),
        ("1 / 8", "1/8", 0.125),
        ("1,1 %", "1.1%", 0.011),
        ("1,2E-03", "1.2E-03", 0.0012),
        ("1.20 × 10⁻³", "1.20e-3", 0.0012),
        ("1,234,567", "1234567", 1234567),
        ("1,23,456.70", "123456.70", 123456.7),
        ("1'234.5", "1234.5", 1234.5),
        ("$250", "250", 250),
        ("-1 1/2", "-3/2", -1.5),
        ("２５０", "250", 250),
    ],
)
def test_numbers_keep_their_printed_digits(read, cell, number, value):
    table = read(f"x\ty\n{cell}\t1\n")
    assert (table.number(0, "x"), table.values("x")[0][0]) == (number, value)


@pytest.mark.parametrize(
    "cell", ["10²", "1½", "1 2", "1,2,3", "1_000", "nan", "inf", "1/0", "-", ".", "5 kg"]
)
def test_other_cells_are_not_numbers(read, cell):
    faults = read(f"x\ty\n{cell}\t1\n").values("x")[1]
    assert faults[0].startswith(f"row 2, column 'x': {cell!r} is not a number")


@pytest.mark.parametrize(
    ("text", "options", "value"),
    [
        ("x,y\n1.234,1", {}, 1.234),
        ("x;y\n1.234;0,5", {}, 1234),
        ("x;y\n1,234;0,5", {}, 1.234),
        ("x;y\n1,234;0.5", {}, 1234),
        ("x;y\n1.234;0,5\n2.5;1", {}, 1.234),
        ("x;y\n1.234;1", {"decimal": "comma"}, 1234),
        ("x;y\n1.234;1", {"decimal": "point"}, 1.234),
    ],
)
def test_the_file_or_the_user_settles_the_decimal_mark(read, text, options, value):
    assert read(text, **options).values("x")[0][0] == value


@pytest.mark.parametrize(
    "text",
    ["x;y\n1.234;1", "x\ty\n1,234\t1", 'x,y\n"1,234",1', 'x,y\n1.234,"1,5"', "x;y\n1,234;1\n0.5;1\n0,5;1"],
)
def test_an_unsettled_decimal_mark_is_not_guessed(read, text):
    assert "--decimal" in read(text).values("x")[1][0]


@pytest.mark.parametrize("name", ["Crème brûlée", "Größe", "jäätelö", "maçã", "Bœuf à l’ail", "5 €", "CAFÉ"])
def test_western_names_need_no_option(read, name):
    assert read(f"name,A\n{name},1".encode("cp1252")).text("name") == [name]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Молоко", "cp1251"),
        ("θ", "cp1253"),
        ("Masło", "cp1250"),
        ("牛奶", "gbk"),
        ("ミルク", "cp932"),
        ("Crème", "cp850"),
    ],
)
def test_other_code_pages_must_be_named(read, name, encoding):
    data = f"name,A\n{name},1".encode(encoding)
    with pytest.raises(InputError, match=r"line 2 .* --encoding"):
        read(data)
    assert read(data, encoding=encoding).text("name") == [name]


@pytest.mark.parametrize(
    ("value", "number_format", "printed"),
    [
        (36, "0.00", "36.00"),
        (2.675, "0.00", "2.68"),
        (-1234.56, '_("$"* #,##0.0_);[Red]\\(#,##0.0\\);"-"', "-1234.6"),
        (1234.56, "#,##0.00\\ [$€-407]", "1234.56"),
        (0.08, "0.0%", "8.0%"),
        (8.04, '0.0"%"', "8.0%"),
        (0.0012345, "0.00E+00", "1.23e-3"),
        (0.1 + 0.2, "General", "0.3"),
        (0.125, "# ?/?", "0.125"),
        (123, "00000", "00123"),
    ],
)
def test_number_formats_fix_the_precision(value, number_format, printed):
    assert as_printed(value, number_format) == printed


def test_a_workbook_has_printed_and_stored_numbers(read):
    table = read(workbook([("A2", "0.0"), ("A3", "0%")], data=[["x"], [1.234], [0.0825], [1.125]]))
    assert numbers(table, "x") == ["1.2", "8%", "1.125"]
    assert table.number(0, "x", stored=True) == "1.234"
    assert table.values("x")[0].tolist() == [1.234, 0.0825, 1.125]


@pytest.mark.parametrize(
    "content",
    ["td,A\n12-Jan,1", "td;A\n01. Dez;1", workbook(data=[["td", "A"], [datetime.datetime(2024, 1, 12), 1]])],
    ids=["english", "german", "workbook"],
)
def test_a_fraction_that_became_a_date_is_named(read, content):
    with pytest.raises(InputError, match=r"row 2, column 'td': .* is a date.* =1/12"):
        read(content).number(0, "td")


def test_formulas_need_a_saved_value(read):
    data = workbook(data=[["td"], [0], ["=1/8"]])
    for uncalculated in (data, edited(data, b"<v />", b"<v>0</v>")):
        values, faults = read(uncalculated).values("td")
        assert values[0] == 0
        assert "'=1/8' is a formula with no saved value" in faults[1]
    assert numbers(read(edited(data, b"<v />", b"<v>0.125</v>")), "td") == ["0", "0.125"]


@pytest.mark.parametrize("flag", [b'"true"', b"'1'"])
def test_a_zero_is_no_saved_value_however_the_workbook_asks_to_be_calculated(read, flag):
    data = edited(workbook(data=[["td"], ["=1/8"]]), b"<v />", b"<v>0</v>")
    assert "no saved value" in read(edited(data, b'OnLoad="1"', b"OnLoad=" + flag)).values("td")[1][0]
    assert numbers(read(edited(data, b' fullCalcOnLoad="1"', b"")), "td") == ["0"]


def test_a_workbook_may_name_its_parts_freely_and_lack_a_style(read):
    data = edited(workbook(data=[["A"], [250]]), b"xl/workbook.xml", b"xl/book1.xml")
    data, file = edited(data, b'r="A2"', b'r="A2" s="9"'), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(name.replace("workbook.xml", "book1.xml"), source.read(name))
    assert numbers(read(file.getvalue()), "A") == ["250"]


@pytest.mark.parametrize(
    ("value", "number_format", "shown", "number"),
    [
        (8, '0"%"', "8%", 0.08),
        (8.25, r"0\ \%", "8.25%", 0.0825),
        (8, 'General" %"', "8%", 0.08),
        (8, "0_%", "8", 8),
        (123456, "000-000", "123-456", 123456),
        (42, '"SKU-"0000', "SKU-0042", 42),
        (5551234, r"[<=9999999]###\-####;\(###\)\ ###\-####", "555-1234", 5551234),
        (2125551234, r"[<=9999999]###\-####;\(###\)\ ###\-####", "(212) 555-1234", 2125551234),
        (30, '0" days"', "30 days", 30),
        (250, '"$"#,##0', "250", 250),
    ],
)
def test_text_in_a_number_format(read, value, number_format, shown, number):
    table = read(workbook([("A2", number_format)], data=[["x"], [value]]))
    assert (table.text("x"), table.values("x")[0][0]) == ([shown], number)


@pytest.mark.parametrize(
    ("others", "value"), [([200, 350], 1200), ([0.5, 2], 1.2), ([40], None), ([1, 900], None), ([], None)]
)
def test_text_in_a_workbook_is_read_at_the_size_of_the_true_numbers_beside_it(read, others, value):
    values, faults = read(workbook(data=[["x"], ["1,200"], *zip(others)])).values("x")
    assert values[0] == value if value else "--decimal" in faults[0]


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("product,theta,Costs,\n,,A,c\n", ["product", "theta", "A", "c"]),
        ("product,Costs,,theta\n,A,c,\n", ["product", "A", "c", "theta"]),
        ("Plan\n,Rates,Costs,\nproduct,theta,A,c\n", ["product", "theta", "A", "c"]),
        ("product,A,c,theta\n,,,(%)\n", ["product", "A", "c", "theta (%)"]),
        ("product,A,c,theta\n-,($),-,per year\n", ["product", "A", "c", "theta"]),
        ("Plan,b\nproduct,A,c,theta\n", ["product", "A", "c", "theta"]),
        ("Net,A,c,Shelf\nweight,,,theta\n", ["Net weight", "A", "c", "theta"]),
    ],
)
def test_headings_over_two_rows_are_joined(read, text, headings):
    table = read(text + "1,2,3,4\n", known=lambda text: resolve(text, yang.MODEL.parameters))
    assert (table.headings, len(table)) == (headings, 1)


def test_a_merged_cell_counts_for_every_row_and_column_of_numbers_that_it_covers(read):
    rows = [["Plan"], ["name", "A", "c"], ["figs", 300, 20], [None, None, 21], ["kale", 25]]
    table = read(workbook(merged=["A1:C1", "A3:A4", "B3:B4", "B5:C5"], data=rows))
    assert {heading: table.text(heading) for heading in table.headings} == {
        "name": ["figs", "figs", "kale"],
        "A": ["300", "300", "25"],
        "c": ["20", "21", "25"],
    }


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("name      A    c\nfigs    950   20\nkale  1 300   21\n", ["950", "1300"]),
        ("name   A        c\nfigs   950      20\nkale   12 300   21\n", ["950", "12300"]),
        ("name  n   A    c\nfigs  1 950   20\nkale  4 300   21\n", ["950", "300"]),
        ("    A    c\n1 950   20\n2 300   21\n", ["950", "300"]),
    ],
)
def test_a_space_in_aligned_text_divides_thousands_or_columns(read, text, values):
    assert numbers(read(text, known={"A", "c"}.__contains__), "A") == values


def test_a_page_may_declare_its_encoding(read):
    page = '<meta charset="windows-1253"><table><tr><td>θ</td></tr><tr><td>0.1</td></tr></table>'
    assert read(page.encode("cp1253")).headings == ["θ"]


def test_markup_in_a_cell_does_not_make_a_csv_file_a_page(read):
    assert read('name,A\n"<table><tr><td>milk</td></tr></table>",250\n').headings == ["name", "A"]


def test_an_endless_input_is_refused_at_the_limit(monkeypatch):
    chunks = []
    pipe = SimpleNamespace(read=lambda size: chunks.append(size) or b"1," * (size // 2))
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=pipe))
    with pytest.raises(InputError, match=" bytes of printed text;"):
        read_grid("-", bool, None, None, printed=True)
    assert sum(chunks[:-1]) <= grid.LIMITS["bytes of printed text"]


def test_a_workbook_past_a_limit_is_refused_unparsed(read, monkeypatch):
    monkeypatch.setitem(grid.LIMITS, "rows", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read(edited(workbook(data=[["A"], [1], [2], [3]]), b"<sheetData>", b"<sheetData><broken"))


TWO_SHEETS = workbook(spring=[["A"], [1]], autumn=[["A"], [2]])


def test_a_sheet_can_be_chosen(read):
    assert read(TWO_SHEETS, sheet="autumn").text("A") == ["2"]


REFUSED = {
    "is empty": (" \n,,\n", {}),
    "no rows under": ("A,theta\n", {}),
    "no row of headings": ("250,0.08\n300,0.1\n", {}),
    "'A' appears twice": ("A,A \n1,2\n", {}),
    "line 2 opens a quotation": ('name,A\n"milk,1\n"bread, rye",2\n', {}),
    "line 3 opens a quotation": ('name,A\nmilk,1\nbread,"2', {}),
    "line 3 is not UTF-8": ("name,A\nCrème,1\n".encode() + b"Cr\xe8me,2", {}),
    "not valid utf-16": (CLEAN.encode("utf-16")[:-1], {}),
    "unknown encoding 'hex'": (CLEAN, {"encoding": "hex"}),
    "unknown decimal mark": (CLEAN, {"decimal": "dot"}),
    "has no sheets": (CLEAN, {"sheet": "spring"}),
    "several tables: spring, autumn; choose one with --sheet": (TWO_SHEETS, {}),
    "did you mean 'autumn'": (TWO_SHEETS, {"sheet": "autum"}),
    "Strict Open XML; save it again": (
        edited(
            TWO_SHEETS, b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
        ),
        {},
    ),
    "it is damaged": (TWO_SHEETS[:-100], {}),
    "old xls": (b"\xd0\xcf\x11\xe0\xa1\xb1", {}),
    "compressed": (gzip.compress(CLEAN.encode()), {}),
    "not text": (bytes(range(256)), {}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_gets_its_cause(read, cause):
    content, options = REFUSED[cause]
    with pytest.raises(InputError, match=cause):
        read(content, **options)


@pytest.mark.parametrize("what", ["bytes", "rows", "columns", "cells"])
@pytest.mark.parametrize("kind", ["utf-8", "workbook"])
def test_limits(read, monkeypatch, what, kind):
    monkeypatch.setitem(grid.LIMITS, what, 1)
    with pytest.raises(InputError, match=f"limit of 1 {what};"):
        read(MESSY[kind])


def test_a_zip_bomb_is_refused(read):
    with pytest.raises(InputError, match="100 times its size when unpacked"):
        read(edited(workbook(data=[["A"], [1]]), b"<sheetData>", b"<sheetData>" + b" " * 21_000_000))


@given(st.text('Ax019.,;\t\n\r"%/-e \0è', max_size=40), st.sampled_from(["utf-8", "utf-16-le", "cp1252"]))
def test_any_text_gives_a_table_or_a_message(tmp_path_factory, text, encoding):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(("A,x\n" + text).encode(encoding))
    try:
        table = read_table(path)
    except InputError as error:
        assert str(path) in str(error)
    else:
        values, faults = table.values(table.headings[0])
        assert [row for row, value in enumerate(values) if value != value] == list(faults)


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), whole_file(path) as file:
        file.write("new")
        raise KeyboardInterrupt
    assert [(found.name, found.read_text()) for found in tmp_path.iterdir()] == [("out.csv", "old")]


@pytest.mark.skipif(os.name == "nt", reason="needs links and Unix permissions")
def test_writing_follows_a_link_and_keeps_permissions(tmp_path):
    path, link = tmp_path / "out.csv", tmp_path / "link.csv"
    path.touch(0o600)
    link.symlink_to(path)
    with whole_file(link) as file:
        file.write("è\n")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (True, b"\xc3\xa8\n", 0o600)


@pytest.mark.parametrize(
    ("name", "headings"),
    [
        ("theta", ["θ", "ϑ", "𝜃", "Θ", "THETA", r"$\theta$", r"\vartheta"]),
        ("c1", ["c_1", "c₁", "C1", "$c_{1}$"]),
        ("td", ["t_d", r"t_{\mathrm{d}}"]),
        ("p", ["p*", "p∗", r"$p^{\ast}$", "P"]),
        ("A", ["A", "$A$"]),
        ("a", ["a"]),
        (None, ["thetta", "price", "", "TP (%)"]),
    ],
)
def test_headings_resolve(name, headings):
    assert {resolve(heading, yang.MODEL.parameters | yang.MODEL.results) for heading in headings} == {name}


def test_case_is_ignored_only_where_one_name_fits():
    assert [resolve(heading, ["Ic", "ic"]) for heading in ("ic", "I_c", "IC")] == ["ic", "Ic", None]


@pytest.mark.parametrize("paper", every(), ids=lambda paper: paper.key)
def test_every_symbol_resolves_and_everyday_words_pass(paper):
    parameters = paper.model.parameters
    for name, quantity in (parameters | paper.model.results).items():
        assert resolve(f"${quantity.symbol}$", parameters | paper.model.results) == name
    for word in [
        "product",
        "sku",
        "id",
        "name",
        "date",
        "data",
        "note",
        "qty",
        "cost",
        "price",
        "category",
        "#",
    ]:
        for heading in (word, word.title(), word.upper()):
            assert resolve(heading, parameters) is None
            refuse_near_miss(heading, parameters)


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("thetta", "theta"),
        ("detla", "delta"),
        ("theta (%)", "theta"),
        ("θ", "theta"),
        ("cl", "c1"),
        ("tdd", "td"),
        ("с", "c"),
    ],
)
def test_near_misses_are_refused(heading, meant):
    with pytest.raises(InputError, match=f"did you mean '{meant}'"):
        refuse_near_miss(heading, yang.MODEL.parameters)
