"""What was typed or agreed on the page stays, and a typed table is treated as a pasted one. All names are invented."""

import json

from browsing import PHONE, downloaded, drop, fits_and_is_labelled, lot, paste, paste_into, pick, press, solve
from playwright.sync_api import expect

HOUSE = "Item,Ana,Ben,Sale price\nHouse,9000,7000,9500\nCup,100,200,\nMug,300,100,"


def saved(page):
    return json.loads(downloaded(page, "Save the table"))


def type_table(page, task, rows):
    press(page, task)
    press(page, "Empty table")
    for i, name in enumerate(rows[0]):
        page.locator(f"#cell-name--{i}").fill(name)
    for g, (name, *values) in enumerate(rows[1:]):
        page.locator(f"#cell-name-{g}-").fill(name)
        for i, value in enumerate(values):
            page.locator(f"#cell-value-{g}-{i}").fill(value)


def test_a_block_goes_into_the_rows_that_the_filter_shows(page):
    paste(page, "Item,Ana,Ben\n" + "\n".join(f"{('Cup', 'Mug')[g % 2]} {g},{g + 1},{20 - g}" for g in range(12)))
    page.get_by_label("Filter the rows").fill("cup")
    paste_into(page.get_by_label("Cup 8 to Ana"), "71\n72\n73")
    expect(page.locator("#cell-error")).to_contain_text("nothing was pasted")
    paste_into(page.get_by_label("Cup 8 to Ana"), "81\n82")
    assert list(saved(page)["valuations"]["Ana"].values()) == [1, 2, 3, 4, 5, 6, 7, 8, 81, 10, 82, 12]


def test_an_agreed_division_and_undo_outlast_an_edit_and_a_reload(page):
    paste(page, "Item,Ana,Ben\nHouse,9000,7000\nCup,100,200")
    solve(page)
    press(page, "Use this: Buy the others out")
    expect(page.locator("#payments")).to_contain_text("Ana pays Ben 4,400.")
    press(page, "Mark as agreed")
    expect(page.locator("#agree")).to_have_text("This is the agreed division")
    page.get_by_label("Cup to Ana").fill("150")
    page.reload()
    expect(page.locator("#agreed")).to_contain_text("Ana: House, pays 4,400")
    solve(page)  # a trial, which replaces nothing
    press(page, "Change as little as possible of the agreed division")
    expect(page.locator("#verdict")).to_contain_text("Nothing need change.")
    expect(page.locator("#payments")).to_contain_text("Ana pays Ben 4,400.")
    page.reload()
    for _ in range(3):
        page.keyboard.press("Control+z")
    expect(page.get_by_label("Cup to Ana")).to_have_value("100")
    expect(page.locator("#agree")).to_have_text("This is the agreed division")
    page.get_by_label("House to Ben").fill("1")
    press(page, "Go back to it")
    expect(page.get_by_label("House to Ben")).to_have_value("7000")
    file = downloaded(page, "Save the table").decode()
    press(page, "Other tables")
    paste(page, file)
    expect(page.locator("#agreed")).to_contain_text("Ana: House, pays 4400")


def test_a_sheet_pasted_into_a_cell_keeps_its_title_and_rent(page):
    press(page, "Rent")
    press(page, "Empty table")
    sheet = "Flat 4, Quay Street\t\t\nRoom\tAna\tBen\nAttic\t700\t500\nCellar\t500\t700\nRent\t1200\t"
    paste_into(page.get_by_label("Name of room 1"), sheet)
    expect(page.get_by_label("The rent, in all")).to_have_value("1200")
    expect(page.get_by_label("Title of forms")).to_have_value("Flat 4, Quay Street")
    page.get_by_label("Can pay at most: Ana").fill("550")
    solve(page)
    expect(page.locator("#view")).to_contain_text("650")


def test_a_buy_out_sells_nothing_and_a_sale_outlasts_a_swap(page):
    paste(page, HOUSE)
    solve(page)
    expect(page.locator("#offers article", has_text="Buy the others out")).to_contain_text("Ana gets House")
    press(page, "Use this: Sell something")
    pick(page, "Swap Cup for", "Mug, which Ana has")
    expect(lot(page, "Ana")).to_contain_text("Cup")
    expect(lot(page, "Ben")).to_contain_text("Mug")
    expect(page.locator("#answer")).to_contain_text("To be sold: House")
    expect(page.locator("#left-over")).to_be_empty()


def test_typed_debts_and_money_are_guessed_and_can_be_turned_down(page):
    rows = [["House", "300000", "280000"], ["Mortgage", "90000", "90000"], ["Savings", "50000", "50000"], ["Cup", "5"]]
    type_table(page, "An estate", [["Ida", "Otto"], *rows])
    solve(page)
    expect(page.locator("#typed-guesses")).to_contain_text('"Mortgage" is taken as a debt that stays with "House"')
    expect(lot(page, "Ida")).to_contain_text("Mortgage")
    expect(page.locator("#verdict")).to_contain_text("An empty cell counts as 0: Cup for Otto.")
    assert list(saved(page)["divisible"]) == ["Savings"]
    page.locator("#typed-guesses li", has_text="Savings").get_by_role("button", name="No").click()
    assert "divisible" not in saved(page)
    page.get_by_label("Cup to Otto").fill("2.500")
    page.locator("#solve").click()
    expect(page.locator("#why")).to_contain_text("could be in the thousands")


def test_a_label_of_ones_own_in_a_limit_and_two_kept_apart(page):
    paste(page, "Paper,Ana,Ben,Cy\nP1,9,8,1\nP2,9,8,1", "Reviews")
    page.get_by_label("Reviews wanted, for every paper").fill("2")
    page.get_by_text("Further facts").click()
    page.get_by_label("Its heading").fill("Level")
    press(page, "Add it to the table")
    page.get_by_label("Level: Cy").fill("Senior")
    page.locator("#further-limits summary").click()
    press(page, "Add a limit")
    page.get_by_label("Limit 1: For each").select_option("item")
    page.get_by_label("Limit 1: People").fill("Level=Senior")
    page.get_by_label("Limit 1: At least").fill("1")
    page.get_by_label("A fact to add").select_option(label="Apart from")
    press(page, "Add it to the table")
    press(page, "Apart from: Ana")
    page.get_by_role("dialog").get_by_label("Cy").check()
    press(page, "Done")
    page.reload()
    solve(page)
    for person in "Ben", "Cy":
        expect(lot(page, person).locator("li")).to_contain_text(["P1", "P2"])


def test_tables_dropped_together_in_any_order_and_one_joined_later(page):
    choices = "Name,1st choice,2nd choice\n" + "\n".join(f"{name},Judo,Art" for name in ("Ana", "Ben", "Cy"))
    press(page, "Courses")
    drop(page, {"clubs.csv": "Club,Seats\nJudo,1\nArt,4", "choices.csv": choices})
    expect(page.get_by_label("Judo: seats")).to_have_value("1")
    page.get_by_label("Judo: seats").fill("2")
    page.reload()
    drop(page, {"roster.csv": "Name,Class\nAna,7A\nBen,7A\nCy,7B\nDee,7B"})
    expect(page.get_by_label("Class: Dee")).to_have_value("7B")
    expect(page.get_by_label("Judo: seats")).to_have_value("2")


def test_a_refused_sheet_offers_readings_that_work(page):
    paste(page, "Item,Ana,Ben,Copies\nCup,1,2,2.5\nMug,2,1,3.5", "Something else")
    expect(page.locator("#read-error")).not_to_contain_text("--")
    press(page, "Read it this way")
    expect(page.locator("#editor")).to_be_visible()


def test_a_rota_with_what_was_carried_over_goes_out_as_a_calendar(page):
    paste(page, "Chore,Ana,Ben\nDishes,3,3\nBins,1,1", "Chores")
    page.get_by_label("More rules").check()
    page.get_by_label("Already done: Ana").fill("4")
    solve(page)
    expect(page.locator("#view")).to_contain_text("Carried over")
    page.get_by_text("Weeks and dates").click()
    page.get_by_label("Periods", exact=True).fill("2027-03-01, 2027-03-08, 2027-03-15")
    page.get_by_label("Away: Ben").fill("2027-03-08")
    solve(page)
    expect(page.get_by_role("group", name="The rota").locator("tr", has_text="8 Mar")).to_contain_text("AnaAna")
    assert downloaded(page, "Download the calendar").count(b"BEGIN:VEVENT") == 6
    assert downloaded(page, "Download a row for each person").startswith(b"PK")
    page.get_by_label("Most in one period").fill("some")
    page.locator("#solve").click()
    expect(page.locator("#cell-error")).to_contain_text("“Most in one period”")


def test_a_table_kept_by_version_3_keeps_its_title_and_its_free_chores(page):
    people = [{"name": name, "share": "", "load": ""} for name in ("Ana", "Ben")]
    rows = {"Dishes": ["", "5"], "Bins": ["2", "1"]}
    items = [{"name": g, "values": row, "copies": "", "assigned": [], "forbidden": []} for g, row in rows.items()]
    kept = {"table": {"kind": "chores", "task": "chores", "people": people, "items": items}, "title": "May"}
    page.evaluate("kept => localStorage.setItem('fairfill-3 1', kept)", json.dumps(kept | {"saved": "1-a"}))
    page.reload()
    expect(page.get_by_label("Title of forms")).to_have_value("May")
    assert saved(page)["valuations"]["Ana"].get("Dishes", 0) == 0


def test_row_names_stay_in_sight_on_a_phone(page):
    page.set_viewport_size(PHONE)
    paste(page, "Item,A1,B1,C1,D1,E1,F1\nGrandfather's long-case clock,1,2,3,4,5,6\nMug,6,5,4,3,2,1")
    page.get_by_label("Mug to F1").click()
    expect(page.get_by_label("Name of item 2")).to_be_in_viewport(ratio=0.95)
    assert fits_and_is_labelled(page)
