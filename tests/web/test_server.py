import base64
import json
import time

import httpx
import pytest
from hypothesis import given
from strategies import ESTATE, RULES, TIMETABLE, documents, endless

from fairfill import Instance
from fairfill.model.instance import document_of
from fairfill.web import actions, fields, table, tabulating
from fairfill.web.server import MOST_BYTES, MOST_SEARCHES

INSTANCE = {
    "valuations": {"Ana": {"x": 50, "y": 50, "z": 10}, "Ben": {"x": 50, "y": 50, "z": 10}},
    "frozen": {"Ana": ["x", "y"]},
}


@pytest.fixture
def client(server):
    with httpx.Client(base_url=server, timeout=60, trust_env=False) as client:
        yield client


def test_read_solve_check_export(client):
    read = client.post("/api/read", json={"text": "Item\tAna\tBen\nx\t1\t2\ny\t2\t1"}).json()
    assert "2 people" in read["notes"][0]
    solved = client.post("/api/solve", json={"table": read["table"]}).json()["result"]
    assert solved["allocation"] == {"Ana": ["y"], "Ben": ["x"]}
    checked = client.post(
        "/api/check", json={"instance": read["instance"], "allocation": {"Ana": ["x"], "Ben": ["y"]}}
    ).json()
    assert checked["result"]["guarantees"] == {"ef1": "holds", "mms": "holds", "po-rest": "fails", "ef": "fails"}
    exported = client.post("/api/export", json={"table": read["table"], "result": solved, "format": "json"}).json()
    assert json.loads(base64.b64decode(exported["base64"])) == solved


def test_each_remedy_offered_works(client):
    remedies = client.post("/api/solve", json={"instance": INSTANCE, "requirement": "ef1"}).json()["remedies"]
    assert [remedy["command"] for remedy in remedies] == ["settle", "release", "settle", "closest"]
    for remedy in remedies:
        body = {"instance": INSTANCE, "action": remedy["command"], "requirement": remedy["requirement"]}
        result = client.post("/api/solve", json=body | {"pay_in": remedy["pay_in"]}).json()["result"]
        report = client.post("/api/export", json={"instance": INSTANCE, "result": result}).json()
        assert b"Who gets what" in base64.b64decode(report["base64"])


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        ({"json": {}, "headers": {"Host": "example.org"}}, 403),
        ({"json": {}, "headers": {"Host": "127.0.0.1.example.org"}}, 403),
        ({"json": {}, "headers": {"Origin": "http://example.org"}}, 403),
        ({"json": {}, "headers": {"Origin": "null"}}, 403),
        ({"content": "{}", "headers": {"Content-Type": "text/plain"}}, 415),
        ({"content": b" " * (MOST_BYTES + 1), "headers": {"Content-Type": "application/json"}}, 413),
        ({"content": "{", "headers": {"Content-Type": "application/json"}}, 400),
        ({"json": []}, 400),
        ({"json": {"table": {"kind": "values"}}}, 400),
        ({"json": {"instance": INSTANCE, "action": "dance"}}, 400),
        ({"json": {"instance": INSTANCE, "time_limit": "long"}}, 400),
    ],
)
def test_guards(client, request_, status):
    response = client.post("/api/solve", **request_)
    assert response.status_code == status and response.json()["error"]


def test_envy_of_a_payment_is_not_put_down_to_an_item():
    instance = {"valuations": {name: {"Lamp": 10} for name in ("Ana", "Ben", "Eve")}}
    moved = {"instance": instance, "allocation": {"Ana": ["Lamp"]}, "payments": {"Ben": 50}}
    for lot, envy in zip(actions.check(moved)["lots"][::2], (40, 50), strict=True):
        assert f"You would prefer what Ben gets by {envy}, with the payments counted." in lot["sentences"]


def test_the_server_opens_no_files(client, tmp_path):
    (tmp_path / "list.csv").write_text("Ana,x")
    body = {"text": "Item,Ana\nx,1", "options": {"frozen": str(tmp_path / "list.csv")}}
    assert client.post("/api/read", json=body).status_code == 400


def test_search_time_is_capped(monkeypatch):
    monkeypatch.setattr(fields, "MOST_SECONDS", 0)
    assert (
        actions.solve({"instance": INSTANCE, "requirement": "ef1", "time_limit": 10**6})["result"]["status"]
        == "unknown"
    )


def test_searches_are_limited_and_hanging_up_frees_them(client):
    body = {"instance": endless().to_dict(), "requirement": "ef1", "time_limit": 120}
    request = client.build_request("POST", "/api/solve", json=body, headers={"Accept": "application/x-ndjson"})
    streams = [client.send(request, stream=True) for _ in range(MOST_SEARCHES)]
    assert client.post("/api/solve", json={"instance": INSTANCE}).status_code == 429
    assert "default-src 'self'" in client.get("/").headers["content-security-policy"]
    for stream in streams:
        assert "stage" in json.loads(next(stream.iter_lines()))
        stream.close()
    for _ in range(200):
        if (status := client.post("/api/solve", json={"instance": INSTANCE}).status_code) != 429:
            break
        time.sleep(0.1)
    assert status == 200


@given(documents(rules=RULES) | documents(rules=RULES, more=ESTATE + TIMETABLE))
def test_the_table_holds_the_whole_instance(document):
    instance = Instance(**document)
    assert table.to_instance(tabulating.table_of(document_of(instance))).to_dict() == instance.to_dict()


@pytest.mark.parametrize(
    ("change", "cell"),
    [
        (lambda t: t["items"][2]["values"].__setitem__(1, "lots"), ["value", 2, 1]),
        (lambda t: t["items"][2]["values"].__setitem__(1, "1.200"), ["value", 2, 1]),
        (lambda t: t["people"][1].update(name="ANA"), ["name", None, 1]),
        (lambda t: t["items"][1].update(name=" "), ["name", 1, None]),
        (lambda t: t["people"][0].update(share="50%"), ["share", None, 1]),
        (lambda t: t["people"][0].update(load="1"), ["load", None, 0]),
        (lambda t: t["items"][0].update(forbidden=[0]), ["assigned", 0, None]),
        (lambda t: t["items"][2].update(copies="1.5"), ["copies", 2, None]),
        (lambda t: t["items"][2].update(clashes="w"), ["clashes", 2, None]),
        (lambda t: t["items"][2].update(parts="money", values=["", ""]), ["value", 2, 0]),
        (lambda t: t["people"][1].update(least="some"), ["least", None, 1]),
        (lambda t: t.update(cash="plenty"), ["cash", None, None]),
    ],
)
def test_errors_name_their_cell(change, cell):
    typed = tabulating.table_of(document_of(Instance(**INSTANCE)))
    change(typed)
    with pytest.raises(table.CellError) as error:
        table.to_instance(typed)
    assert list(error.value.more["cell"].values()) == cell
