"""Proofs of impossibility that `fairfill.checker` can follow. docs/certificates.md has their format."""
