"""Tables in .xlsx, as two libraries write them, give what the same tables give as CSV."""

import csv
import datetime
import random
import re
import resource
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from harness import (TABLES, as_json, assert_same_bits, attributes, fadeout, run, sets, warnings,
                     write)
from table_files import SURVEYS, table

BASE = """
model = "macdonald"
kernel = "deterministic"
start_date = 2027-01-01
days = 300
initial.prevalence = 0.1
parameters.reproduction_rate = 2
intervention = [{ name = "mda", type = "mass_treatment", coverage = 0.8 }]
"""
POINTS = BASE + "points.file = 't.xlsx'\n"
DISTRICTS = [("name", "population"), ("North", 900), ("South", 400)]
SHEET = "xl/worksheets/sheet1.xml"


def save(rows, formats=(), change=None, others=()):
    """`formats` has a number format for each column, and `others` further sheets' rows."""
    book = openpyxl.Workbook()
    book.active.title = "Données"
    for row in rows:
        book.active.append(row)
    for column, code in zip(book.active.columns, formats):
        for cell in column:
            cell.number_format = code
    for name, own in dict(others).items():
        sheet = book.create_sheet(name)
        for row in own:
            sheet.append(row)
    if change:
        change(book)
    book.save("t.xlsx")


def replace_part(name, pieces):
    with zipfile.ZipFile("t.xlsx") as book:
        parts = {own: book.read(own) for own in book.namelist() if own != name}
    with zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for own, content in parts.items():
            book.writestr(own, content)
        with book.open(name, "w") as part:
            for piece in pieces:
                part.write(piece.encode())


def assert_as_csv(text, rows):
    found = run(write("s.toml", text))
    assert "warnings" not in attributes("out.h5")
    write("t.csv", table(",".join(rows[0]), *rows[1:]))
    as_csv = re.sub(r".*sheet = .*", "", text.replace("t.xlsx", "t.csv"))
    assert_same_bits(found, run(write("s.toml", as_csv)))


def refusal(text=POINTS, **options):
    return fadeout("check", write("s.toml", text), status=2, **options).stderr


@pytest.mark.parametrize("key, rows, more", [
    ("points", DISTRICTS, ""),
    ("places", DISTRICTS, ""),
    ("uncertainty", [("reproduction_rate",), (1.5,), (2.125,)], "method = 'table'"),
    ("movement", [("from", "to", "share"), ("N", "S", 0.125)],
     "[[place]]\nname = 'N'\n[[place]]\nname = 'S'"),
    ("[series]", [("date", "reproduction_rate"), (datetime.date(2027, 1, 1), 1.5),
                  (datetime.date(2028, 2, 29), 3)], "parameter = 'reproduction_rate'")])
def test_each_table_of_a_scenario_takes_a_sheet(key, rows, more):
    save([("Read me",)], others={"2024": rows})
    assert_as_csv(f"{BASE}[{key}]\nfile = 't.xlsx'\nsheet = 2024\n{more}", rows)


def test_a_fit_and_the_commands_for_field_data_take_a_sheet():
    rows = [("date", "examined", "positive")] + [
        (datetime.date(2019 + i // 2, 1 + 6 * (i % 2), 3), 200, 30 + 9 * i) for i in range(5)]
    with open(TABLES / "cohen-garki.csv") as file:
        deaths = [[float(cell) if re.fullmatch(r"[0-9.]+", cell) else cell for cell in row]
                  for row in csv.reader(line for line in file if not line.startswith("#"))]
    save(rows, others={"Deaths": deaths})
    write("t.csv", table(",".join(rows[0]), *rows[1:]))
    text = SURVEYS.replace('"t.csv"', '"t.xlsx"\nsheet = "données"')
    found, expected = (as_json("fit", write("s.toml", own), "--samples", 0)["estimates"]
                       for own in (text, SURVEYS))
    assert found == expected
    advice = re.search(r"--sheet=\S+", fadeout("mortality", "t.xlsx", status=2).stderr)[0]
    assert as_json("mortality", "t.xlsx", advice) == as_json("mortality",
                                                             TABLES / "cohen-garki.csv")


@pytest.mark.parametrize("seed", range(4))
def test_random_dates_percentages_and_populations_keep_their_values(seed):
    draw = random.Random(seed)
    rows = [("name", "population", "mda.coverage", "mda.start")] + [
        (f"Ségou {i}", draw.randrange(1000, 999_000) / 1000 if i else 5000.5,
         round(draw.random(), draw.randrange(1, 15)),
         datetime.date(2027, 1, 1) + datetime.timedelta(draw.randrange(300))) for i in range(30)]
    date = ["dd/mm/yyyy", "mm-dd-yy", '[$-40C]d" de "mmmm;@', "yyyy-mm-dd h:mm"][seed]
    save([("Plan for 2027",), (), *rows], ["General", '#,##0" people"', "0.0%", date],
         lambda book: seed % 2 and setattr(book, "epoch", CALENDAR_MAC_1904))
    assert_as_csv(POINTS, rows[:1] + [(a, f"{b:.4f}", f"{c:.15f}", d) for a, b, c, d in rows[1:]])


@pytest.mark.parametrize("name, value, code", [
    ("mda.coverage (%)", 0.6, "0%"), ("mda.coverage (%)", 60, "General"),
    ("mda.coverage", 60, '0"%"'), ("mda.coverage", "60%", "@"), ("mda.coverage", "0,6", "@")])
def test_a_percentage_is_converted_once(name, value, code):
    save([("name", name), ("N", value)], ["General", code])
    assert list(run(write("s.toml", POINTS))["mda.coverage"]) == [0.6]


def test_a_date_that_shows_no_day_is_its_month():
    months = [datetime.date(2027, month, 1) for month in range(1, 13)]
    save([("month", "reproduction_rate")] + [(one, one.month) for one in months], ["mmm-yy"])
    assert_as_csv(BASE + "series = [{ parameter = 'reproduction_rate', file = 't.xlsx' }]",
                  [("month", "reproduction_rate")] + [(f"{one:%Y-%m}", one.month)
                                                      for one in months])


def test_a_formula_gives_its_stored_value_and_is_refused_without_one():
    def with_formula(*value):
        with xlsxwriter.Workbook("t.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(DISTRICTS):
                sheet.write_row(number, 0, row)
            sheet.write_rich_string("A2", "No", book.add_format({"bold": True}), "rth")
            sheet.write_formula("A3", '="So"&"uth"', None, "South")
            sheet.write_formula("B3", "=B2-500", None, *value)

    with_formula(400)
    assert_as_csv(POINTS, DISTRICTS)
    with_formula("#REF!")
    assert "t.xlsx:3: column 'population' holds '#REF!'" in refusal()
    with_formula()
    assert "cell B3 has never been calculated" in refusal()
    save([*DISTRICTS[:2], ("South", "=B2-500")])
    assert "cell B3 has never been calculated" in refusal()


def test_one_of_several_sheets_must_be_chosen_unless_the_others_are_empty_or_hidden():
    others = {"Empty": [], "Old": [DISTRICTS[0], ("East", 7)]}
    save(DISTRICTS, others=others)
    advice = re.search("as in (.*)", refusal())[1]
    assert list(run(write("s.toml", f"{POINTS}points.{advice}"))["population"]) == [7]
    assert list(run("s.toml", *sets(points__sheet=1))["population"]) == [900, 400]
    assert "did you mean 'Données'" in refusal(POINTS + "points.sheet = 'Donees'")
    save(DISTRICTS, change=lambda book: setattr(book["Old"], "sheet_state", "hidden"),
         others=others)
    assert_as_csv(POINTS, DISTRICTS)
    assert "no sheet 'Old'" in refusal(BASE + "points = { file = 't.csv', sheet = 'Old' }")


def test_a_merged_label_holds_for_its_rows_and_a_merged_number_does_not():
    rows = [("province", "name", "population"), ("A", "N", 900), (None, "S", 400), ("B", "E", 7)]
    save(rows, change=lambda book: book.active.merge_cells("A2:A3"))
    text = POINTS + "points.where.province = 'A'"
    assert list(run(write("s.toml", text))["population"]) == [900, 400]
    save(rows, change=lambda book: book.active.merge_cells("C2:C3"))
    assert "t.xlsx:3: the value in column 'population' is missing" in refusal()


def test_hidden_rows_are_used_with_a_warning_unless_where_leaves_them_out():
    save(DISTRICTS, change=lambda book: setattr(book.active.row_dimensions[3], "hidden", True))
    [said] = warnings(POINTS)
    assert "t.xlsx:3: this row is hidden" in said
    assert warnings(POINTS + "points.where.name = 'North'") == []


def within_a_gigabyte():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


@pytest.mark.parametrize("start, piece, count, why", [
    ("", " " * 2**20, 300, "limit of 256 MiB"),
    ("", '<row><c r="XFD1"><v>1</v></c></row>' * 100, 100, "limit of 256 MiB"),
    ("", "<a>" * 2**20, 20, "damaged"),
    ('<row r="', "1" * 2**20, 60, "damaged")], ids=["long", "wide", "deep", "one tag"])
def test_a_workbook_that_would_take_too_much_memory_is_refused(start, piece, count, why):
    save(DISTRICTS)
    replace_part(SHEET, ["<worksheet><sheetData>" + start, *[piece] * count])
    assert why in refusal(preexec_fn=within_a_gigabyte)


def test_a_part_that_understates_its_size_or_defines_entities_is_refused():
    save(DISTRICTS)
    replace_part(SHEET, ["<worksheet>", " " * 2**24, "</worksheet>"])
    data = bytearray(open("t.xlsx", "rb").read())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 1000)
    write("t.xlsx", bytes(data))
    assert "damaged" in refusal()
    save(DISTRICTS)
    replace_part(SHEET, ['<!DOCTYPE a [<!ENTITY b "c">]><worksheet>&b;</worksheet>'])
    assert "damaged" in refusal()


def test_damage_to_a_workbook_is_refused_or_changes_nothing():
    save(DISTRICTS)
    whole = open("t.xlsx", "rb").read()
    expected = fadeout("check", write("s.toml", POINTS)).stderr
    draw = random.Random(1)
    for at in [draw.randrange(4, len(whole)) for _ in range(40)]:
        write("t.xlsx", whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:])
        done = fadeout("check", "s.toml", status=None)
        assert done.returncode == 2 or (done.returncode, done.stderr) == (0, expected)


def test_another_kind_of_archive_is_named():
    with zipfile.ZipFile("t.xlsx", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "no .xlsx workbook" in refusal()
