"""Proofs of impossibility, as users ask for them."""

import io
import json
import zipfile
from pathlib import Path
from typing import Any

from fairfill import checker
from fairfill.api.searches import TIME_LIMIT
from fairfill.base import Clock
from fairfill.files.writing.serial import as_json
from fairfill.model import Instance
from fairfill.model.instance import stated_problem
from fairfill.model.outcome import Outcome
from fairfill.model.statement import written
from fairfill.notions import parse_requirement

_REPORT_SECONDS = 2
_CHECKED_A_SECOND = 120_000  # the checker has no clock, so it starts only on work that should end in time


def certify(instance: Instance, requirement: str, time_limit: float | None = TIME_LIMIT) -> dict[str, Any] | None:
    """A proof, as plain JSON data, that no completion meets `requirement`; None if one does, or if time runs out.

    Raises `InputError` for a rule or a notion that proofs do not cover.
    """
    return decided(instance, requirement, time_limit)[1]


def decided(instance: Instance, requirement: str, time_limit: float | None) -> tuple[str, dict[str, Any] | None]:
    """The status, and the proof if there is one. The solver decides first, since it is the quicker."""
    from fairfill.proofs.certificate import certificate
    from fairfill.proofs.scope import check_covered
    from fairfill.solve.methods import Found, Goal, decide
    from fairfill.solve.shares.known import Shares
    from fairfill.space import space_of

    clock, conditions = Clock.start(time_limit), parse_requirement(requirement)
    check_covered(instance, conditions)
    problem = space_of(instance, clock).tabled(clock)
    answer = decide(Goal(problem, conditions, shares := Shares(problem)), clock.part(0.5)).answer
    if isinstance(answer, Found):
        return "found", None
    proof = certificate(shares, conditions, clock) if problem.has_table else None
    work = 0 if proof is None else checker.work(proof["steps"], problem.n, problem.m) + problem.n * problem.m
    if proof is not None and work <= _CHECKED_A_SECOND * clock.left and verify(instance, proof):
        return "impossible", proof
    return "unknown" if answer is None else "impossible", None


def verify(instance: Instance, proof: Any) -> bool:
    """Whether `proof` shows that its requirement is impossible for `instance`. It runs the stand-alone checker.

    Raises `InputError` for an instance with a rule that proofs do not cover.
    """
    return complaint_about(instance, proof) is None


def complaint_about(instance: Instance, proof: Any) -> str | None:
    from fairfill.proofs.scope import check_covered

    check_covered(instance, ())
    return checker.complaint_about(written(stated_problem(instance)), proof)


def checker_source() -> bytes:
    return Path(checker.__file__).read_bytes()


def proof_bytes(proof: dict[str, Any]) -> bytes:
    """With a line for each step."""
    head = json.dumps({key: entry for key, entry in proof.items() if key != "steps"})[:-1]
    steps = ",\n".join(map(json.dumps, proof["steps"]))
    return f'{head}, "steps": [\n{steps}\n]}}\n'.encode()


def proof_kit(instance: Instance, requirement: str, time_limit: float) -> bytes | None:
    """A zip file of all that a stranger needs to check the proof; None if there is none in time."""
    from fairfill.proofs.scope import uncovered

    if uncovered(instance, parse_requirement(requirement)) or not (proof := certify(instance, requirement, time_limit)):
        return None
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("instance.json"), as_json(written(stated_problem(instance))))
        archive.writestr(zipfile.ZipInfo("proof.json"), proof_bytes(proof), zipfile.ZIP_DEFLATED)
        archive.writestr(zipfile.ZipInfo("check.py"), checker_source(), zipfile.ZIP_DEFLATED)
    return data.getvalue()


def kit_for(result: Outcome) -> bytes | None:
    """To go with a report, if it takes only a moment."""
    requirement = refuted_in(result)
    return None if requirement is None else proof_kit(result.instance, requirement, _REPORT_SECONDS)


def refuted_in(result: Outcome) -> str | None:
    """What the result calls impossible and a proof could show: its requirement, or the first guarantee missed."""
    from fairfill.proofs.scope import uncovered

    requirement = result.requirement
    if result.status != "impossible":
        outcomes = list(result.guarantees.items())
        first = next((k for k, (_, outcome) in enumerate(outcomes) if outcome == "impossible"), None)
        kept = [name for name, outcome in outcomes[:first] if outcome == "holds"]
        requirement = "" if first is None or not result.reason else "+".join([*kept, outcomes[first][0]])
    if not requirement or result.objective in ("cash", "buy-out", "sale", "envy", "released", "changes"):
        return None
    return (
        None
        if result.evidence.get("pinned") or uncovered(result.instance, parse_requirement(requirement))
        else requirement
    )
