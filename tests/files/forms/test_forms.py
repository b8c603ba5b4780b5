"""`ask` and `collect`. The form's own script is tested in a browser."""

import json
import re
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fairfill
from fairfill import InputError
from fairfill.files.forms import reply
from fairfill.files.forms.asking import Request, forms
from fairfill.files.forms.collecting import collected
from fairfill.files.forms.inventory import inventory_of
from fairfill.files.forms.reply import Reply, replies_in
from fairfill.files.source import Source
from fairfill.model.instance import document_of

INVENTORY = """Item,Description,Appraisal,Assigned to,Forbidden to
Piano,Upright,900,Ana,
Rifle,Needs a licence,400,,Ben
Savings account,,1000,,
"""
VALUES = {"Ana": {"Piano": "1200", "Rifle": "0"}, "Ben": {"Piano": "700.50"}}
SAVED = Path(__file__).parents[2] / "saved"


def heading(person, folder="forms"):
    page = Path(folder, f"Form for {person}.html").read_text("utf-8")
    return json.loads(re.search('type="application/json">(.*?)</script>', page)[1])["heading"]


def answer(name, person, values, **changes):
    body = reply.packed(heading(person) | {"values": values} | changes)
    Path(name).write_text(f"{reply.OPENING} from {person}:\n{body}\n{reply.CLOSING}\n", "utf-8")


def fill_in(person, cells, name):
    """As a spreadsheet program would: into the empty cells of column B."""
    remaining = iter(cells)
    with zipfile.ZipFile(f"forms/Form for {person}.xlsx") as form, zipfile.ZipFile(name, "w") as filled:
        for member in form.namelist():
            data = form.read(member)
            if member.endswith("sheet1.xml"):
                top = int(re.findall(r'<c r="B(\d+)" s="\d+" t="s">', data.decode())[0])

                def cell(match, top=top):
                    return f'<c r="B{match[1]}"><v>{next(remaining)}</v></c>' if int(match[1]) > top else match[0]

                data = re.sub(r'<c r="B(\d+)" s="\d+"/>', cell, data.decode()).encode()
            filled.writestr(member, data)


@pytest.fixture
def asked(run):
    Path("list.csv").write_text(INVENTORY)
    assert run("ask list.csv --people Ana,Ben -o forms")[0] == 0
    for person, values in VALUES.items():
        answer(f"{person}.txt", person, values)
    return run


def test_a_form_shows_the_list_and_asks_only_what_it_must(asked):
    ana, ben = (Path(f"forms/Form for {person}.html").read_text("utf-8") for person in VALUES)
    assert all(words in ana for words in ("Upright", "Appraisal: 900", "promised to Ana", "organiser will see"))
    assert (ana.count("<input"), ben.count("<input")) == (2, 1)
    assert not re.search(r"https?:|src=|href=", ana)
    assert "exists" in asked("ask list.csv --people Ana,Ben -o forms")[2]


def test_no_form_holds_anyones_values(run):
    Path("full.csv").write_text("Item,Ana,Ben,Cy\nCup,71717,82828,93939\n<b>Mug</script>,61616,52525,43434\n")
    assert run("ask full.csv --people Ana,Ben -o forms")[0] == 0
    for path in Path("forms").iterdir():
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                text = "".join(book.read(name).decode() for name in book.namelist())
        else:
            text = path.read_text("utf-8")
        assert "Cup" in text and "<b>Mug" not in text and not re.search(r"71,?717|82,?828|93,?939|61,?616", text)


def test_replies_are_merged_from_a_quoted_mail_and_a_workbook(asked):
    wrapped = re.sub(r"(\S{40})", r"\1\n", Path("Ana.txt").read_text("utf-8"))
    Path("mail.txt").write_text("Here you are:\n" + "".join(f"> > {line}\r\n" for line in wrapped.splitlines()))
    fill_in("Ben", [700.5], "Ben.xlsx")
    assert asked("collect list.csv mail.txt Ben.xlsx -o values.xlsx")[0] == 0
    document = fairfill.read("values.xlsx").to_dict()
    assert document["valuations"] == {
        "Ana": {"Piano": 1200, "Rifle": 0, "Savings account": 1000},
        "Ben": {"Piano": 700.5, "Rifle": 0, "Savings account": 1000},
    }
    assert (document["frozen"], document["divisible"]) == ({"Ana": ["Piano"]}, {"Savings account": 100_000})


def damage():
    text = Path("Ben.txt").read_text("utf-8")
    Path("Ben.txt").write_text(text[:60] + text[64:])


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda: Path("Ben.txt").write_text("Dear executor"), "Ben.txt holds no reply"),
        (lambda: Path("Ben.txt").write_bytes(b"PK\x03\x04 and no more"), "Ben.txt: the workbook is damaged"),
        (damage, 'The reply marked "Ben" in Ben.txt is damaged'),
        (lambda: answer("More.txt", "Ben", {"Piano": "5"}), "Ben has sent more than one reply"),
        (lambda: answer("Ben.txt", "Ben", {}), "leaves Piano empty"),
        (lambda: answer("Ben.txt", "Ben", {"Piano": "1e300"}), "ordinary amount"),
        (lambda: answer("Ben.txt", "Ben", {"Piano": "5", "Yacht": "1"}), "not on the list"),
        (lambda: answer("Ben.txt", "Ben", {"Piano": "5"}, version=2), "Upgrade"),
        (lambda: answer("Ben.txt", "Ben", {"Piano": "5"}, inventory="0"), "(Ben.txt) is to an older list"),
        (lambda: Path("Ben.txt").write_text(Path("forms/Form for Ben.html").read_text("utf-8"), "utf-8"), "empty form"),
    ],
)
def test_a_bad_reply_is_named_and_nothing_is_written(asked, change, said):
    Path("More.txt").write_text(Path("Ana.txt").read_text("utf-8"))
    change()
    status, _, notes = asked("collect list.csv Ana.txt Ben.txt More.txt -o values.json")
    assert status == 2 and said in notes and "Still missing: Ben." in notes and "Ana: taken from" in notes
    assert not Path("values.json").exists()


def test_a_changed_list(asked):
    Path("list.csv").write_text(INVENTORY.replace("1000", "2000"))
    assert asked("collect list.csv Ana.txt Ben.txt")[0] == 0
    Path("list.csv").write_text(INVENTORY.replace("Upright", "Grand"))
    assert asked("collect list.csv Ana.txt Ben.txt")[0] == 2
    assert asked("collect list.csv Ana.txt Ben.txt --accept-older")[0] == 0
    Path("list.csv").write_text(INVENTORY + "Lamp,,20,,\n")
    assert "no answer for Lamp" in asked("collect list.csv Ana.txt Ben.txt --accept-older")[2]


def test_going_on_without_a_reply(asked):
    _, out, notes = asked("collect list.csv Ana.txt --allow-missing")
    assert json.loads(out)["valuations"]["Ben"]["Piano"] == 900 and "stand in for theirs" in notes


def test_points_for_chores(run):
    Path("list.csv").write_text("Chore\nDishes\nBins\n")
    assert run("ask list.csv --people Ana,Ben,Cy --points 10 -o forms")[0] == 0
    answer("Ana.txt", "Ana", {"Dishes": "7", "Bins": "3"})
    fill_in("Ben", [10, 0], "Ben.xlsx")
    for values, changes, said in [
        ({"Dishes": "7", "Bins": "4"}, {}, "gives out 11 points, not 10"),
        ({"Dishes": "11", "Bins": "-1"}, {}, "below 0"),
        ({"Dishes": "70", "Bins": "30"}, {"points": 100}, "is in 100 points, but the forms ask for 10"),
    ]:
        answer("Cy.txt", "Cy", values, **changes)
        assert said in run("collect list.csv Ana.txt Ben.xlsx Cy.txt")[2].partition("The reply of Cy")[2]
    answer("Cy.txt", "Cy", {"Dishes": "5", "Bins": "5"})
    out = run("collect list.csv Ana.txt Ben.xlsx Cy.txt")[1]
    assert json.loads(out)["valuations"]["Ana"] == {"Dishes": -7, "Bins": -3}


def test_points_are_not_mixed_with_money_unless_the_things_are_appraised(run):
    Path("list.csv").write_text("Item,Appraisal\nPiano,\nRifle,\nSavings account,1000")
    assert "Points cannot be weighed" in run("ask list.csv --people Ana,Ben --points 100 -o other")[2]


def test_names_make_safe_and_distinct_files(run):
    Path("odd.json").write_text(json.dumps({"valuations": {name: {"x": 1} for name in ("../a", "a?", "/")}}))
    assert run("ask odd.json -o forms")[0] == 0
    assert len(list(Path("forms").iterdir())) == 6


def test_a_reply_of_version_1_opens():
    (found,) = reply.replies_in(Source("reply", (SAVED / "reply-v1.txt").read_bytes()))
    assert (found.person, found.points, found.values["Lake cabin"]) == ("Maya", None, 150_000)


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3),
    max_leaves=5,
)


@given(st.sampled_from(["version", "person", "inventory", "people", "points", "values"]), ANYTHING)
def test_any_content_is_a_reply_or_a_clear_error(key, value):
    sound = {"version": 1, "person": "A", "inventory": "0", "people": [], "points": None, "values": {}}
    text = f"{reply.OPENING}:\n{reply.packed(sound | {key: value})}"
    (found,) = reply.replies_in(Source("reply", text.encode()))
    assert isinstance(found, reply.Reply | InputError)


def _inventory(items, people=("Ines", "Joao"), **rules):
    return inventory_of(document_of(fairfill.Instance(valuations=dict.fromkeys(people, items), **rules)))


def test_a_corrected_spelling_keeps_the_replies_but_a_new_promise_does_not():
    before, after = _inventory({"Grandfater clock": 1, "Desk": 1}), {"Grandfather clock": 1, "Desk": 1}
    sent = [Reply("mail", "Ines", before.mark, [], None, {"Grandfater clock": 70, "Desk": 20})]
    assert collected(_inventory(after), sent).values == {"Ines": {"Grandfather clock": 70, "Desk": 20}}
    assert not collected(_inventory(after, frozen={"Joao": ["Desk"]}), sent).values


def test_forms_keep_vowel_marks_name_the_organiser_and_ask_for_no_debt():
    inventory = _inventory({"Desk": 1, "Overdraft": -400}, ["रीता", "राता"])
    made = dict(forms(inventory, Request(organiser="Lotte", deadline="3 May")))
    assert set(made) == {f"Form for {name}.{suffix}" for name in inventory.people for suffix in ("html", "xlsx")}
    page = made["Form for रीता.html"].decode()
    assert "to Lotte, the organiser, by 3 May" in page and "no need to value it: Overdraft, 400" in page
    assert [entry.name for entry in inventory.asked("रीता")] == ["Desk"]


def test_the_reference_fits_a_cell_however_many_long_names_there_are():
    inventory = _inventory({"Desk": 1}, [f"{'रीता ' * 8}{k}" for k in range(180)])
    _, workbook = next(pair for pair in forms(inventory, Request()) if pair[0].endswith("xlsx"))
    assert next(replies_in(Source("form.xlsx", workbook))).person == inventory.people[0]


def test_points_beside_appraisals_and_savings_go_the_whole_way(run):
    Path("list.csv").write_text("Item,Appraisal,Owed\nPiano,9000,1000\nRug,400,\nSavings account,10000,")
    assert run("ask list.csv --people Ana,Ben --points 100 -o forms")[0] == 0
    answer("ana.txt", "Ana", {"Piano": "80", "Rug": "20"})
    answer("ben.txt", "Ben", {"Piano": "30", "Rug": "70"})
    assert run("collect list.csv --people Ana,Ben ana.txt ben.txt -o values.xlsx")[0] == 0
    result = json.loads(run("solve values.xlsx --json")[1])
    assert result["values"] == {"Ana": 80, "Ben": 70}
    assert result["parts"] == {"Ana": {"Savings account": 120_000}, "Ben": {"Savings account": 880_000}}
