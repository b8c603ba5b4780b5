"""Why not, what if, picking in turn and proofs, in a browser. All names are invented."""

import io
import subprocess
import sys
import zipfile

from browsing import PHONE, downloaded, fits_and_is_labelled, lot, paste, press, solve
from playwright.sync_api import expect

# Ana has the piano, so Ben must end with both the desk and the lamp, or with the car.
WILL = "Item,Ana,Ben,Assigned to\nPiano,90,90,Ana\nCar,80,80,\nDesk,40,40,\nLamp,30,30,\nRug,5,5,"
CLUBS = "Name,1st choice,2nd choice,3rd choice\nAna,Chess,Art,Judo\nBo,Chess,Judo,Art\nCy,Judo,Chess,Art"


def take(page, person, item):
    expect(page.locator("#turn")).to_have_text(f"{person} picks")
    press(page, f"Pick {item}")


def test_a_whole_round_of_picking(page):
    page.set_viewport_size(PHONE)
    paste(page, WILL)
    press(page, "Take turns picking")
    car = page.get_by_role("button", name="Pick Car")
    expect(page.locator("#turn")).to_have_text("Ana picks")
    expect(car).to_have_accessible_description(
        "However the rest is divided, Ben would envy another by more than one item."
    )
    assert fits_and_is_labelled(page)

    page.once("dialog", lambda dialog: dialog.accept())
    car.click()
    expect(page.locator("#no-fair-ending")).to_be_visible()
    expect(page.locator("#picked")).to_have_text("Ana: Car, against the warning")
    press(page, "Take back the last pick")

    take(page, "Ana", "Desk")
    expect(page.locator("#picked")).to_have_text("Ana: Desk")
    page.reload()
    for person, item in ("Ben", "Car"), ("Ana", "Rug"), ("Ben", "Lamp"):
        take(page, person, item)
    expect(lot(page, "Ben").locator("li")).to_contain_text(["Car", "Lamp"])
    page.get_by_label("A copy for").select_option("none")
    signed = downloaded(page, "Download the report").decode()
    order = signed[signed.index("The order of picks") : signed.index("Signature")]
    assert sorted(["Desk", "Car", "Rug", "Lamp"], key=order.index) == ["Desk", "Car", "Rug", "Lamp"]

    press(page, "Take back the last pick")
    take(page, "Ben", "Lamp")
    expect(page.locator("#verdict")).to_be_visible()
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect(page.locator("#turn")).to_have_text("Ben picks")
    press(page, "Complete the rest for us")
    expect(lot(page, "Ben")).to_contain_text("Lamp")


def test_why_not_and_what_if(page):
    paste(page, CLUBS, "Courses")
    page.get_by_label("Seats, for every course").fill("1")
    solve(page)
    expect(lot(page, "Ana")).to_contain_text("Art")
    page.get_by_text("Why not, and what if").click()
    page.locator("#asker").select_option("Ana")
    page.locator("#asked-about").select_option("Chess")
    press(page, "Why did they not get it?")
    expect(page.locator("#reply")).to_contain_text("Chess is full")
    expect(page.locator("#reply p", has_text="To send")).not_to_contain_text("Bo")
    assert downloaded(page, "Download a reason for each").startswith(b"PK")
    press(page, "What if they get it?")
    expect(page.locator("#reply")).to_contain_text("it would change things for 2 people")
    page.get_by_label("Room for").fill("2")
    press(page, "What if it has that much room?")
    expect(page.locator("#reply")).to_contain_text("it would change things for 1 person")
    expect(lot(page, "Ana")).to_contain_text("Art")
    press(page, "Use this division")
    expect(lot(page, "Ana")).to_contain_text("Chess")
    expect(page.get_by_label("Chess: seats")).to_have_value("2")
    expect(page.locator("#verdict")).not_to_contain_text("Beside the earlier answer")


def test_the_proof_that_is_offered_passes_its_checker(page, tmp_path):
    paste(page, "Item,Ana,Ben,Assigned to\nPiano,50,50,Ana\nCar,50,50,Ana\nRug,10,10,")
    solve(page)
    zipfile.ZipFile(io.BytesIO(downloaded(page, "Download the proof"))).extractall(tmp_path)
    subprocess.run([sys.executable, "-I", "check.py", "instance.json", "proof.json"], cwd=tmp_path, check=True)
    assert b"Download the proof and its checker" in downloaded(page, "Download the report")
    page.get_by_label("A copy for").select_option("none")
    expect(page.get_by_role("button", name="Download the proof")).to_be_hidden()
    assert b"base64" not in downloaded(page, "Download the report")
