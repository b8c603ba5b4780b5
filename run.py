"""Run fairfill from a checkout, with nothing but Python installed.

    python run.py solve examples/estate.csv    any fairfill command
    python run.py --test [pytest arguments]    the tests
    python run.py --lint                       ruff, mypy and the import rules
    python run.py --bench [sections]           the benchmarks

The first use sets up .venv, and later ones reuse it.
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
TOOLS = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(TOOLS / "python")
TASKS = {
    "--test": [[PYTHON, "-m", "pytest", "-q", "-n", "auto"]],
    "--lint": [
        [PYTHON, "-m", "ruff", "check", "."],
        [PYTHON, "-m", "ruff", "format", "--check", "."],
        [PYTHON, "-m", "mypy", "--strict", "src"],
        [str(TOOLS / "lint-imports"), "--no-cache"],
    ],
    "--bench": [[PYTHON, "-m", "benchmarks"]],
}


def install(extra: str) -> None:
    stamp = ROOT / ".venv" / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv; this happens once.", file=sys.stderr)
    if not list(TOOLS.glob("pip*")):
        venv.create(ROOT / ".venv", with_pip=True)
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else "."]
    installed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if installed.returncode:
        sys.exit(f"{installed.stderr}\nInstalling failed. Check the network, and run this again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("fairfill needs Python 3.11 or later.")
    task = arguments[0] if arguments and arguments[0] in TASKS else ""
    install(task.removeprefix("--"))
    signal.signal(signal.SIGINT, lambda *_: None)  # the child hears Ctrl-C too, and decides how to stop
    if not task:
        return subprocess.call([PYTHON, "-m", "fairfill", *arguments])
    return max(abs(subprocess.call([*command, *arguments[1:]], cwd=ROOT)) for command in TASKS[task])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
