"""What each API call does: a JSON object in, and a JSON object out. docs/page.md describes them."""

import io
import zipfile
from collections.abc import Callable
from dataclasses import replace

from fairfill.api import searches
from fairfill.api.result import Result
from fairfill.api.writing import RESULTS, result_bytes
from fairfill.base import Clock, InputError, listing, quote
from fairfill.files import lists
from fairfill.files.draft import Draft, Options, Unreadable
from fairfill.files.forms.asking import Request, forms
from fairfill.files.forms.collecting import collected
from fairfill.files.forms.inventory import Inventory, inventory_of
from fairfill.files.forms.reply import replies_in
from fairfill.files.money import amount_of_money
from fairfill.files.reading import understand
from fairfill.files.roles import ROLES
from fairfill.files.writing.instances import DATA, instance_bytes
from fairfill.model import Bundles, Instance, problem_of
from fairfill.model.allocations import read_allocation
from fairfill.model.instance import origin_of
from fairfill.model.lot import SEED
from fairfill.model.outcome import Finding, with_division
from fairfill.notions import EF, NOTIONS
from fairfill.present.cover import Cover
from fairfill.present.envy_left import envy_when_paid
from fairfill.solve.objectives.choice import default_welfare
from fairfill.web import table, tabulating
from fairfill.web.fields import as_file, field, instance_in, sized, source_in
from fairfill.web.picture import pictured
from fairfill.web.presenting import payments_in, presented, restored
from fairfill.web.refusal import Json, Refusal

MOST_SECONDS = 120
_CHECK_SECONDS = 2
_OUTCOMES = {True: "holds", False: "fails", None: "undecided"}


def choices(body: Json) -> Json:
    notions = [{"name": n.name, "label": n.label, "meaning": n.meaning} for n in NOTIONS.values()]
    return {"notions": notions, "roles": list(ROLES), "meanings": {name: role.meaning for name, role in ROLES.items()}}


def read(body: Json) -> Json:
    options = field(body, "options", dict, {})
    if {"frozen", "forbidden", "limits"} & set(options):  # these name files, and the server opens none
        raise InputError("The options frozen, forbidden and limits are not available here. Put those in the instance.")
    draft = Draft(Options.of(options), unread={} if field(body, "forgiving", bool) else None)
    try:
        instance = sized(understand(source_in(body), draft))
    except Unreadable as error:
        raise Refusal(str(error), {"asks": error.option, "picture": pictured(draft, [])}) from None
    parts = draft.reading.parts if draft.reading else []
    return {
        "instance": instance.to_dict(),
        "table": tabulating.from_instance(instance, draft),
        "notes": instance.notes,
        "roles": [{"place": part.place, "heading": part.heading, "role": part.role} for part in parts],
        "picture": pictured(draft, origin_of(instance).notes),
    }


def solve(body: Json) -> Json:
    instance, requirement = instance_in(body), field(body, "requirement", str)
    Clock.start(seconds := body.get("time_limit") or searches.EVERYDAY_LIMIT)
    seconds = min(seconds, MOST_SECONDS)
    maximize = field(body, "maximize", str, requirement and default_welfare(problem_of(instance)))
    pay_in = body.get("pay_in")
    if isinstance(pay_in, dict):
        pay_in = {
            name: amount_of_money(most, f"What {name} can pay", Draft(Options())) for name, most in pay_in.items()
        }
    seed = field(body, "seed", str) or SEED
    actions: dict[str, Callable[[], Result]] = {
        "solve": lambda: searches.solve(instance, requirement, maximize, seconds, seed),
        "closest": lambda: searches.closest(instance, requirement or "ef1", seconds, seed=seed),
        "release": lambda: searches.release(instance, requirement or "ef1", seconds, seed=seed),
        "settle": lambda: searches.settle(instance, body.get("cash"), seconds, pay_in=pay_in, seed=seed),
        "revise": lambda: searches.revise(instance, _previous(body, instance), requirement, seconds, seed=seed),
    }
    if origin_of(instance).rent is not None:
        budgets = pay_in if isinstance(pay_in, dict) else None
        actions |= dict.fromkeys(("solve", "settle"), lambda: searches.share_rent(instance, budgets, seconds, seed))
    if (action := field(body, "action", str, "solve")) not in actions:
        raise InputError(f"Unknown action {quote(action)}. Use {listing(actions, word='or')}.")
    return presented(actions[action]())


def _previous(body: Json, instance: Instance) -> Bundles:
    """An allocation, or a file that holds one."""
    file = field(body, "previous_file", dict)
    return lists.previous(source_in(file) if file else field(body, "previous", dict, {}), instance, Options()).bundles


def check(body: Json) -> Json:
    """With `payments`, they stay as they are, and envy is judged with them."""
    instance, released = instance_in(body), field(body, "released", dict, {})
    allocation, parts, payments = field(body, "allocation", dict, {}), body.get("parts"), payments_in(instance, body)
    requirement = None if payments else field(body, "requirement", str, "ef1+mms+po-rest+ef")
    verdict = searches.check_reopened(instance, allocation, requirement, _CHECK_SECONDS, released, parts)
    held = read_allocation(problem_of(instance), allocation, "allocation", parts)
    result = Result(instance, "found", "by hand", released=released or None, payments=payments)
    if payments:
        verdict = replace(verdict, findings=(*verdict.findings, _envy_when_paid(with_division(result, held))))
    result = replace(
        result,
        reason=next((f.text for f in verdict.findings if f.requirement == "rules"), None),
        guarantees={f.requirement: _OUTCOMES[f.holds] for f in verdict.findings if f.requirement != "rules"},
    )
    return presented(with_division(result, held)) | {"verdict": verdict.to_dict()}


def _envy_when_paid(result: Result) -> Finding:
    legend, (envy, i, j) = problem_of(result.instance).legend, envy_when_paid(result)
    text = f"With the payments as they are, {legend.agent(i)} envies {legend.agent(j)} by {legend.figure(envy)}."
    return Finding(EF.name, not envy, text if envy else "With the payments, nobody envies anybody.")


def show(body: Json) -> Json:
    return presented(restored(instance_in(body), field(body, "result", dict, {})))


def export(body: Json) -> Json:
    instance, suffix = instance_in(body), f".{field(body, 'format', str, 'html')}"
    saved = field(body, "result", dict)
    if suffix not in (DATA if saved is None else RESULTS):
        raise InputError('"format" must be json, csv or xlsx, or html for a result.')
    if saved is None:
        return as_file(instance_bytes(instance, suffix))
    title, date, currency = (field(body, key, str) or None for key in ("title", "date", "currency"))
    cover = Cover(title, date, currency, body.get("person"), field(body, "values", bool, True))
    return as_file(result_bytes(restored(instance, saved), suffix, cover, field(body, "layout", str)))


def _inventory(body: Json) -> Inventory:
    typed = field(body, "table", dict, {})
    instance = sized(table.to_instance(typed))
    return inventory_of(instance, table.descriptions(typed), typed["kind"] == "chores")


def ask(body: Json) -> Json:
    data, (organiser, deadline) = io.BytesIO(), (field(body, key, str) for key in ("organiser", "deadline"))
    request = Request(field(body, "title", str), None, body.get("points"), organiser, deadline)
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in forms(_inventory(body), request):
            archive.writestr(name, contents)
    return as_file(data.getvalue())


def collect(body: Json) -> Json:
    inventory, replies = _inventory(body), field(body, "replies", list, [])
    if not all(isinstance(reply, dict) for reply in replies):
        raise InputError('"replies" must be a list of objects, each with a name and text or base64.')
    inventory.vet(body.get("points"))
    found = [each for reply in replies for each in replies_in(source_in(reply))]
    outcome = collected(inventory, found, body.get("points"), field(body, "older", bool, False))
    columns = [
        {
            "person": person,
            "source": outcome.sources[person],
            "values": [[g, tabulating.typed(v)] for g, v in row.items()],
        }
        for person, row in outcome.values.items()
    ]
    return {"columns": columns, "problems": outcome.problems, "notes": outcome.notes, "missing": outcome.missing}
