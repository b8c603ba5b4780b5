"""What the browser tests do again and again."""

from playwright.sync_api import expect

expect.set_options(timeout=30_000)
PHONE = {"width": 360, "height": 700}


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def paste(page, text, task="An estate"):
    press(page, task)
    page.get_by_label("Paste from a spreadsheet").fill(text)
    press(page, "Use this table")


def pick(page, opener, name):
    press(page, opener)
    page.get_by_role("dialog").get_by_role("button", name=name, exact=True).click()


def paste_into(cell, text):
    cell.evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }""",
        text,
    )


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()


def fits_and_is_labelled(page):
    bare = "[...document.querySelectorAll('input, select, textarea')].filter(e => !e.labels.length && !e.ariaLabel)"
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"] and not page.evaluate(bare)


def lot(page, person):
    return page.locator("#lots").get_by_role("region", name=person)


def solve(page):
    page.locator("#solve").click()
    expect(page.locator("#verdict")).to_be_visible()


def drop(page, files):
    page.evaluate(
        """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
            document.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
        }""",
        files,
    )
