import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import fairfill
from fairfill.api import searches
from fairfill.api.certificates import refuted_in
from fairfill.base import thresholds
from fairfill.cli import main

CERTIFIED_CELLS = 40  # people times items; the benchmarks certify larger ones

# FAIRFILL_EXAMPLES=2000 turns the quick seeded run into a long random one.
_examples = os.environ.get("FAIRFILL_EXAMPLES")
settings.register_profile(
    "fairfill",
    max_examples=int(_examples or 60),
    derandomize=not _examples,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("fairfill")


@pytest.fixture
def no_enumeration(monkeypatch):
    """Small instances would never get past enumeration to the methods that large ones rely on."""
    monkeypatch.setattr(thresholds, "LISTED_COMPLETIONS", 0)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command, run in an empty folder that has the examples: (exit status, output, errors)."""
    shutil.copytree(Path(__file__).parents[1] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FAIRFILL_DEBUG", "1")

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def server():
    """The address of a real `fairfill serve`."""
    command = [sys.executable, "-m", "fairfill", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline())[0]
        finally:
            process.kill()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("FAIRFILL_REQUIRE_BROWSER") else pytest.skip)("no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, server):
    """The page, which must raise no error and call nobody else."""
    context, trouble = browser.new_context(), []
    context.on("weberror", lambda error: trouble.append(error.error))
    context.on("request", lambda request: request.url.startswith(server) or trouble.append(request.url))
    page = context.new_page()
    page.goto(server)
    yield page
    context.close()
    assert not trouble


@pytest.fixture(scope="session", autouse=True)
def every_impossible_is_certified():
    """Whichever test asked, a small "impossible" that proofs cover must have a proof that the checker accepts."""
    argued = searches._argued

    def certified(outcome, clock):
        result = argued(outcome, clock)
        cells = len(result.instance.agents) * len(result.instance.items)
        if cells <= CERTIFIED_CELLS and (requirement := refuted_in(result)):
            proof = fairfill.certify(result.instance, requirement)
            assert fairfill.verify(result.instance, proof), (result.instance.to_dict(), requirement)
        return result

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(searches, "_argued", certified)
        yield
