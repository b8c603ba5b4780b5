"""Which replies can be used, which cannot and why, and who is still missing."""

import difflib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from fairfill.base import InputError, Number, exact, fold, listing, quote
from fairfill.files.forms.inventory import Inventory
from fairfill.files.forms.reply import Reply
from fairfill.files.slips import slips_in
from fairfill.model.document import Answers, Document


@dataclass
class Collected:
    values: dict[str, dict[str, Number]] = field(default_factory=dict)  # as they were typed: a chore's is its cost
    sources: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # everyone with no reply that can be used


def collected(
    inventory: Inventory, found: Iterable[Reply | InputError], points: int | None = None, older: bool = False
) -> Collected:
    """With `older`, a reply to an earlier list is taken if it answers for every item of this one."""
    outcome, known, sound = Collected(), {fold(person): person for person in inventory.people}, list[Reply]()
    for reply in found:
        if isinstance(reply, InputError):
            outcome.problems.append(str(reply))
        elif fold(reply.person) not in known:
            outcome.problems.append(f"{reply.source} is from {quote(reply.person)}, who is not among the people.")
        else:
            sound.append(_respelled(inventory, reply._replace(person=known[fold(reply.person)]), outcome))
    budgets = Counter(reply.points for reply in {reply.person: reply for reply in sound}.values()).most_common(2)
    agreed = len(budgets) == 1 or (len(budgets) == 2 and budgets[0][1] > budgets[1][1])
    by_person: dict[str, list[Reply]] = {}
    for reply in sound:
        if points is None and not agreed:
            fault = f"is in {_unit(reply.points)}, unlike others. Everyone must use the same form."
        else:
            fault = _fault(inventory, reply, points or budgets[0][0], older)
        if fault:
            outcome.problems.append(f"The reply of {reply.person} ({reply.source}) {fault}")
        else:
            by_person.setdefault(reply.person, []).append(reply)
    for person in inventory.people:
        _take(inventory, person, by_person.get(person, []), outcome)
    for entry in inventory.entries if not points and not any(reply.points for reply in sound) else ():
        values = {person: row[entry.name] for person, row in outcome.values.items() if entry.name in row}
        appraisal = exact.number(inventory.appraisals.get(entry.name, 0), "")
        outcome.notes += [f"{slip} It is used as it stands." for slip in slips_in(entry.name, values, appraisal)]
    return outcome


def _respelled(inventory: Inventory, reply: Reply, outcome: Collected) -> Reply:
    """A reply to a list that differs from today's only in how some items are spelled is a reply to today's."""
    if reply.inventory in inventory.marks:
        return reply._replace(inventory=inventory.mark)
    names = [entry.name for entry in inventory.entries]
    gone, earlier = [item for item in reply.values if item not in set(names)], {}
    for name in (name for name in names if name not in reply.values and gone):
        for old in difflib.get_close_matches(name, gone, n=1):
            earlier[name] = old
            gone.remove(old)
    if not earlier or reply.inventory not in inventory.respelled(earlier).marks:
        return reply
    today = {old: name for name, old in earlier.items()}
    outcome.notes.append(
        f"In the reply of {reply.person}, took {listing(f'{quote(old)} as {name}' for old, name in today.items())}."
    )
    return reply._replace(
        inventory=inventory.mark, values={today.get(item, item): x for item, x in reply.values.items()}
    )


def _take(inventory: Inventory, person: str, replies: list[Reply], outcome: Collected) -> None:
    answers = [{entry.name: reply.values.get(entry.name, 0) for entry in inventory.asked(person)} for reply in replies]
    sources = listing(reply.source for reply in replies)
    if any(answer != answers[0] for answer in answers):
        differing = [item for item in answers[0] if any(answer[item] != answers[0][item] for answer in answers)]
        outcome.problems.append(
            f"{person} has sent more than one reply ({sources}), and they differ on {listing(differing)}. "
            "None is used: ask which counts, and leave the others out."
        )
    elif replies:
        outcome.values[person], outcome.sources[person] = answers[0], replies[0].source
        if len(replies) > 1:
            outcome.notes.append(f"{person} has sent the same reply more than once ({sources}).")
        if replies[0].inventory != inventory.mark:
            outcome.notes.append(f"The reply of {person} is to an older list, and was taken as you asked.")
    if person not in outcome.values:
        outcome.missing.append(person)


def _unit(points: int | None) -> str:
    return "amounts" if points is None else f"{points:,} points"


def _fault(inventory: Inventory, reply: Reply, points: int | None, older: bool) -> str:
    asked = [entry.name for entry in inventory.asked(reply.person)]
    blank, current = [item for item in asked if item not in reply.values], reply.inventory == inventory.mark
    listed = set(asked)
    gone = [item for item in reply.values if item not in listed]
    if not current and (blank or not older):
        changes = [f"it has no answer for {listing(blank)}"] * bool(blank)
        changes += [f"it answers for {listing(map(quote, gone))}, no longer listed"] * bool(gone)
        remedy = "Send a new form" + ("" if blank else ", or take it as it is (--accept-older)")
        return f"is to an older list: {'; '.join(changes) or 'a description or promise has changed'}. {remedy}."
    if current and (odd := [item for item in gone if all(item != entry.name for entry in inventory.entries)]):
        return f"answers for {listing(map(quote, odd))}, which is not on the list. Ask for the form as it was sent."
    if reply.points != points:
        return f"is in {_unit(reply.points)}, but the forms ask for {_unit(points)}. Send a new form."
    values = [reply.values.get(item, 0) for item in asked]
    if (points or inventory.chores) and min(values, default=0) < 0:
        return f"gives {asked[values.index(min(values))]} a number below 0. Ask for it to be corrected."
    if points is None:
        return f"leaves {listing(blank)} empty. Ask for a value, or for 0." if blank else ""
    if asked and (total := sum(values)) != points:
        return f"gives out {exact.for_people(total)} points, not {points:,}. Ask for it to be corrected."
    return ""


def merged(document: Document, outcome: Collected, inventory: Inventory) -> Document:
    """Money and debts keep their amounts, and anyone who is missing keeps what the table has for her."""
    merged, in_numbers = document.copy(), document.scale in ("numbers", "scores")
    rows = document.answers.rows(document.people, document.items) if in_numbers else {}
    sign = -1 if inventory.chores and in_numbers and not document.chores else 1
    for person, answers in outcome.values.items():
        kept = {item: x for item, x in rows.get(person, {}).items() if item in (*inventory.money, *inventory.debts)}
        kept |= dict.fromkeys(() if inventory.chores else inventory.barred.get(person, ()), 0)
        rows[person] = kept | {item: sign * value for item, value in answers.items()}
    merged.answers = Answers.of(rows, document.names("person"), document.names("item")).dense()
    merged.scale, merged.grades, merged.blank_score, merged.approving = "numbers", {}, 0, False
    merged.stand_in = None if document.stand_in == "one" else document.stand_in
    return merged
