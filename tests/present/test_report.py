from html.parser import HTMLParser
from pathlib import Path

from hypothesis import given
from strategies import ESTATE, RULES, TIMETABLE, documents

import fairfill
from fairfill import Instance, generators
from fairfill.present import page
from fairfill.present.cover import Cover


def tags(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def test_the_report_explains_each_person_in_their_numbers(run):
    run("solve examples/bequests.csv -o report.html")
    html = Path("report.html").read_text("utf-8")
    for words in (
        "To Maya, and kept",
        "you get 2,800",
        "set Grand piano aside",
        "2,400 more",
        "Reopen a promise",
        "Signature",
        "6,600 ▲",
    ):
        assert words in html
    assert "fairfill release" not in html and "--" not in html.rpartition("</style>")[2]
    active = [(tag, dict(each)) for tag, each in tags(html) if tag == "script" or {"src", "href"} & set(each)]
    assert [(tag, each["href"].partition(",")[0]) for tag, each in active] == [("a", "data:application/zip;base64")]


def test_the_cover(run):
    Path("house.csv").write_text('Item,Nia,Otto\nHouse,"€300,000","€280,000"\n', "utf-8")
    notes = run("settle house.csv --pay-in -o r.html --title 'The Vale estate' --date '1 May 2030'")[2]
    html = Path("r.html").read_text("utf-8")
    assert "It shows everyone's values." in notes
    assert all(words in html for words in ("<h1>The Vale estate", "1 May 2030", "in €", "Nia pays Otto €150,000."))


def test_names_stay_text():
    names = [f'"><script>{k}</script>' for k in range(12)]
    for count in 2, 12:
        instance = Instance(
            valuations={a: dict.fromkeys(names, 1) for a in names[:count]}, frozen={names[0]: names[:9]}
        )
        for html in (
            fairfill.recommend(instance)._repr_html_(),
            page.document(fairfill.release(instance), Cover(*names[:3], names[0])),
        ):
            assert "&lt;script&gt;" in html and "script" not in [tag for tag, _ in tags(html)]


@given(documents(rules=RULES) | documents(rules=RULES, more=ESTATE + TIMETABLE))
def test_every_result_can_be_shown(document):
    instance = Instance(**document)
    results = [fairfill.recommend(instance), fairfill.complete(instance, "ef+po"), fairfill.release(instance)]
    if instance.kind == "valuations":
        results += [fairfill.settle(instance), fairfill.settle(instance, 5, pay_in=True)]
    for result in results:
        assert "Appendix" in page.document(result, Cover(person="p0")) or result.allocation is None
        for shown in str(result), page.document(result):
            assert all(agent in shown for agent in result.allocation or ()) and result.method in " ".join(shown.split())


def test_a_large_report_stays_small():
    html = page.document(fairfill.complete(generators.binary(200, 600, 0), "ef1"))
    assert html.count("<section>") == 200 and len(html) < 1_500_000
