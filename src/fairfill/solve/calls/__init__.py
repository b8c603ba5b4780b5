"""One file for each public call: how it spends its time on methods and objectives."""
