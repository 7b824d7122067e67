import sys
import zipfile

import pytest
import xlsxwriter

import popmatch as pm
from popmatch._tables.cells import workbook

LEFT = [["Name", "1st choice", "2nd choice"], ["Zoë", 1, "South"], ["Ben", 1.0]]
RIGHT = [[1, "Zoë", "Ben"], ["South", "Zoë"]]
QUOTAS = [["Project", "Capacity"], [1, 2], ["South", 1]]
MARKET = pm.Market(
    {"Zoë": ["1", "South"], "Ben": ["1"]}, pm.Side({"1": ["Zoë", "Ben"], "South": ["Zoë"]}, {"1": 2})
)
SHEETS = {"Read me": [["Fill in the sheets."]], "Students": LEFT, "Projects": RIGHT, "Quotas": QUOTAS}


def xlsx(path, sheets, more=lambda book: None):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)
        more(book)
    return path


def xls(path, sheets):
    book = pytest.importorskip("xlwt").Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    book.save(str(path))
    return path


def ods(path, sheets):
    pytest.importorskip("odf")
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": "float", "value": value}
                )
                line.addElement(cell := table.TableCell(**kind))
                cell.addElement(text.P(text=str(value)))
            sheet.addElement(line)
        sheet.addElement(empty := table.TableRow(numberrowsrepeated=1_048_000))
        empty.addElement(table.TableCell(numbercolumnsrepeated=1024))
        book.spreadsheet.addElement(sheet)
    book.save(str(path))
    return path


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_one_workbook_with_a_sheet_for_each_table(tmp_path, save):
    assert pm.read(save(tmp_path / f"book.{save.__name__}", SHEETS)) == MARKET


def test_sheets_of_those_who_must_be_placed(tmp_path):
    sheets = SHEETS | {"Must be placed": [["Name"], ["Ben"]], "Critical projects": [["South"]]}
    assert pm.read(xlsx(tmp_path / "all.xlsx", sheets)) == MARKET.with_critical(left=["Ben"], right=["South"])


def test_sheets_with_other_names_must_be_named(tmp_path):
    path = xlsx(tmp_path / "book.xlsx", {"A": LEFT, "B": RIGHT, "C": QUOTAS})
    with pytest.raises(pm.InputError, match="left_sheet="):
        pm.read(path)
    names = {"left_sheet": "A", "right_sheet": "b", "right_quotas_sheet": "C"}
    assert pm.read(path, **names) == MARKET == pm.read_tables(path, path, right_quotas=path, **names)
    with pytest.raises(pm.InputError, match="right_sheet="):
        pm.read(xlsx(tmp_path / "book.xlsx", {"Students": LEFT, "B": RIGHT}))


def test_a_million_empty_rows_and_a_saved_formula(tmp_path):
    def more(book):
        sheet = book.get_worksheet_by_name("Students")
        sheet.write_formula(1, 2, '="So"&"uth"', None, "South")
        sheet.write_blank(1_048_575, 16_383, None, book.add_format({"bold": True}))

    assert pm.read(xlsx(tmp_path / "book.xlsx", SHEETS, more)) == MARKET


def test_a_formula_without_a_usable_value_is_refused(tmp_path):
    path = xlsx(
        tmp_path / "book.xlsx",
        SHEETS,
        lambda b: b.worksheets()[1].write_formula(1, 2, "=1/0", None, "#DIV/0!"),
    )
    with pytest.raises(pm.InputError, match="cell C2: the formula gives #DIV/0!"):
        pm.read(path)
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Zoë", "North", "=B1"])
    book.save(path)
    with pytest.raises(pm.InputError, match="cell C1: the formula has no saved value"):
        pm.read(path)


def test_a_stray_cell_far_away_is_refused(tmp_path):
    path = xlsx(
        tmp_path / "book.xlsx", SHEETS, lambda book: book.worksheets()[1].write(1_048_575, 16_383, "x")
    )
    with pytest.raises(pm.InputError, match="limit of 20,000,000 cells"):
        pm.read(path)


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(10**6 + 1))
    with pytest.raises(pm.InputError, match="unpacks to more than the limit of 1 MB"):
        pm.read(tmp_path / "book.xlsx")


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_truncated_workbook_is_refused(tmp_path, save):
    path = save(tmp_path / "book", SHEETS)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(pm.InputError, match="not a workbook that can be read"):
        pm.read(path)


def test_a_merged_cell_counts_in_each_of_its_rows(tmp_path):
    rows = [["Student", "Project", "Rank"], [None, "Kiln", 2], [None, "Loom", 1], ["Ben", "Kiln", 1]]
    path = xlsx(tmp_path / "m.xlsx", {"Left": rows}, lambda b: b.worksheets()[0].merge_range("A2:A3", "Ana"))
    assert pm.read(path).left.preferences == {"Ana": ["Loom", "Kiln"], "Ben": ["Kiln"]}


def test_a_fault_in_a_sheet_that_is_not_read_stops_nothing(tmp_path):
    def hidden(book):
        sheet = book.add_worksheet("Working")
        sheet.write_formula("A1", "=1/0", None, "#DIV/0!")
        sheet.write("XFD1000000", "stray")
        sheet.hide()

    assert pm.read(xlsx(tmp_path / "m.xlsx", SHEETS, hidden)) == MARKET


def test_a_number_with_three_decimals_has_no_thousands_mark(tmp_path):
    rows = [["Student", "Kiln", "Loom"], ["Ana", 1.125, 2], ["Ben", 3, 2.375]]
    market = pm.read(xlsx(tmp_path / "m.xlsx", {"Left": rows}), cells="scores")
    assert market.left.preferences == {"Ana": ["Loom", "Kiln"], "Ben": ["Kiln", "Loom"]}


@pytest.mark.parametrize("host", ["odd path", "noisy start", "frozen", "embedded", "no executable"])
def test_a_workbook_is_read_in_any_host_program(tmp_path, monkeypatch, host):
    from openpyxl import Workbook

    book = Workbook()
    for row in (["Name", "Choice 1"], ["Ana", "Kiln"]):
        book.active.append(row)
    book.save(tmp_path / "form.xlsx")
    (tmp_path / "sitecustomize.py").write_text("print('hello' * 100_000)")
    if host == "odd path":
        monkeypatch.setattr(sys, "path", [*sys.path, tmp_path, None, "a:b\0"])
    elif host == "noisy start":
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        monkeypatch.setenv("PYTHONVERBOSE", "1")
        monkeypatch.syspath_prepend(tmp_path)
    else:
        monkeypatch.setattr("subprocess.Popen", None)
        monkeypatch.setattr(sys, "frozen", host == "frozen", raising=False)
        program = {"embedded": str(tmp_path / "form.xlsx"), "no executable": ""}.get(host, sys.executable)
        monkeypatch.setattr(sys, "executable", program)
    assert pm.read_tables(tmp_path / "form.xlsx").left.preferences == {"Ana": ["Kiln"]}
