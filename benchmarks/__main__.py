"""Run the named sections, or all, and put their tables into docs/benchmarks.md."""

import re
import sys
from pathlib import Path

from benchmarks import ablation, easy, everyday, hard, sweep

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
RUNS = hard.hard, hard.rules, hard.remedies, easy.scale, easy.round_robin, easy.shares, easy.reading, easy.start_up
RUNS += everyday.households, everyday.savings, everyday.courses, everyday.conferences, sweep.sweep, ablation.ablation
SECTIONS = {run.__name__: run for run in RUNS}

if unknown := set(sys.argv[1:]) - set(SECTIONS):
    sys.exit(f"Unknown section {unknown.pop()}. Choose from {', '.join(SECTIONS)}.")
for name in sys.argv[1:] or SECTIONS:
    figures = SECTIONS[name]()
    print(f"## {name}\n\n{figures}\n", flush=True)
    block = f"<!-- {name} -->\n{figures}\n<!-- end -->"
    PAGE.write_text(re.sub(f"<!-- {name} -->.*?<!-- end -->", block, PAGE.read_text("utf-8"), flags=re.DOTALL), "utf-8")
