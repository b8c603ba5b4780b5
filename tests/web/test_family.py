"""From a list of things to a report that can be signed, with the forms filled in on a phone."""

import io
import zipfile

import pytest
from browsing import PHONE, downloaded, drop, fits_and_is_labelled, paste, press
from playwright.sync_api import expect

INVENTORY = """Item,Description,Appraisal,Assigned to
Lake cabin,"Two rooms, new roof","$180,000",
Car,,"$15,000",
Grand piano,,"$9,000",Maya
Savings account,,"$60,000",
"""
TYPED = {
    "Maya": ["150000", "12,000", "$11.000"],
    "Tomás": ["190 000", "15000", "6000"],
    "Ruth": ["170000", "16000,50", "0"],
}


@pytest.fixture
def phone(browser):
    context, trouble = browser.new_context(viewport=PHONE, offline=True), []
    context.on("weberror", lambda error: trouble.append(error.error))
    yield context.new_page()
    context.close()
    assert not trouble


def send_forms(page, folder):
    page.get_by_text("Ask each person in private").click()
    zipfile.ZipFile(io.BytesIO(downloaded(page, "Download the forms"))).extractall(folder)


def test_the_whole_way(page, phone, tmp_path):
    paste(page, INVENTORY)
    page.get_by_label("People, with commas").fill("Maya, Tomás, Ruth")
    press(page, "Read it again")
    page.get_by_label("Title of forms and reports").fill("The Vale estate")
    send_forms(page, tmp_path)
    replies = {}
    for person, typed in TYPED.items():
        phone.goto((tmp_path / f"Form for {person}.html").as_uri())
        phone.get_by_label("Lake cabin").fill(typed[0])
        press(phone, "Finish")
        expect(phone.get_by_role("alert")).to_have_text("Still empty: Car, Grand piano.")
        phone.reload()  # the draft is kept
        for item, text in zip(["Car", "Grand piano"], typed[1:], strict=True):
            phone.get_by_label(item).fill(text)
        press(phone, "Finish")
        assert fits_and_is_labelled(phone)
        replies[person] = downloaded(phone, "Save the reply").decode()

    status = page.locator("#reply-status")
    page.locator("#reply-files").set_input_files(
        {"name": "a.txt", "mimeType": "text/plain", "buffer": replies["Maya"].encode()}
    )
    expect(status).to_contain_text("Still missing: Tomás, Ruth.")
    drop(page, {"b.txt": replies["Tomás"][:-60]})
    expect(status).to_contain_text('The reply marked "Tomás" in b.txt is damaged')
    drop(page, {"c.txt": replies["Tomás"]})
    expect(status).to_contain_text("Still missing: Ruth.")
    press(page, "Find a fair division")
    expect(page.locator("#verdict")).to_contain_text("no usable reply from Ruth")
    page.get_by_label("Car to Maya").fill("12500")
    page.reload()
    page.get_by_label("Or paste a reply").fill(replies["Ruth"])
    press(page, "Add this reply")
    expect(page.get_by_label("Car to Ruth")).to_have_value("16000.5")
    expect(page.get_by_label("Grand piano to Maya")).to_have_value("11000")
    expect(page.get_by_label("Car to Maya")).to_have_value("12500")  # the correction outlasts another's reply

    press(page, "Find a fair division")
    expect(page.locator("#verdict")).to_contain_text("Lake cabin is worth more than a share")
    press(page, "Use this: Buy the others out")
    expect(page.locator("#payments")).to_contain_text("Tomás pays Maya $")
    expect(page.locator("#reveals")).to_contain_text("nobody’s values")
    shared = downloaded(page, "Download the report").decode()
    assert all(words in shared for words in ("The Vale estate", "Tomás pays Ruth $", "To Maya, and kept", "Signature"))
    assert "190,000" not in shared
    page.get_by_label("A copy for").select_option(label="the organiser, with all values")
    expect(page.locator("#reveals")).to_contain_text("everyone’s values")
    assert "190,000" in downloaded(page, "Download the report").decode()


def test_points_have_a_running_total_and_must_add_up(page, phone, tmp_path):
    paste(page, "Item,Ana,Ben\nCup,,\nMug,,")
    expect(page.get_by_label("Cup to Ana")).to_be_visible()
    page.locator("#points").evaluate("input => { input.value = 100; input.oninput() }")
    send_forms(page, tmp_path)
    phone.goto((tmp_path / "Form for Ana.html").as_uri())
    for typed, total in ("70", "70 of 100 points given, 30 left"), ("120", "120 of 100 points given, 20 too many"):
        phone.get_by_label("Cup").fill(typed)
        expect(phone.locator("#total")).to_have_text(total)
        press(phone, "Finish")
        expect(phone.locator("#done")).to_be_hidden()
    for typed in "1.5", "-3", "lots", "1,2,3":
        phone.get_by_label("Cup").fill(typed)
        expect(phone.get_by_label("Cup")).to_have_attribute("aria-invalid", "true")
    phone.get_by_label("Cup").fill("100")
    press(phone, "Finish")
    drop(page, {"ana.txt": phone.get_by_label("Your reply as text").input_value()})
    expect(page.get_by_label("Cup to Ana")).to_have_value("100")
