import json
import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from strategies import endless

import fairfill
from fairfill import InputError, batch, generators


@pytest.fixture
def files(tmp_path):
    for seed in range(4):
        fairfill.write(generators.additive(3, 8, 0, seed), tmp_path / f"{seed}.json")
    return [str(tmp_path / f"{seed}.json") for seed in range(4)]


def rows(path):
    return {Path(row["file"]).name: row for row in map(json.loads, Path(path).read_text().splitlines())}


def test_bad_files_cost_their_own_rows_and_a_rerun_resumes(run, files):
    Path("bad.json").write_text("{")
    line = f"batch {' '.join(files)} bad.json missing.json -o out.jsonl --require ef1"
    assert run(line)[0] == 2
    first = rows("out.jsonl")
    assert [first[name]["status"] for name in sorted(first)] == ["found"] * 4 + ["error"] * 2
    kept = [text for text in Path("out.jsonl").read_text().splitlines() if '0.json"' not in text]
    Path("out.jsonl").write_text("\n".join([*kept, '{"file": "cut sho']))
    for name in "bad.json", "missing.json":
        Path(name).write_bytes(Path(files[0]).read_bytes())
    assert run(line)[0] == 0
    second = rows("out.jsonl")
    assert len(Path("out.jsonl").read_text().splitlines()) == 6 and second["1.json"] == first["1.json"]


def test_any_executor_and_new_settings(files, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        for requirement in "ef1", "prop1", "ef1":
            assert batch.run(files, tmp_path / "out.jsonl", requirement, executor=pool) == {"found": 4}
    assert len((tmp_path / "out.jsonl").read_text().splitlines()) == 8


def test_another_programs_file_is_left_alone(files, tmp_path):
    (tmp_path / "out.jsonl").write_text('{"precious": 1}')
    with pytest.raises(InputError, match="not written by a batch"):
        batch.run(files, tmp_path / "out.jsonl")
    assert (tmp_path / "out.jsonl").read_text() == '{"precious": 1}'


def test_a_dead_worker_costs_only_its_own_row(files, tmp_path):
    fairfill.write(endless(), tmp_path / "hard.json")
    before = set(multiprocessing.active_children())

    def kill_the_worker():
        while not (workers := set(multiprocessing.active_children()) - before):
            threading.Event().wait(0.05)
        workers.pop().kill()

    threading.Thread(target=kill_the_worker, daemon=True).start()
    assert batch.run([tmp_path / "hard.json", *files], tmp_path / "out.jsonl", "ef1", workers=1) == {
        "error": 1,
        "found": 4,
    }
    assert "worker failed" in rows(tmp_path / "out.jsonl")["hard.json"]["reason"]


def test_a_broken_executor_costs_nothing(files, tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pool.submit(os._exit, 1)
        assert batch.run(files, tmp_path / "out.jsonl", "ef1", executor=pool, workers=2) == {"found": 4}


def test_a_real_dask_cluster(run, files):
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        assert (
            run(f"batch {' '.join(files)} -o out.jsonl --require ef1 --scheduler {cluster.scheduler_address}")[0] == 0
        )
        assert cluster.scheduler.n_tasks == 4
    assert {row["status"] for row in rows("out.jsonl").values()} == {"found"}


@pytest.mark.parametrize("trouble", ["no workers", "scheduler has gone"])
def test_a_failed_cluster_stops_the_batch_which_then_resumes(trouble, files, tmp_path, monkeypatch):
    from distributed import Client, LocalCluster

    monkeypatch.setattr(batch, "PATIENCE_SECONDS", 2)
    local = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, **local) as cluster, Client(cluster.scheduler_address, timeout=1) as client:

        def fail(row):
            cluster.scale(0)
            cluster.sync(cluster._correct_state)
            if trouble != "no workers":
                threading.Timer(0.2, cluster.close).start()

        with pytest.raises(InputError, match=f"{trouble}.*keeps the 1 row"):
            batch.run(files, tmp_path / "out.jsonl", "ef1", executor=client.get_executor(), workers=1, on_row=fail)
    first = rows(tmp_path / "out.jsonl")
    with ThreadPoolExecutor(1) as pool:
        assert batch.run(files, tmp_path / "out.jsonl", "ef1", executor=pool) == {"found": 4}
    assert first.items() < rows(tmp_path / "out.jsonl").items()


def test_a_script_with_no_main_guard_is_told_so(files, tmp_path):
    (tmp_path / "script.py").write_text(f"import fairfill.batch\nfairfill.batch.run({files!r}, 'out.jsonl')\n")
    ended = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert "__main__" in ended.stderr.splitlines()[-1] and ended.stderr.count("Traceback") == 1


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs processor affinity")
def test_only_the_cores_that_may_be_used_count(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {5})
    assert batch._cores() == 1
