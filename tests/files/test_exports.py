"""Other programs' files, with invented contents, and the lists that go back to them."""

import io
from pathlib import Path

import pytest
from test_sheets import read

import fairfill
from fairfill.files.source import Source

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SURVEYS = {
    "Google Forms": "Timestamp,What is your name?,Points [x],Points [y]\n"
    "1/13/2026 9:00:00,Ann,7,3\n1/9/2026 9:00:00,Ben,4,6\n1/2/2026 9:00:00,Ann,1,9\n",
    "Microsoft Forms": "ID,Start time,Completion time,Email,Name,Your name,x,y\n"
    "1,1/2/26 9:00,1/2/26 9:01,anonymous,,Ann,1,9\n2,1/3/26 9:00,1/3/26 9:01,anonymous,,Ann,7,3\n"
    "3,1/4/26 9:00,1/4/26 9:01,anonymous,,Ben,4,6\n",
    "Qualtrics": "StartDate,EndDate,Progress,Finished,ResponseId,Q1,Q2_1,Q2_2\n"
    "Start Date,End Date,Progress,Finished,Response ID,Your name,Points - x,Points - y\n"
    "2026-01-02,2026-01-02,100,True,R_1,Ann,1,9\n2026-01-03,2026-01-03,100,True,R_2,Ann,7,3\n"
    "2026-01-04,2026-01-04,100,True,R_3,Ben,4,6\n2026-01-05,2026-01-05,50,False,R_4,Ben,,\n",
}
BIDS = {
    "EasyChair": "member #,member name,submission #,bid\n1,a@x.org,1,yes\n1,a@x.org,2,maybe\n2,b@x.org,2,yes\n",
    "HotCRP": "paper,title,email,preference\n1,T,a@x.org,5X\n2,U,a@x.org,-5\n2,U,b@x.org,9\n1,T,b@x.org,-100\n",
    "CMT": "Paper ID,Reviewer Email,Bid\n1,a@x.org,Eager\n2,a@x.org,Not Willing\n2,b@x.org,Willing\n",
    "OpenReview": "1,a@x.org,0.9\n2,a@x.org,0.125\n2,b@x.org,0.8\n",
}


@pytest.mark.parametrize("tool", SURVEYS)
def test_the_last_submission_counts(tool):
    instance = read(SURVEYS[tool])
    assert instance.to_dict()["valuations"] == {"Ann": {"x": 7, "y": 3}, "Ben": {"x": 4, "y": 6}}
    assert tool in " ".join(instance.notes) and "last submission" in " ".join(instance.notes)


@pytest.mark.parametrize("system", BIDS)
def test_bids_go_round(system, run):
    Path("bids.csv").write_text(BIDS[system])
    assert system in run("solve bids.csv --load 1 -o out.csv --as hotcrp")[2]
    assert Path("out.csv").read_text().split() == ["paper,action,email", "1,primary,a@x.org", "2,primary,b@x.org"]
    run("solve bids.csv --load 1 -o pairs.csv --as pairs")
    for name in "out.csv", "pairs.csv":
        assert fairfill.read("bids.csv", frozen=name).frozen == {"a@x.org": ["1"], "b@x.org": ["2"]}


@pytest.mark.parametrize(
    "listed",
    [
        "1,a@x.org,-1\n2,a@x.org,1\n2,b@x.org,0\n",
        "paper,reviewer,constraint\n1,a@x.org,-1\n2,a@x.org,1\n",
        "paper,action,email\n1,conflict,a@x.org\n2,primary,a@x.org\n2,clearreview,b@x.org\n",
    ],
)
def test_a_conflict_in_a_list_of_assignments_forbids(listed):
    document = read(BIDS["OpenReview"], frozen=Source("list", listed.encode())).to_dict()
    assert (document["frozen"], document["forbidden"]) == ({"a@x.org": ["2"]}, {"a@x.org": ["1"]})


PREFERENCES = (
    "paper,title,email,preference,notes\n1,A,al@example.org,9,conflict\n1,A,bo@example.org,1,\n2,B,al@example.org,3,\n"
)


def test_hotcrp_lists_are_applied_in_order_and_reviews_keep_their_kind(run, tmp_path):
    (tmp_path / "bids.csv").write_text(PREFERENCES)
    (tmp_path / "conflicts.csv").write_text("paper,title,email,conflicttype\n2,B,bo@example.org,Collaborator\n")
    (tmp_path / "so-far.csv").write_text(
        "paper,action,email,round\n1,primary,bo@example.org,\n1,clearreview,#pc,any\n1,metareview,cy@example.org,R2\n"
    )
    status, _, notes = run("solve bids.csv --frozen so-far.csv --forbidden conflicts.csv --as hotcrp -o out.csv")
    assert status == 0 and "cy@example.org, of whom" in notes
    assert (tmp_path / "out.csv").read_text().split() == [
        "paper,action,email,round",
        "1,metareview,cy@example.org,R2",
        "2,primary,al@example.org,",
    ]
    document = read(PREFERENCES, frozen=tmp_path / "conflicts.csv").to_dict()
    assert "frozen" not in document and document["forbidden"] == {"al@example.org": ["1"], "bo@example.org": ["2"]}


def test_an_id_with_a_dash_is_written_as_it_came(run, tmp_path):
    (tmp_path / "scores.csv").write_text("-x9Q,~Al_Ng1,0.5\n=1+1,~Al_Ng1,0.4\n")
    run("solve scores.csv --as pairs -o out.csv")
    assert (tmp_path / "out.csv").read_text().split()[1:] == ["-x9Q,~Al_Ng1", "'=1+1,~Al_Ng1"]


def test_a_member_is_her_number():
    text = "member #,member name,submission #,bid\n3,Jo Kim,1,yes\n8,Jo Kim,2,yes\n"
    assert read(text).agents == ("Jo Kim (3)", "Jo Kim (8)")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_committee_member_with_no_bids_joins_under_her_address():
    bids = "paper,given_name,email,preference,conflict\n1,Al,a@example.org,5,\n2,Al,a@example.org,,conflict"
    committee = "given_name,family_name,email\nAl,Ames,a@example.org\nBo,Bell,b@example.org"
    instance = fairfill.read(io.StringIO(bids), io.StringIO(committee), copies=1)
    assert instance.agents == ("a@example.org", "b@example.org")
    assert instance.to_dict()["forbidden"] == {"a@example.org": ["2"]} and "Not used" not in " ".join(instance.notes)
