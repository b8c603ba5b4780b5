"""One small estate, saved as people save it, must read the same or be refused with its cause."""

import io
import itertools
import math
import zipfile
from fractions import Fraction

import pytest
import xlsxwriter

import fairfill
from fairfill import InputError
from fairfill.files import bulk
from fairfill.files.cells import grid
from fairfill.files.draft import Draft
from fairfill.files.options import Options
from fairfill.files.source import Source

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

VALUES = {"Zoë": {"Harp": 1250, "Van, red": 4000.5, "Lamp": 0}, "Omar": {"Harp": 300, "Van, red": 5200, "Lamp": 75}}
ESTATE = {"items": ["Harp", "Van, red", "Lamp"], "valuations": VALUES, "frozen": {"Zoë": ["Harp"]}}
CLEAN = 'Item,Zoë,Omar,Assigned to\nHarp,1250,300,Zoë\n"Van, red",4000.5,5200,\nLamp,0,75,\n'
ROWS = [["Item", "Zoë", "Omar", "Assigned to"], ["Harp", 1250, 300, "Zoë"], ["Van, red", 4000.5, 5200], ["Lamp", 0, 75]]


def read(content, name="sheet.csv", **options):
    return fairfill.read(Source(name, content.encode() if isinstance(content, str) else content), **options)


def numbers(instance):
    """What is solved on, without the wording and the second measure."""
    return {key: entry for key, entry in instance.to_dict().items() if key not in ("stated", "appraisals")}


def spelled(first, second, third, separator=";"):
    rows = [
        ["Item", "Zoë", "Omar", "Assigned to"],
        ["Harp", first, "300", "Zoë"],
        ["Van, red", second, third, ""],
        ["Lamp", "", "75", ""],
    ]
    return "\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows)


def workbook(sheets, corner=(0, 0)):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for r, row in enumerate(rows):
                sheet.write_row(corner[0] + r, corner[1], row)
    return data.getvalue()


def ods(rows):
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        table = f'<office:spreadsheet><table:table table:name="A">{body}</table:table></office:spreadsheet>'
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>",
        )
    return data.getvalue()


SAME = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    **{f"separator {mark!r}": spelled("1250", "4000.5", "5200", mark) for mark in ",;\t|"},
    "declared separator": "sep=;\n" + spelled("1250", "4000.5", "5200"),
    "decimal comma": spelled("1.250", "4.000,50", "5.200"),
    "thousands": spelled("1,250", "4,000.50", "5,200", ","),
    "spaces": spelled("1\u00a0250", "4\u202f000,5", "5 200"),
    "swiss": spelled("1'250", "CHF 4’000.50", "5200.-"),
    "dollars": spelled("$1,250", "$ 4,000.50", "5200 USD"),
    "euros": spelled("1.250,00 €", "€4000,5", "5.200,-"),
    "percent": spelled("1250%", "4000.5 %", "5200%"),
    "scientific": spelled("1.25E+03", "+4000.5", "５２００"),
    "dash for nothing": CLEAN.replace("Lamp,0", "Lamp,-"),
    "stray spaces": "ITEM , Zoë ,Omar, assigned  TO\n Harp ,1250 , 300, ZOE\u0308\n"
    '"Van,  red", 4000.5,5200, \nLamp,0,75,none\n',
    "titles": "The estate\nDate:,2026-01-05\nName:,Late Mr X\n\n" + CLEAN,
    "two-row header": ",Value to each heir,,\n" + CLEAN,
    "off the corner": ",,,,,\n" + "".join(f",,{line}\n" for line in CLEAN.splitlines()),
    "blank corner": CLEAN.removeprefix("Item"),
    "totals and notes": CLEAN + "TOTAL:,5250.5,5575,\n\nValues agreed in May\nNote: the lamp is broken\n",
    "unnamed total": CLEAN + ",5250.5,5575,\n",
    "sections": CLEAN.replace('"Van', '\nGarage,,,\n"Van'),
    "repeated header": CLEAN.replace("Lamp", "Item,Zoë,Omar,Assigned to\nLamp"),
    "extra columns": "#,Item,Room,Market value (€),Zoë,Omar,Total,Bequeathed to,Story\n"
    "1,Harp,2,900,1250,300,1550,Zoë,old\n"
    '2,"Van, red",,5000,4000.5,5200,9200.5,,\n3,Lamp,4,10,0,75,75,-,from Rome\n',
    "pandas index": ',Item,Zoë,Omar,Owner\n0,Harp,1250,300,Zoë\n1,"Van, red",4000.5,5200,\n2,Lamp,0,75,\n',
    "wordy headings": CLEAN.replace(
        "Item,Zoë,Omar,Assigned to", "Description,Zoë's value,Value (Omar),Already promised to?"
    ),
    "owner first": 'Heir,Asset,Zoë,Omar\nZoë,Harp,1250,300\n,"Van, red",4000.5,5200\n,Lamp,0,75\n',
    "names last": 'Assigned to,Zoë,Omar,Item\nZoë,1250,300,Harp\n,4000.5,5200,"Van, red"\n,0,75,Lamp\n',
    "people last": 'Harp,"Van, red",Lamp,Person\n1250,4000.5,0,Zoë\n300,5200,75,Omar\nZoë,,,Assigned to\n',
    "fenced": f"```csv\n{CLEAN}```\n",
    "markdown": "|Item|Zoë|Omar|Owner|\n|---|---|---|---|\n"
    "|Harp|1250|300|Zoë|\n|Van, red|4000.5|5200||\n|Lamp|0|75||\n",
    "people in rows": 'Person,Harp,"Van, red",Lamp\nZoë,1250,4000.5,0\nOmar,300,5200,75\nAssigned to,Zoë,,\n',
    "survey": 'Timestamp,Email Address,Your name,Worth to you [Harp],"Worth to you [Van, red]",'
    "Worth to you [Lamp],Already has,Comments\n"
    "2026/01/05 9:00,z@example.org,Zoë,1250,4000.5,0,Harp,\n2026/01/06 9:10,o@example.org,Omar,300,5200,75,,thanks\n",
    "long": "Item,Person,Value,Frozen\nHarp,Zoë,1250,yes\nharp,Omar,300,no\n"
    '"Van, red",ZOË,4000.5,\n"Van, red",Omar,5200,\nLamp,Omar,75,\n',
    "xlsx": workbook({"A": ROWS}),
    "xlsx on a later sheet": workbook(
        {"Cover": [["Estate"], ["Prepared by", "X"], ["Year", 2026]], "Empty": [], "List": ROWS}, (3, 2)
    ),
    "xlsx with text numbers": workbook({"A": [ROWS[0], ["Harp", "1.250,00", 300, "Zoë"], *ROWS[2:]]}),
    "ods": ods(ROWS),
}


@pytest.mark.parametrize("name", SAME)
def test_reads_as_the_clean_sheet(name):
    assert numbers(read(SAME[name])) == ESTATE


SIMPLE_CELLS = ["7", "", "-12", "007", "9" * 12]
ODD_CELLS = [
    "7.25",
    "1.200",
    "1,200",
    "-",
    ".",
    "1.2.3",
    "2-",
    "1e2",
    "nan",
    "0.1" + "0" * 20 + "1",
    "x",
    '"1,5"',
    '5"',
    " ",
]


@pytest.mark.parametrize("corner", ["Item", "Person"])
@pytest.mark.parametrize(("separator", "decimals"), [(",", ""), (",", ".5"), (";", ",25"), ("\t", ".125")])
def test_a_large_file_reads_as_a_small_one_would(corner, separator, decimals, monkeypatch):
    def outcome(text, worthwhile):
        monkeypatch.setattr(bulk, "WORTHWHILE", worthwhile)
        try:
            return (instance := read(text)).to_dict(), sorted(instance.notes)
        except InputError as error:
            return "refused for its marks" if "decimal" in str(error) else str(error)

    for cell, column in itertools.product(SIMPLE_CELLS + ODD_CELLS, range(4)):
        rows = [[f'"n {k}{separator} é"', f"{k}{decimals}" * bool(k % 7), "3" * bool(k % 5), ""] for k in range(40)]
        rows[30][3], rows[33][column] = "A" * (corner == "Item"), cell
        rows = [["Title"], [corner, "A", "B", "Owner" if corner == "Item" else "Notes"], *rows, ["Total", "1", "", ""]]
        text = "\r\n".join(map(separator.join, rows))
        assert outcome(text, math.inf) == outcome(text, 0), (cell, column)
        if cell in SIMPLE_CELLS and column == 2 and decimals != ".125":
            assert bulk.frame(text, Draft(Options())) is not None


@pytest.mark.parametrize("score", ["{}", "0.{:04}", "-{}.25"])
@pytest.mark.parametrize("repeated", [0, 1])
def test_a_long_list_reads_the_same_in_bulk_and_in_pieces(score, repeated, monkeypatch):
    rows = [f"r{k % 9}@example.org,paper {k % 14},{score.format(k + 11)}" for k in range(100)]
    text = "\r\n".join(["Reviewer,Paper,Score", *rows, *rows[:repeated]])
    expected = read(text).to_dict()
    assert len(expected["valuations"]) == 9
    monkeypatch.setattr(grid, "_PIECE", 50)
    assert read(text).to_dict() == expected
    monkeypatch.setattr(bulk, "WORTHWHILE", 0)
    monkeypatch.setattr(bulk, "_BATCH", 7)
    assert bulk.frame(text, Draft(Options())) is not None
    assert read(text).to_dict() == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("Item,Zoë,Omar\n", "no table"),
        (CLEAN.partition("\n")[2], "header"),
        (CLEAN.replace("5200", "lots"), r'C3 \(Omar, Van, red\): "lots"'),
        (CLEAN.replace("5200", "1½"), "C3"),
        (CLEAN.replace("5200", "NaN"), "C3"),
        (CLEAN.replace("5200", "x"), "C3"),
        (CLEAN.replace("300,Zoë", "300,Zoe"), 'D2.*Did you mean "Zoë"'),
        (CLEAN.replace("300,Zoë", "300,Zoë and Omar"), "Harp"),
        (CLEAN.replace("Omar", "ZOË"), "B1 and cell C1"),
        (CLEAN.replace('"Van, red"', ""), "A3 is empty"),
        (CLEAN.replace("Omar", ""), "under no heading"),
        (CLEAN.replace("1250", "1,250"), "D2"),
        (CLEAN.replace("Assigned to", "Notes").replace("1250,300,Zoë", "1,250,300,"), "more cells than the header"),
        (CLEAN + "Share,2,,\n", "Omar.* has no share"),
        (CLEAN + '"Desk,1,2,\nRug,3,4,\n', "never closed"),
        (spelled("1.125", "4", "5"), "B2.*--decimal"),
        (spelled("1250,5", "4000.5", "5"), "decimal point.*decimal comma"),
        (spelled("$1", "€4", "5"), "one unit"),
        ("Zoë,Omar,Owner\n1250,300,\n4000,5200,\n", "column of names"),
        ("Person,Item,Value\nZoë.,Harp,1\nZoë,Van,2\n", "one way"),
        (CLEAN.encode() + b"Rug\xff,1,2,\n", "--encoding"),
        ("Item,Appraisal\nHarp,10\n", "--people"),
        ("Person,Item,Value\nZoë,Harp,1\nzoë,Harp,2\n", "rows 2 and 3"),
        (workbook({"Draft": ROWS, "Final": ROWS}), "--sheet"),
        (workbook({"A": ROWS})[:-200], "damaged"),
        (workbook({"A": [*ROWS, *[[]] * 20_000, [*[None] * 5000, *range(30)]]}), "limit"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "--encoding|workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_refusals_name_the_cause(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("Assigned to", "Mum said"), "Mum said"),
        (CLEAN.replace("Omar", "Dealer value"), "Dealer value"),
        (CLEAN.replace("Omar", "Qty"), "Qty"),
        (CLEAN + "Shares,2,1,\n", "Shares=item"),
        ("Name,Zib,Zob\nx,1,2\ny,3,4\nz,5,6\n", "--layout"),
    ],
)
def test_a_doubt_is_a_guess_by_name(content, words):
    assert words in " ".join(read(content).guesses)


@pytest.mark.parametrize("stored", ["#DIV/0!", ""])
def test_a_formula_without_a_value_is_not_zero(stored):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(ROWS):
            sheet.write_row(r, 0, row)
        sheet.write_formula("C3", "=1/0", None, stored)
    with pytest.raises(InputError, match="C3"):
        read(data.getvalue())


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (CLEAN.replace("Assigned to", "Mum said"), {"assigned": "mum said"}),
        (
            CLEAN.replace("Omar,", "Omar,Kilos,")
            .replace("300,", "300,9,")
            .replace("5200,", "5200,9,")
            .replace("75,", "75,9,"),
            {"ignore": "Kilos"},
        ),
        (
            CLEAN.replace("Omar,", "Omar,Kilos,")
            .replace("300,", "300,9,")
            .replace("5200,", "5200,9,")
            .replace("75,", "75,9,"),
            {"people": "Zoë,Omar"},
        ),
        (workbook({"Draft": [ROWS[0], ["Harp", 1, 1]], "Final": ROWS}), {"sheet": "final"}),
        (CLEAN.encode("mac-roman"), {"encoding": "mac-roman"}),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_options_settle_doubt(content, options):
    assert numbers(read(content, **options)) == ESTATE


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("1.125;2", {"decimal": "."}, [1.125, 2]),
        ("1.125;2", {"decimal": ","}, [1125, 2]),
        ("1.200;300", {}, [1200, 300]),
        ("1.125;0.5", {}, [1.125, 0.5]),
        ("0,125;1,125", {}, [0.125, 1.125]),
        ("(30);−4", {}, [-30, -4]),
        ("-$30;$4-", {}, [-30, -4]),
        ("₹1,20,000;1/4", {}, [120000, 0.25]),
        ("0.12345678901234567891;9007199254740993", {}, ["0.12345678901234567891", 9007199254740993]),
        ("30;4", {"chores": True}, [-30, -4]),
    ],
)
def test_the_convention_comes_from_the_whole_table(cells, options, expected):
    assert [row["x"] for row in read(f"Item;A;B\nx;{cells}\n", **options).to_dict()["valuations"].values()] == expected


def test_items_that_only_look_special_are_kept():
    items = ["Total Recall poster", "Shares", "Weights", "Photo", "Notes", "Old lamp"]
    text = "Item,A,B\n" + "".join(
        f"{item},{'' if item == 'Old lamp' else 400 + k},{'' if item == 'Old lamp' else 90}\n"
        for k, item in enumerate(items)
    )
    assert list(read(text).items) == items


def test_ticks_are_approvals():
    document = read("Item,A,B\nx,✓,no\ny,,YES\nz,x,conflict\n").to_dict()
    assert (document["approvals"], document["forbidden"]) == ({"A": ["x"], "B": ["y"]}, {"B": ["z"]})


def test_ranks_need_the_flag_and_get_a_warning_without_it():
    text = "Item,A,B\nx,1,3\ny,3,1\nz,2,2\n"
    with pytest.warns(UserWarning, match="--ranks"):
        assert read(text).kind == "valuations"
    assert read(text, ranks=True).to_dict()["rankings"] == {"A": ["x", "z", "y"], "B": ["y", "z", "x"]}
    assert read("Item,A\nx,1\ny,\nz,1\n", ranks=True).to_dict()["valuations"] == {"A": {"x": 1, "y": 0, "z": 1}}


def test_a_sheet_states_every_rule():
    text = "Course,A,B,Seats,Not for,Assigned to\nx,1,2,2,,A; B\ny,3,forbidden,,,\nz,5,6,,A,\n"
    text += "Entitlement,2/3,1/3\nMax items,2,\n"
    document = read(text).to_dict()
    assert document["frozen"] == {"A": ["x"], "B": ["x"]} and document["forbidden"] == {"A": ["z"], "B": ["y"]}
    assert (document["item_capacities"], document["agent_capacities"]) == ({"x": 2}, {"A": 2})
    assert [Fraction(weight) for weight in document["weights"].values()] == [Fraction(2, 3), Fraction(1, 3)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Item,Appraisal,Owner\nx,10,B\ny,4,\n", {"people": "A,B"}),
        ("Item,Value,A,B,Owner\nx,10,,,B\ny,4,,,\n", {}),
        ("Item,Value,Owner,Heirs\nx,10,B,A\ny,4,,B\n", {}),
    ],
)
def test_one_column_of_appraisals_means_identical_values(text, options):
    row = {"x": 10, "y": 4}
    assert numbers(read(text, **options)) == {
        "items": ["x", "y"],
        "valuations": {"A": row, "B": row},
        "frozen": {"B": ["x"]},
    }


def test_bids():
    text = "Bidder,Submission,Bid\nr1,7,Yes\nr1,8,maybe\nr2,7,conflict\nr2,9,yes\n"
    document = read(text).to_dict()
    assert document["valuations"] == {"r1": {"7": 2, "8": 1, "9": 0}, "r2": {"7": 0, "8": 0, "9": 2}}
    assert document["forbidden"] == {"r2": ["7"]}
    assert read(text, scores="5,2,1").to_dict()["valuations"]["r1"] == {"7": 5, "8": 2, "9": 1}
    assert read(text, approve="yes").to_dict()["approvals"] == {"r1": ["7"], "r2": ["9"]}


def test_the_notes_name_everything_skipped():
    notes = " ".join(read("Title\n" + SAME["extra columns"] + ",Total,,,1,2,3\n").notes)
    for words in (
        "2 people (Zoë and Omar)",
        "3 items",
        "1 already assigned",
        "Room",
        "Market value",
        "Story",
        "Title",
        "row 6",
    ):
        assert words in notes
