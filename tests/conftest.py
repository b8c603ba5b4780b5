import os

import pytest
from hypothesis import HealthCheck, settings

from fairfill.search import listing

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
    monkeypatch.setattr(listing, "MOST", 0)
