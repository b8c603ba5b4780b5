"""The main journeys, in a real browser."""

import json
import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright
from strategies import endless
from test_sheets import ROWS, workbook

PASTE = """Item\tMaya\tTomás\tRuth
Piano\t$5,200\t$4,100\t$4,000
Ring\t$3,000\t$2,400\t$2,600
Dinghy\t$1,500\t$3,200\t$2,800
Dresser\t$900\t$1,100\t$1,000"""
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("FAIRFILL_REQUIRE_BROWSER") else pytest.skip)("no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, server):
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith(server) or trouble.append(request.url))
    page.goto(server)
    yield page
    page.close()
    assert not trouble


def press(page, name):
    page.get_by_role("button", name=name).click()


def paste(page, text):
    page.get_by_label("Paste from a spreadsheet").fill(text)
    press(page, "Use this table")


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()


def test_from_a_paste_to_a_remedy_and_the_report(page):
    paste(page, PASTE)
    for item in "Piano", "Ring":
        page.get_by_label(f"{item}: already promised to").select_option(label="Maya")
    press(page, "Find a fair division")
    expect(page.locator("#verdict")).to_contain_text("No fully fair division exists")
    expect(page.locator("#verdict")).to_contain_text("Tomás needs at least 2,400 more")
    press(page, "Settle with cash")
    expect(page.locator("#lots")).to_contain_text("in cash")
    press(page, "Reopen a promise")
    expect(page.locator("#verdict")).to_contain_text("1 assigned item is reopened")
    page.reload()
    expect(page.get_by_label("Piano to Ruth")).to_have_value("4000")
    assert "reopened" in downloaded(page, "Download the report").decode()
    assert downloaded(page, "Download the workbook").startswith(b"PK")
    assert json.loads(downloaded(page, "Save the table"))["frozen"] == {"Maya": ["Piano", "Ring"]}


def test_typing_by_keyboard_and_an_error_at_its_cell(page):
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
    page.get_by_label("Give Cup to").select_option("Ana")
    expect(page.locator("#holds")).to_contain_text("Ben envies Ana by 1, even with one item set aside")


def test_rules_chores_and_undo(page):
    paste(page, "Item,Ana,Ben,Cy\nCup,1,2,3\nMug,2,1,3")
    press(page, "Remove person 3")
    press(page, "Undo")
    page.get_by_label("The table shows").select_option("chores")
    page.get_by_label("More rules").check()
    page.get_by_label("Cup: not for").select_option(label="Ana")
    for person, share in {"Ana": "50%", "Ben": "25%", "Cy": "25%"}.items():
        page.get_by_label(f"Share of {person}").fill(share)
    saved = json.loads(downloaded(page, "Save the table"))
    assert (saved["valuations"]["Cy"]["Cup"], saved["forbidden"], saved["weights"]["Ana"]) == (-3, {"Ana": ["Cup"]}, 50)


def test_an_ambiguous_file_is_settled_on_the_page(page):
    data = workbook({"Draft": ROWS, "Final": ROWS})
    page.get_by_label("Open a file").set_input_files(
        {"name": "estate.xlsx", "mimeType": "application/zip", "buffer": data}
    )
    expect(page.get_by_role("alert")).to_contain_text("each hold a table")
    page.get_by_label("Sheet", exact=True).fill("Final")
    press(page, "Read it again")
    expect(page.locator("#understood")).to_contain_text("2 people (Zoë and Omar) for 3 items, 1 already assigned")


def test_a_long_search_shows_progress_and_can_be_cancelled(page):
    paste(page, json.dumps(endless().to_dict()))
    press(page, "Find a fair division")
    expect(page.locator("#stage")).to_contain_text("Searching")
    press(page, "Cancel")
    expect(page.locator("#progress")).to_be_hidden()
    expect(page.locator("#answer")).to_be_hidden()


def test_phone_width_labels_and_names_that_look_like_markup(page):
    page.set_viewport_size({"width": 360, "height": 700})
    paste(page, "Item,<img src=x>,__proto__\n<b>Cup</b>,1,2\nconstructor,2,1")
    press(page, "Find a fair division")
    expect(page.locator("#details")).to_contain_text("<img src=x>")
    expect(page.locator("#lots")).to_contain_text("<b>Cup</b>")
    assert page.locator("main img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    unlabelled = (
        "[...document.querySelectorAll('input, select, textarea')].filter(e => !e.labels.length && !e.ariaLabel).length"
    )
    assert page.evaluate(unlabelled) == 0
