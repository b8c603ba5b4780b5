"""What each API call does: a JSON object in, and a JSON object out. docs/page.md describes them."""

import io
import zipfile
from collections.abc import Callable
from dataclasses import replace

from fairfill.api import searches
from fairfill.api.result import Result, result_of
from fairfill.api.writing import RESULTS, result_bytes
from fairfill.base import InputError, listing, quote
from fairfill.files import lists
from fairfill.files.draft import Draft, Unreadable
from fairfill.files.forms.asking import Request, forms
from fairfill.files.forms.collecting import collected
from fairfill.files.forms.inventory import Inventory, inventory_of
from fairfill.files.forms.reply import replies_in
from fairfill.files.gathering import likeliest_main
from fairfill.files.money import amount_of_money
from fairfill.files.options import FILES, Options
from fairfill.files.reading import understand
from fairfill.files.roles import ROLES
from fairfill.files.writing.instances import DATA, instance_bytes
from fairfill.model import Instance, problem_of
from fairfill.model.document import Division
from fairfill.model.instance import document_of, notes_of
from fairfill.model.lot import SEED
from fairfill.notions import EF, NOTIONS
from fairfill.present.cover import Cover
from fairfill.solve.calls.revise import recounted
from fairfill.solve.objectives.choice import default_welfare
from fairfill.web import looking, questions, table, tabulating
from fairfill.web.columns import USUAL
from fairfill.web.fields import as_file, field, instance_in, objects_in, seconds_in, sized, source_in
from fairfill.web.picture import pictured
from fairfill.web.presenting import presented, restored
from fairfill.web.refusal import Json, Refusal

_CHECK_SECONDS = 2
_OUTCOMES = {True: "holds", False: "fails", None: "undecided"}


def choices(body: Json) -> Json:
    notions = [{"name": n.name, "label": n.label, "meaning": n.meaning} for n in NOTIONS.values()]
    meanings = {name: role.meaning for name, role in ROLES.items()}
    columns = [column._asdict() for column in USUAL]
    return {"notions": notions, "roles": list(ROLES), "meanings": meanings, "columns": columns}


def read(body: Json) -> Json:
    options = field(body, "options", dict, {})
    if named := [name for name in (*FILES, "more") if name in options]:  # the server opens no file
        raise InputError(
            f"The option {named[0]} is not available here. Put that in the instance, or send it as `more`."
        )
    more = tuple(map(source_in, objects_in(body, "more")))
    draft = Draft(replace(Options.of(options), more=more), unread={} if field(body, "forgiving", bool) else None)
    try:
        instance = sized(understand(source_in(body), draft))
    except Unreadable as error:
        readings = [reading._asdict() for reading in error.readings]
        raise Refusal(
            error.cause, {"asks": error.option, "picture": pictured(draft, []), "readings": readings}
        ) from None
    parts = draft.reading.parts if draft.reading else []
    return {
        "instance": instance.to_dict(),
        "table": tabulating.table_of(document_of(instance), draft.unread),
        "notes": instance.notes,
        "roles": [{"place": part.place, "heading": part.heading, "role": part.role} for part in parts],
        "picture": pictured(draft, notes_of(instance)),
    }


def order(body: Json) -> Json:
    if not (files := list(map(source_in, objects_in(body, "files")))):
        raise InputError('"files" is empty. Send the tables of one job.')
    return {"first": likeliest_main(files)}


def look(body: Json) -> Json:
    return {"suggestions": looking.suggestions(field(body, "table", dict, {}))}


def solve(body: Json) -> Json:
    instance, requirement = instance_in(body), field(body, "requirement", str)
    seconds, (given, withheld) = seconds_in(body), questions.pins_in(body)
    maximize = field(body, "maximize", str, requirement and default_welfare(problem_of(instance)))
    pay_in = body.get("pay_in")
    if isinstance(pay_in, dict):
        pay_in = {
            name: amount_of_money(most, f"What {name} can pay", Draft(Options())) for name, most in pay_in.items()
        }
    seed = field(body, "seed", str) or SEED
    settle = searches.settle if field(body, "sell", bool, True) else searches.settle_unsold
    actions: dict[str, Callable[[], Result]] = {
        "solve": lambda: searches.solve(instance, requirement, maximize, seconds, seed, given, withheld),
        "closest": lambda: searches.closest(instance, requirement or "ef1", seconds, seed=seed),
        "release": lambda: searches.release(instance, requirement or "ef1", seconds, seed=seed),
        "settle": lambda: settle(instance, body.get("cash"), seconds, pay_in=pay_in, seed=seed),
        "revise": lambda: searches.revise(
            instance, _previous(body, instance), requirement, seconds, seed=seed, given=given, withheld=withheld
        ),
    }
    if (action := field(body, "action", str, "solve")) not in actions:
        raise InputError(f"Unknown action {quote(action)}. Use {listing(actions, word='or')}.")
    if (given or withheld) and action not in ("solve", "revise"):
        raise InputError(f"The action {quote(action)} takes no pins. Use solve or revise.")
    return presented(questions.followed_up(actions[action](), body))


def _previous(body: Json, instance: Instance) -> Division | None:
    """An allocation or a result, or a file that holds one. With neither, the table's agreed division counts."""
    file, previous = field(body, "previous_file", dict), field(body, "previous", dict)
    if file is None and previous is None:
        return None
    return lists.for_instance(source_in(file) if file else previous, instance, Options(), earlier=True).division


def check(body: Json) -> Json:
    """Payments and sales stay as they are, and envy is judged with them."""
    instance = instance_in(body)
    kept = {key: body.get(key) for key in ("released", "parts", "payments", "sold", "can_pay", "previous")}
    result = restored(
        instance, kept | {"status": "found", "method": "by hand", "allocation": field(body, "allocation", dict, {})}
    )
    requirement = EF.name if result.payments else field(body, "requirement", str, "ef1+mms+po-rest+ef")
    verdict = searches.check(instance, result, requirement, _CHECK_SECONDS)
    result = replace(
        result,
        reason=next((f.text for f in verdict.findings if f.requirement == "rules"), None),
        guarantees={f.requirement: _OUTCOMES[f.holds] for f in verdict.findings if f.requirement != "rules"},
    )
    return presented(result_of(recounted(result))) | {"verdict": verdict.to_dict()}


def show(body: Json) -> Json:
    return presented(restored(instance_in(body), field(body, "result", dict, {})))


def export(body: Json) -> Json:
    instance, suffix = instance_in(body), f".{field(body, 'format', str, 'html')}"
    saved = field(body, "result", dict)
    if suffix not in (DATA if saved is None else RESULTS):
        raise InputError('"format" must be json, csv or xlsx, or html or ics for a result.')
    if saved is None:
        return as_file(instance_bytes(instance, suffix))
    title, date, currency = (field(body, key, str) or None for key in ("title", "date", "currency"))
    cover = Cover(title, date, currency, body.get("person"), field(body, "values", bool, True))
    return as_file(result_bytes(restored(instance, saved), suffix, cover, field(body, "layout", str)))


def _inventory(body: Json) -> Inventory:
    return inventory_of(document_of(sized(table.to_instance(field(body, "table", dict, {})))))


def ask(body: Json) -> Json:
    data, (organiser, deadline) = io.BytesIO(), (field(body, key, str) for key in ("organiser", "deadline"))
    request = Request(field(body, "title", str), None, body.get("points"), organiser, deadline)
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in forms(_inventory(body), request):
            archive.writestr(name, contents)
    return as_file(data.getvalue())


def collect(body: Json) -> Json:
    inventory, replies = _inventory(body), objects_in(body, "replies")
    inventory.vet(body.get("points"))
    found = [each for reply in replies for each in replies_in(source_in(reply))]
    outcome = collected(inventory, found, body.get("points"), field(body, "older", bool, False))
    columns = [
        {
            "person": person,
            "source": outcome.sources[person],
            "values": [[g, tabulating.as_typed(v)] for g, v in row.items()],
        }
        for person, row in outcome.values.items()
    ]
    return {"columns": columns, "problems": outcome.problems, "notes": outcome.notes, "missing": outcome.missing}
