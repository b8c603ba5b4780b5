"""Other programs' files, with invented contents, and the lists that go back to them."""

from pathlib import Path

import pytest
from test_sheets import read

import fairfill
from fairfill.formats.source import Source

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
