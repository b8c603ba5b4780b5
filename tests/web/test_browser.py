"""The main journeys, in a real browser."""

import json
from pathlib import Path

import numpy as np
import pytest
from browsing import PHONE, downloaded, fits_and_is_labelled, lot, paste, paste_into, pick, press
from playwright.sync_api import expect
from strategies import endless
from test_sheets import ROWS, workbook

PASTE = """Item\tMaya\tTomás\tRuth
Piano\t$5,200\t$4,100\t$4,000
Ring\t$3,000\t$2,400\t$2,600
Dinghy\t$1,500\t$3,200\t$2,800
Dresser\t$900\t$1,100\t$1,000"""


def test_from_a_paste_to_a_remedy_and_the_report(page):
    paste(page, PASTE)
    for item in "Piano", "Ring":
        pick(page, f"{item}: already promised to", "Maya")
    press(page, "Find a fair division")
    expect(page.locator("#verdict")).to_contain_text("No fully fair division exists")
    expect(page.locator("#verdict")).to_contain_text("Tomás needs at least 2,400 more")
    cards = page.locator("#offers article")
    expect(cards.filter(has_text="Reopen a promise")).to_contain_text("Maya gives up")
    expect(cards.filter(has_text="Buy the others out")).to_contain_text("Maya pays $")
    expect(cards.get_by_role("button")).to_have_count(4)
    assert len({card.bounding_box()["y"] for card in cards.all()}) == 1
    press(page, "Use this: Settle with outside cash")
    expect(page.locator("#lots")).to_contain_text("receives $")
    press(page, "Use this: Reopen a promise")
    expect(page.locator("#verdict")).to_contain_text("1 assigned item is reopened")
    page.reload()
    expect(page.get_by_label("Piano to Ruth")).to_have_value("4000")
    assert "reopened" in downloaded(page, "Download the report").decode()
    assert downloaded(page, "Download the workbook").startswith(b"PK")
    assert json.loads(downloaded(page, "Save the table"))["frozen"] == {"Maya": ["Piano", "Ring"]}


def test_typing_by_keyboard_and_an_error_at_its_cell(page):
    press(page, "An estate")
    press(page, "Empty table")
    for key in (
        "Ana",
        "ArrowRight",
        "Ben",
        "Enter",
        "2",
        "ArrowDown",
        "lots",
        "Home",
        "ArrowLeft",
        "4",
        "ArrowUp",
        "3",
        "Home",
        "ArrowLeft",
        "Cup",
        "Enter",
        "Mug",
    ):
        (page.keyboard.press if key.startswith(("Arrow", "Enter", "Home")) else page.keyboard.type)(key)
    press(page, "Find a fair division")
    cell = page.get_by_label("Mug to Ben")
    expect(cell).to_be_focused()
    expect(cell).to_have_accessible_description('"lots" is not a number. Type a number, or leave it empty.')
    cell.fill("1")
    press(page, "Find a fair division")
    expect(page.get_by_role("region", name="Ana")).to_contain_text("Mug")


def test_moving_an_item_by_hand(page):
    paste(page, "Item,Ana,Ben\nCup,1,2\nMug,2,1")
    press(page, "Find a fair division")
    expect(page.locator("#holds .ff-holds")).to_have_count(4)
    pick(page, "Give Cup to", "Ana")
    expect(page.locator("#holds")).to_contain_text("Ben envies Ana by 1, even with one item set aside")


def test_rules_chores_and_undo(page):
    paste(page, "Item,Ana,Ben,Cy\nCup,1,2,3\nMug,2,1,3", "Something else")
    press(page, "Remove person 3")
    press(page, "Undo")
    page.get_by_label("The table shows").select_option("chores")
    page.get_by_label("More rules").check()
    press(page, "Cup: not for")
    page.get_by_role("dialog").get_by_label("Ana").check()
    press(page, "Done")
    for person, share in {"Ana": "50%", "Ben": "25%", "Cy": "25%"}.items():
        page.get_by_label(f"Share: {person}").fill(share)
    saved = json.loads(downloaded(page, "Save the table"))
    assert (saved["valuations"]["Cy"]["Cup"], saved["forbidden"], saved["weights"]["Ana"]) == (-3, {"Ana": ["Cup"]}, 50)


def test_an_ambiguous_file_is_settled_on_the_page(page):
    data = workbook({"Draft": ROWS, "Final": ROWS})
    press(page, "An estate")
    page.get_by_label("Open a file").set_input_files(
        {"name": "estate.xlsx", "mimeType": "application/zip", "buffer": data}
    )
    expect(page.get_by_role("alert")).to_contain_text("each hold a table")
    page.get_by_label("Sheet", exact=True).fill("Final")
    press(page, "Read it again")
    expect(page.locator("#understood")).to_contain_text("2 people (Zoë and Omar) and 3 items")


def test_a_long_search_shows_progress_and_can_be_cancelled(page):
    paste(page, json.dumps(endless().to_dict()))
    press(page, "Find a fair division")
    expect(page.locator("#stage")).to_contain_text("Searching")
    press(page, "Cancel")
    expect(page.locator("#progress")).to_be_hidden()
    expect(page.locator("#answer")).to_be_hidden()


def test_phone_width_labels_and_names_that_look_like_markup(page):
    page.set_viewport_size(PHONE)
    paste(page, "Item,<img src=x>,__proto__\n<b>Cup</b>,1,2\nconstructor,2,1")
    press(page, "Find a fair division")
    expect(page.locator("#details")).to_contain_text("<img src=x>")
    expect(page.locator("#lots")).to_contain_text("<b>Cup</b>")
    assert page.locator("main img").count() == 0
    assert fits_and_is_labelled(page)


def test_undo_takes_back_a_move_and_not_a_bequest(page):
    paste(page, PASTE)
    pick(page, "Piano: already promised to", "Maya")
    press(page, "Find a fair division")
    expect(lot(page, "Tomás")).to_contain_text("Dinghy")
    pick(page, "Give Dinghy to", "Maya")
    expect(lot(page, "Maya")).to_contain_text("Dinghy")
    press(page, "Undo")
    expect(lot(page, "Tomás")).to_contain_text("Dinghy")
    expect(page.get_by_role("button", name="Piano: already promised to")).to_have_text("Maya")


def test_a_move_keeps_the_payments_and_the_set(page):
    paste(page, "Item,Ana,Ben,Set\nHouse,9000,7000,\nCup,100,200,A\nSaucer,20,100,A")
    press(page, "Find a fair division")
    press(page, "Use this: Buy the others out")
    expect(page.locator("#payments")).to_contain_text("Ana pays Ben 4,350.")
    pick(page, "Give Cup to", "Ana")
    expect(lot(page, "Ana")).to_contain_text("Saucer")
    expect(page.locator("#payments")).to_contain_text("Ana pays Ben 4,350.")
    pick(page, "Give House to", "Ben")
    expect(page.locator("#verdict")).to_contain_text("With the payments as they are, Ana envies Ben by 17,580.")


def test_limits_on_a_buy_out(page):
    paste(page, "Item,Ana,Ben\nHouse,9000,7000")
    press(page, "Find a fair division")
    page.get_by_text("Limit what each can pay").click()
    page.locator("#can-pay").get_by_label("Ana").fill("4,000")
    press(page, "Work it out again")
    expect(page.locator("#offers")).to_contain_text("Ana pays 4,000")


def test_two_tabs_lose_nothing(page, server):
    paste(page, PASTE)
    expect(page.get_by_label("Ring to Maya")).to_be_visible()
    other = page.context.new_page()
    other.goto(server)
    page.get_by_label("Ring to Maya").fill("1")
    other.get_by_label("Ring to Maya").fill("2")
    expect(other.locator("#storage")).to_contain_text("Both versions are kept")
    press(other, "Other tables")
    paste(other, "Item,X,Y\nCup,1,2")
    expect(other.get_by_label("Cup to X")).to_be_visible()
    page.reload()
    expect(page.get_by_label("Ring to Maya")).to_have_value("1")
    press(page, "Other tables")
    expect(page.locator("#kept li")).to_have_count(3)


def test_a_table_kept_by_version_1_opens_with_its_division(page):
    kept = (Path(__file__).parents[1] / "saved" / "browser-v1.json").read_text("utf-8")
    page.evaluate("kept => localStorage.setItem('fairfill-1', kept)", kept)
    for _ in range(2):
        page.reload()
        expect(page.get_by_label("Share: Maya")).to_have_value("2")
        expect(lot(page, "Maya")).to_contain_text("Piano")
    saved = json.loads(downloaded(page, "Save the table"))
    assert (saved["frozen"], saved["forbidden"]) == ({"Maya": ["Piano"]}, {"Ruth": ["Ring"]})
    press(page, "Other tables")
    expect(page.locator("#kept li")).to_have_count(1)


def test_pasting_into_names(page):
    press(page, "An estate")
    press(page, "Empty table")
    paste_into(page.get_by_label("Name of heir 1"), "Ana\nBen\nCy\nDee\n")
    paste_into(page.get_by_label("Name of item 1"), 'Cup\t1\t2\r\n"Big\nmug"\t3\t4\r\n')
    expect(page.get_by_label("Big mug to Ben")).to_have_value("4")
    expect(page.get_by_label("Name of heir 4")).to_have_value("Dee")
    paste_into(page.get_by_label("Cup: description"), "blue\nchipped")
    expect(page.get_by_label("Big mug: description")).to_have_value("chipped")


@pytest.mark.parametrize("into_a_cell", [False, True])
def test_a_table_headed_chore_is_solved_as_chores(page, into_a_cell):
    text = "Chore\tAna\tBen\nDishes\t10\t90\nBins\t90\t10"
    if into_a_cell:
        press(page, "An estate")
        press(page, "Empty table")
        paste_into(page.get_by_label("Name of item 1"), text)
    else:
        paste(page, text)
    press(page, "Share out the chores")
    expect(lot(page, "Ana")).to_contain_text("Dishes")


def test_the_keyboard_is_never_trapped_and_nobody_is_offered_what_is_forbidden(page):
    paste(page, "Item,Ana,Ben,Cy\nCup,9,2,forbidden\nMug,2,9,1\nJug,1,1,9")
    page.get_by_label("Cup to Ana").press("Escape")
    expect(page.get_by_role("button", name="Add an item")).to_be_focused()
    press(page, "Find a fair division")
    expect(page.locator("#verdict")).to_be_focused()  # or the answer would take the focus between two keys
    for name, offered in ("Cup: already promised to", ["Ana", "Ben", "Nobody"]), ("Give Cup to", ["Ben"]):
        opener = page.get_by_role("button", name=name)
        opener.press("ArrowDown")
        opener.press("Enter")
        expect(page.get_by_role("dialog").get_by_role("button")).to_have_text([*offered, "Close"])
        page.keyboard.press("Escape")
        expect(opener).to_be_focused()
    expect(lot(page, "Ana")).to_contain_text("Cup")


def test_a_large_table_and_its_answer_stay_usable(page):
    bids = np.random.default_rng(0).integers(0, 4, (180, 120))
    lines = [["Paper", *(f"R{i}" for i in range(120))], *([f"P{g}", *map(str, row)] for g, row in enumerate(bids))]
    paste(page, "\n".join(map(",".join, lines)), "Reviews")
    page.get_by_label("P60 to R0", exact=True).scroll_into_view_if_needed()
    expect(page.get_by_label("Name of reviewer 1", exact=True)).to_be_in_viewport()
    page.get_by_label("Reviews wanted, for every paper").fill("2")
    page.get_by_label("Most papers, for every reviewer").fill("3")
    page.get_by_label("Filter the rows").fill("p17")
    expect(page.locator("#grid tbody tr")).to_have_count(11)
    expect(page.get_by_label("P179: reviews wanted")).to_have_attribute("placeholder", "2")
    press(page, "Assign the reviews")
    expect(lot(page, "R0").locator("li")).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollHeight") < 4000
    page.get_by_label("By paper").check()
    page.get_by_label("Find a name in the division").fill("P179")
    expect(page.locator("#lots tr")).to_have_count(1)


@pytest.mark.parametrize(
    ("task", "shown", "absent"),
    [
        ("An estate", "Money to divide", "Seats"),
        ("Chores", "Cannot be done by", "Money to divide"),
        ("Courses", "Time slot", "Money to divide"),
        ("Reviews", "Conflict with", "Time slot"),
    ],
)
def test_each_task_has_its_own_words_and_an_example(page, task, shown, absent):
    press(page, task)
    press(page, "An invented example")
    expect(page.locator("#editor")).to_contain_text(shown, use_inner_text=True)
    expect(page.locator("#editor")).not_to_contain_text(absent, use_inner_text=True)
    page.locator("#solve").click()
    page.locator("#theory summary").click()
    expect(page.locator("#holds .ff-holds").first).to_be_visible()


def test_the_role_of_a_column_can_be_changed(page):
    paste(page, "Item,Ana,Ben,Cy\nCup,1,2,3\nMug,2,1,3")
    page.get_by_label("Mug to Ben").fill("9")
    page.locator("#understood summary").click()
    page.get_by_label("“Ana” (column B) is").select_option("unused")
    expect(page.locator("#understood")).to_contain_text("2 people (Ben and Cy)")
    expect(page.get_by_label("Mug to Ben")).to_have_value("9")
    expect(page.get_by_label("Mug to Cy")).to_have_value("3")


def test_a_guess_is_shown_and_settled(page):
    paste(page, "Item,Ana,Ben,Zorblat\nCup,10,20,30\nMug,20,10,35")
    expect(page.locator("#guesses")).to_contain_text('"Zorblat" (column D) is taken as a person')
    press(page, "No, it is a description")
    expect(page.locator("#understood")).to_contain_text("2 people (Ana and Ben)")
    expect(page.locator("#guesses li")).to_have_count(0)
