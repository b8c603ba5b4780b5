import re
from html.parser import HTMLParser
from pathlib import Path

from hypothesis import given
from strategies import RULES, documents

import fairfill
from fairfill import Instance, generators
from fairfill.report import page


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
        "already assigned",
        "you get 2,800",
        "set Grand piano aside",
        "2,400 more",
        "fairfill release",
        "6,600 ▲",
    ):
        assert words in html
    assert not [tag for tag, attributes in tags(html) if tag == "script" or {"src", "href"} & set(attributes)]


def test_a_personal_report_has_nobody_elses_values():
    values = {"Ana": {"x": 11111, "y": 22222, "z": 3}, "Ben": {"x": 77777, "y": 88888, "z": 999}}
    instance = Instance(valuations=values, frozen={"Ana": ["x", "y"]})
    for result in fairfill.recommend(instance), fairfill.complete(instance, "ef1"):
        assert "77,777" in page.document(result)
        assert not re.search(r"77,?777|88,?888|999|166,?665", page.document(result, "ana"))
    assert "33,333" in page.document(fairfill.recommend(instance), "Ana")


def test_names_stay_text():
    names = [f'"><script>{k}</script>' for k in range(12)]
    for count in 2, 12:
        instance = Instance(
            valuations={a: dict.fromkeys(names, 1) for a in names[:count]}, frozen={names[0]: names[:9]}
        )
        for html in fairfill.recommend(instance)._repr_html_(), page.document(fairfill.release(instance), names[0]):
            assert "&lt;script&gt;" in html and "script" not in [tag for tag, _ in tags(html)]


@given(documents(rules=RULES))
def test_every_result_can_be_shown(document):
    instance = Instance(**document)
    results = [fairfill.recommend(instance), fairfill.complete(instance, "ef+po"), fairfill.release(instance)]
    for result in results + ([fairfill.settle(instance)] if instance.kind == "valuations" else []):
        for shown in str(result), page.document(result):
            assert all(agent in shown for agent in result.allocation or ()) and result.method in " ".join(shown.split())


def test_a_large_report_stays_small():
    html = page.document(fairfill.complete(generators.binary(200, 600, 0), "ef1"))
    assert html.count("<section>") == 200 and len(html) < 1_500_000
