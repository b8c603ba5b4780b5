"""The API's calls that follow an answer, and those for picking in turn."""

from dataclasses import replace

import msgspec

from fairfill.api import certificates, questions
from fairfill.api.result import Result
from fairfill.api.searches import Pinned
from fairfill.base import Clock, InputError
from fairfill.files.writing.serial import as_xlsx
from fairfill.model.lot import SEED, Lottery
from fairfill.model.pins import NamedPins, columns
from fairfill.notions import APPRAISED_EF1
from fairfill.present.tasks.picks import warning
from fairfill.web.fields import as_file, converted, field, instance_in, seconds_in
from fairfill.web.presenting import presented, restored
from fairfill.web.refusal import Json

_TURN_SECONDS = 3  # people are waiting round a table


class Picked(msgspec.Struct, omit_defaults=True):
    person: str
    item: str
    overruled: bool = False


def _answer_in(body: Json) -> Result:
    result = restored(instance_in(body), field(body, "result", dict, {}))
    if result.allocation is None:
        raise InputError("There is no division to ask about. Find one first.")
    held = "+".join(name for name, outcome in result.guarantees.items() if outcome == "holds")
    return replace(result, requirement=result.requirement or held)


def why(body: Json) -> Json:
    answer, (person, item) = _answer_in(body), (field(body, key, str, "") for key in ("person", "item"))
    asked = questions.why(answer.instance, answer, person, item, time_limit=seconds_in(body))
    other = asked.alternative and presented(asked.alternative)
    return {"cause": asked.cause, "reason": asked.reason, "discreet": asked.discreet, "alternative": other}


def reasons(body: Json) -> Json:
    return as_file(as_xlsx({"Reasons": questions.reason_rows(_answer_in(body), None, seconds_in(body))}))


def proof(body: Json) -> Json:
    instance, requirement = instance_in(body), field(body, "requirement", str, "")
    if (kit := certificates.proof_kit(instance, requirement, seconds_in(body))) is None:
        raise InputError("No proof could be written in the time allowed. Raise --time-limit, and try again.")
    return as_file(kit)


def pick(body: Json) -> Json:
    from fairfill.questions.picking import guarded, next_turn
    from fairfill.space import space_of

    clock, stated = Clock.start(_TURN_SECONDS), instance_in(body)
    instance = Lottery(stated, field(body, "seed", str) or SEED).shuffled
    problem = space_of(instance, clock, NamedPins(*pins_in(body))).tabled(clock)
    turn, legend, by_appraisal = next_turn(problem, clock), problem.legend, guarded(problem).notion is APPRAISED_EF1
    names = dict(zip(columns(problem).tolist(), instance.items, strict=True))  # any member stands for its set
    picks = [
        {"item": str(names[each.item]), "label": legend.item(each.item), "guard": each.guard}
        | {"reason": warning(each.guard, list(map(legend.agent, each.needy)), by_appraisal)}
        for each in turn.picks
    ]
    listed = {str(item): k for k, item in enumerate(stated.items)}
    picks.sort(key=lambda each: listed[str(each["item"])])
    person = None if turn.agent is None else legend.agent(turn.agent)
    return {"person": person, "picks": picks, "fair_ending": turn.fair_ending}


def picks_in(body: Json) -> list[Picked]:
    picks: list[Picked] = converted(body, "picks", list[Picked] | None) or []
    return picks


def pins_in(body: Json) -> tuple[Pinned, Pinned]:
    """What has been picked is given."""
    given, withheld = (converted(body, key, dict[str, list[str]] | None) or {} for key in NamedPins._fields)
    for each in picks_in(body):
        given.setdefault(each.person, []).append(each.item)
    return given, withheld


def followed_up(result: Result, body: Json) -> Result:
    """With the order of picks; or set `beside` an earlier result, as a what-if."""
    if picks := picks_in(body):
        result = replace(result, evidence=result.evidence | {"picks": msgspec.to_builtins(picks)})
    if (earlier := field(body, "beside", dict)) is None:
        return result
    return questions.beside(result, questions.written_result(earlier, result.instance))
