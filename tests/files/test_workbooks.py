"""A workbook is read as a person sees it, in each of the three formats."""

import io
import re
import zipfile

import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from strategies import randoms
from test_sheets import ESTATE, ROWS, numbers, ods, read, workbook

from fairfill import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# Row 3 is hidden, row 4 struck through, column C hidden, and the bequest merged over the last two rows.
MARKED = [
    ["Item", "A", "Old", "B", "Owner"],
    ["v", 1, 9, 2, ""],
    ["w", 3, 9, 4, ""],
    ["x", 5, 9, 6, ""],
    ["y", 7, 9, 8, "B"],
    ["z", 2, 9, 4, ""],
]


def marked_xlsx():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        for r, row in enumerate(MARKED):
            sheet.write_row(r, 0, row, struck if r == 3 else None)
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column(2, 2, options={"hidden": True})
        sheet.merge_range(4, 4, 5, 4, "B")
    return data.getvalue()


def marked_xls():
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A", cell_overwrite_ok=True)
    for r, row in enumerate(MARKED):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, xlwt.easyxf("font: struck_out on" * (r == 3)))
    sheet.row(2).hidden = sheet.col(2).hidden = True
    sheet.write_merge(4, 5, 4, 4, "B")
    book.save(data)
    return data.getvalue()


def marked_ods():
    xml = zipfile.ZipFile(io.BytesIO(ods(MARKED))).read("content.xml").decode()
    cell = '<table:table-cell office:value-type="string"><text:p>{}'.format
    strike = '<style:style style:name="s"><style:text-properties style:text-line-through-style="solid"/></style:style>'
    for old, new in (
        ("><office:body>", f' xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0">{strike}<office:body>'),
        (
            'name="A">',
            'name="A"><table:table-column table:number-columns-repeated="2"/><table:table-column '
            'table:visibility="collapse"/>',
        ),
        ("<table:table-row>" + cell("w"), '<table:table-row table:visibility="collapse">' + cell("w")),
        (cell("x"), cell("x").replace("cell ", 'cell table:style-name="s" ')),
        (
            "8</text:p></table:table-cell><table:table-cell ",
            '8</text:p></table:table-cell><table:table-cell table:number-rows-spanned="2" ',
        ),
    ):
        xml = xml.replace(old, new)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("content.xml", xml)
    return data.getvalue()


@pytest.mark.parametrize("make", [marked_xlsx, marked_xls, marked_ods])
def test_hidden_struck_and_merged(make):
    instance = read(make())
    assert (instance.agents, instance.items, instance.frozen) == (("A", "B"), ("v", "y", "z"), {"B": ["y", "z"]})
    notes = " ".join(instance.notes)
    assert 'hidden: row 3 ("w") and column C ("Old")' in notes and 'struck through: row 4 ("x")' in notes
    assert "w" in read(make(), role="row 3=item").items


def test_a_stray_cell_is_named_and_costs_nothing():
    instance = read(workbook({"A": [*ROWS, *[[]] * 900_000, [*[None] * 5000, 1]]}))
    assert numbers(instance) == ESTATE and "GJI900005" in " ".join(instance.notes)


def test_a_sheet_for_each_person_and_one_for_bequests():
    sheets = {name: [["Item", "My value"], *map(list, row.items())] for name, row in ESTATE["valuations"].items()}
    assert read(workbook(sheets | {"Bequests": [["Item", "Heir"], ["Harp", "Zoë"]]})).to_dict() == ESTATE
    with pytest.raises(InputError, match=r"--sheet"):
        read(workbook({"Hall": [["Item", "Value"], ["x", 1]], "Attic": [["Item", "Value"], ["y", 1]]}))


@given(randoms)
def test_damaged_xml_gives_an_instance_or_an_input_error(rng):
    source, data = zipfile.ZipFile(io.BytesIO(rng.choice([marked_xlsx, marked_ods])())), io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in source.namelist():
            text = source.read(name).decode()
            spots = list(re.finditer(r'(?<=")[A-Z]*\d+(?=")', text))
            if spots and name.endswith(("sheet1.xml", "content.xml")):
                spot = rng.choice(spots)
                text = (
                    text[: spot.start()]
                    + rng.choice(["", "-1", "0", "99999999999", "ZZZZZ9", "x"])
                    + text[spot.end() :]
                )
            archive.writestr(name, text)
    try:
        assert read(data.getvalue()).agents
    except InputError as error:
        assert "\n" not in str(error)


def formatted(formats):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Item", "Ann", "Bob"])
        sheet.write(1, 0, "Oven")
        for c, code in enumerate(formats, 1):
            sheet.write_number(1, c, 0.125 * c, book.add_format({"num_format": code}))
    return data.getvalue()


def test_formats_give_currencies_and_durations():
    assert read(formatted(["h:mm", "[h]:mm"]), chores=True).to_dict()["valuations"] == {
        "Ann": {"Oven": -180},
        "Bob": {"Oven": -360},
    }
    assert read(formatted(["[$€-407]#,##0.00", '0.00 "€"'])).to_dict()["valuations"]["Bob"] == {"Oven": 0.25}
    with pytest.raises(InputError, match=r"£.*\$.*one unit"):
        read(formatted(['"£"0.00', '"$"0.00']))


def test_spreadsheetml():
    def row(*cells):
        data = (f'<Cell><Data ss:Type="{"String" if str(x) == x else "Number"}">{x}</Data></Cell>' for x in cells)
        return f"<Row>{''.join(data)}</Row>"

    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    rows = row("Item", "Ann", "Bob") + row("Oven", 2.5, 4)
    text = (
        f'<Workbook xmlns={space} xmlns:ss={space}><Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet></Workbook>'
    )
    assert read(text, "old.xls").to_dict()["valuations"] == {"Ann": {"Oven": 2.5}, "Bob": {"Oven": 4}}


def cup_to_ana(write):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Item", "Ana", "Ben"])
        sheet.write_column(1, 0, ["Cup", "Mug"])
        write(book, sheet)
    return read(data.getvalue(), "a.xlsx").to_dict()["valuations"]["Ana"]["Cup"]


def test_a_struck_run_is_no_part_of_its_number():
    def write(book, sheet):
        sheet.write_rich_string(1, 1, book.add_format({"font_strikeout": True}), "5", "700")
        sheet.write_row(2, 1, [300, 400])

    assert cup_to_ana(write) == 700


@pytest.mark.parametrize(("code", "shown"), [("0%", 70), ("0.0%;-0.0%", 70), ('0.0"%"', 0.7), ("0.00", 0.7)])
def test_a_number_counts_as_its_format_shows_it(code, shown):
    def write(book, sheet):
        for r, row in enumerate([[0.7, 0.4], [0.3, 0.6]], 1):
            sheet.write_row(r, 1, row, book.add_format({"num_format": code}))

    assert cup_to_ana(write) == shown
