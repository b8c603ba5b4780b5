import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from strategies import endless

import fairfill
from fairfill.cli import flags


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("--version", 0),
        ("solve examples/estate.csv --require EF1+po-rest --maximize total", 0),
        ("solve examples/bequests.csv", 0),
        ("solve examples/bequests.csv --require ef1", 1),
        ("solve examples/estate.csv --require ef --time-limit 0", 3),
        ("check examples/estate.csv --require po", 0),
        ("check examples/bequests.csv", 1),
        ("shares examples/estate.csv --classic", 0),
        ("settle examples/bequests.csv --cash 100", 1),
        ("solve", 2),
        ("solve examples/estate.csv --time-limit soon", 2),
    ],
)
def test_exit_status(run, line, status):
    assert run(line)[0] == status


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve examples/estat.csv", 'Did you mean "estate.csv"'),
        ("solve examples", "Cannot read"),
        ("solve examples/estate.csv -o examples/estate.csv", "never replaced"),
        ("solve examples/estate.csv -o out.pdf", ".html"),
        ("solve examples/estate.csv -o nowhere/out.csv", "no such folder"),
        ("solve examples/estate.csv --person Ruth", "-o report.html"),
        ("solve examples/estate.csv --weights Maya=2", "each of"),
        ("solve examples/rankings.csv --ranks --values", "--values"),
        ("template -o examples/will.csv", "exists"),
        ("generate partitoin", 'Did you mean "partition"'),
        ("generate partition --numbers 1,x", "--numbers"),
    ],
)
def test_bad_input_gets_one_line(run, line, words):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and words in err


def test_json_is_one_object_and_notes_go_elsewhere(run):
    _, out, err = run("solve examples/bequests.csv --require ef1 --json")
    answer = json.loads(out)
    assert (answer["status"], answer["allocation"], answer["method"]) == ("impossible", None, "floors")
    assert [need["amount"] for need in answer["evidence"]["needs"]] == [2400, 2600] and "3 people" in err
    assert json.loads(run("shares examples/estate.csv --json")[1])["shares"]["Maya"]["lower"] == 8266.66
    assert json.loads(run("check examples/bequests.csv --json")[1])["holds"] is False


def test_the_commands_suggested_next_work(run):
    out = run("solve examples/bequests.csv --require ef1 --weights Maya=1,Tomás=1,Ruth=1")[1]
    commands = [line.removeprefix("  fairfill ") for line in out.splitlines() if line.startswith("  fairfill ")]
    assert [run(command)[0] for command in commands] == [0, 0, 0, 0] and all("--weights" in c for c in commands)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("command", ["solve examples/estate.csv", "release examples/bequests.csv"])
def test_a_division_goes_on_when_new_items_turn_up(run, command, suffix):
    file = Path(command.split()[1])
    first = json.loads(run(f"{command} --json -o first.{suffix}")[1])["allocation"]
    assert run(f"check {file} first.{suffix}")[0] == 0
    assert "is a result" in run(f"solve first.{suffix}")[2]
    file.write_text(file.read_text("utf-8") + "Stamp album,5,5,5,\n", "utf-8")
    later = json.loads(run(f"solve {file} --frozen first.{suffix} --json")[1])["allocation"]
    assert all(set(later[agent]) ^ set(first[agent]) <= {"Stamp album", "Savings account"} for agent in first)


def test_a_filled_template_is_read(run):
    assert run("template --people Ana,Ben --items Piano,Car -o sheet.csv")[0] == run("template -o sheet.xlsx")[0] == 0
    Path("sheet.csv").write_bytes(Path("sheet.csv").read_bytes().replace(b"Piano,,,", b"Piano,3,4,Ana"))
    document = json.loads(run("convert sheet.csv")[1])
    assert document["valuations"]["Ben"] == {"Piano": 4, "Car": 0} and document["frozen"] == {"Ana": ["Piano"]}


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("partition --numbers 3,1,2", 0),
        ("partition --numbers 3,1,1 --agents 3", 1),
        ("three-partition --numbers 1,2,3,2,2,2", 0),
        ("equitable-coloring --vertices 4 --edges 0-1,0-2,0-3", 1),
        ("rainbow-coloring --vertices 3 --edges 0-1,1-2", 0),
        ("no-alpha-mms-binary --alpha 1/2", 1),
        ("lexicographic --agents 3 --items 9 --frozen 0", 0),
    ],
)
def test_generated_files_solve(run, arguments, status):
    assert run(f"generate {arguments} -o made.json")[0] == 0
    assert run("solve made.json --require ef1")[0] == status


def test_names_cannot_steer_the_terminal(run):
    Path("x.json").write_text(json.dumps({"valuations": {"\x1b[2J[red]a": {"\x1b]0;x\x07": 1}}}))
    _, out, err = run("solve x.json")
    assert "\x1b" not in out + err and r"\x1b[2J[red]a" in out


def test_standard_input_and_a_narrow_encoding(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = subprocess.run(
        [sys.executable, "-m", "fairfill", "solve", "-"], input="Item,Zoë\nx,1\n".encode(), capture_output=True
    )
    assert done.returncode == 0 and rb"Zo\xeb" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress(tmp_path, monkeypatch):
    import pty

    monkeypatch.setenv("TERM", "xterm")
    fairfill.write(endless(), tmp_path / "hard.json")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "fairfill", "solve", tmp_path / "hard.json", "--require", "ef1"]
    with subprocess.Popen(command, stderr=terminal, stdout=subprocess.DEVNULL) as process:
        os.close(terminal)
        shown = b""
        while b"Searching" not in shown:
            shown += os.read(screen, 4096)
        assert process.poll() is None
        process.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_closed_pipe_and_a_full_disk_are_no_verdicts():
    command = [sys.executable, "-m", "fairfill", "solve", Path(__file__).parents[2] / "examples" / "estate.csv"]
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    assert subprocess.run(command, stdout=writing_end, stderr=subprocess.DEVNULL).returncode == 141
    os.close(writing_end)
    with open("/dev/full", "w") as full:
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert ended.returncode == 2 and "space" in ended.stderr and "fault" not in ended.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_output_goes_through_a_link(run):
    Path("real.json").write_text("old")
    Path("link.json").symlink_to("real.json")
    run("solve examples/estate.csv -o link.json")
    assert Path("link.json").is_symlink() and json.loads(Path("real.json").read_text())["status"] == "found"


def test_suggested_commands_survive_odd_file_names(run):
    Path("-x.csv").write_bytes(Path("examples/bequests.csv").read_bytes())
    out = run("solve --require ef1 -- -x.csv")[1]
    commands = [line.removeprefix("  fairfill ") for line in out.splitlines() if line.startswith("  fairfill ")]
    assert commands and {run(command)[0] for command in commands} == {0}
    assert flags.as_typed("my estate.csv", {"people": "A,B"}, windows=True) == '"my estate.csv" --people "A,B"'


@pytest.mark.parametrize("line", ["convert x.json", "solve x.json --json", "template --people '\x1b[2Ja\x9b'"])
def test_data_on_standard_output_cannot_steer_the_terminal(run, line):
    Path("x.json").write_text(json.dumps({"valuations": {"\x1b[2Ja\x9b": {"x\x07": 1}}}))
    status, out, _ = run(line)
    assert status == 0 and "2Ja" in out and not set(out) & set("\x1b\x9b\x07")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_gives_the_best_so_far(tmp_path):
    (path := tmp_path / "hard.json").write_text(json.dumps(endless().to_dict()))
    # A process that was started in the background passes on that it ignores Ctrl-C.
    script = (
        "import signal, fairfill.cli; signal.signal(signal.SIGINT, signal.default_int_handler); fairfill.cli.main()"
    )
    command = [sys.executable, "-c", script, "solve", str(path), "--time-limit", "100", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr.readline().startswith("Read")
        time.sleep(1)  # for the search to begin; it would last far longer
        process.send_signal(signal.SIGINT)
        out, notes = process.communicate(timeout=120)
    assert process.returncode == 130 and "best answer so far" in notes and json.loads(out)["status"] == "found"


def test_each_command_has_its_own_help_with_the_usual_options_first(run):
    summaries = [line.split(maxsplit=1)[1] for line in run("--help")[1].partition("Commands:\n")[2].splitlines()]
    assert len(set(summaries)) == len(summaries)
    first = run("solve --help")[1].partition("Most often:")[2].partition("\n\n")[0]
    assert "--with" in first and first.count("\n  -") < 10
