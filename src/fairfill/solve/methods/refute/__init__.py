"""Cheap proofs that no completion will do, or that none has certain pairs."""
