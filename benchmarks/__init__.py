"""Speed and memory, as ratios from one run. `python run.py --bench` runs them."""
