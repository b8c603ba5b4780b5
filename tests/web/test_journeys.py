"""Each task from the first screen to its answer, in a browser. All names are invented."""

from browsing import PHONE, downloaded, fits_and_is_labelled, paste, pick, press, solve
from playwright.sync_api import expect

CLUBS = ("Judo", "Art", "Chess")
PUPILS = "Name\tClass\t1st choice\t2nd choice\n" + "\n".join(
    f"Pupil {k}\t7{'AB'[k % 2]}\t{CLUBS[k % 2]}\t{CLUBS[2]}" for k in range(1, 17)
)
BIDS = "Reviewer\tPaper\tBid\n" + "\n".join(
    f"r{i}@pc.example\t{g}\t{'yes' if (i + g) % 3 else 'maybe'}" for i in range(4) for g in range(1, 5)
)


def test_a_teacher_places_pupils_swaps_two_and_takes_in_a_change(page):
    paste(page, PUPILS, "Courses")
    expect(page.locator("#grid tbody tr")).to_have_count(16)
    page.get_by_label("Seats, for every course").fill("5")
    page.get_by_label("Most courses, for every student").fill("1")
    solve(page)
    expect(page.locator("#verdict")).to_contain_text("1 of 16 has no place.")
    expect(page.locator("#view")).to_contain_text("first choice")
    page.locator("#lots button", has_text="move or swap").first.click()
    page.get_by_role("dialog").get_by_role("button", name="Swap with").first.click()
    expect(page.locator("#verdict")).to_contain_text("Adjusted by hand.")
    page.get_by_label("Chess: seats").fill("6")
    press(page, "Change as little as possible of the last answer")
    expect(page.locator("#verdict")).to_contain_text("1 person must be told: 0 taken away, and 1 newly given.")
    assert downloaded(page, "Download just the changes").startswith(b"PK")
    page.set_viewport_size(PHONE)
    assert fits_and_is_labelled(page)


def test_a_chair_adds_a_limit_and_gets_the_upload_file(page):
    paste(page, BIDS, "Reviews")
    page.get_by_label("Reviews wanted, for every paper").fill("2")
    page.locator("#further-limits summary").click()
    press(page, "Add a limit")
    page.get_by_label("Limit 1: People").fill("r0@pc.example")
    page.locator("#solve").click()
    expect(page.locator("#limit-error")).to_contain_text("Limit 1 bounds nothing")
    page.get_by_label("Limit 1: At most").fill("0")
    solve(page)
    expect(page.locator("#view")).to_contain_text("The 8 reviews, by bid")
    upload = downloaded(page, "Download for HotCRP").decode()
    assert upload.startswith("paper,action,email") and "r0@" not in upload and upload.count("primary") == 8
    page.reload()
    expect(page.get_by_label("Limit 1: At most")).to_have_value("0")


def test_an_executor_is_asked_about_bequests_and_mends_one_bad_cell(page):
    paste(page, "Item\tInes\tJoao\nCello\t900\t800\nDesk\tabout 300\t350\nSavings\t3000\t3000")
    page.locator("#solve").click()
    expect(page.locator("#why")).to_contain_text('"about 300" is not a number')
    page.get_by_label("Desk to Ines").fill("300")
    pick(page, "Cello: already promised to", "Ines")
    solve(page)
    expect(page.locator("#view")).to_contain_text("on top of the share instead")
    page.get_by_label("Does what is promised count").select_option("on-top")
    solve(page)
    expect(page.locator("#view")).not_to_contain_text("on top of the share instead")


def test_flatmates_get_rents_that_add_up(page):
    page.emulate_media(color_scheme="dark")
    press(page, "Rent")
    press(page, "An invented example")
    expect(page.get_by_label("The rent, in all")).to_have_value("2100")
    solve(page)
    expect(page.locator("#verdict")).to_contain_text("nobody would rather have another's room")
    expect(page.locator("#view")).to_contain_text("2,100")
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 27, 32)"
