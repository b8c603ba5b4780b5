"""Proofs that an allocation is Pareto optimal, and trades that show it is not. `dominance` tries them in turn."""
