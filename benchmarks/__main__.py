"""Run the named sections, or all, and put their tables into the docs."""

import re
import sys
from pathlib import Path

from benchmarks import ablation, asking, easy, everyday, hard, plain, sweep

DOCS = Path(__file__).parents[1] / "docs"
RUNS = hard.hard, hard.rules, hard.remedies, easy.scale, easy.round_robin, easy.shares, easy.reading, easy.start_up
RUNS += everyday.households, everyday.savings, everyday.courses, everyday.conferences, sweep.sweep, ablation.ablation
RUNS += plain.plain, asking.questions, asking.certificates
SECTIONS = {run.__name__: run for run in RUNS}

if unknown := set(sys.argv[1:]) - set(SECTIONS):
    sys.exit(f"Unknown section {unknown.pop()}. Choose from {', '.join(SECTIONS)}.")
for name in sys.argv[1:] or SECTIONS:
    figures = SECTIONS[name]()
    print(f"## {name}\n\n{figures}\n", flush=True)
    block = f"<!-- {name} -->\n{figures}\n<!-- end -->"
    page = DOCS / ("methods.md" if name == "ablation" else "benchmarks.md")
    page.write_text(re.sub(f"<!-- {name} -->.*?<!-- end -->", block, page.read_text("utf-8"), flags=re.DOTALL), "utf-8")
