"""A list of pairs into the document: what is already assigned, what an earlier round gave, or what is forbidden."""

from __future__ import annotations

from fairfill.base import InputError, listing, quote
from fairfill.files.draft import Draft
from fairfill.files.lists import Listed
from fairfill.model.compiling import compile_document
from fairfill.model.document import Division
from fairfill.model.names import Names


def known_names(draft: Draft) -> tuple[Names, Names]:
    """What a list may name: the document's own, and the money and occurrences that follow from it."""
    document = draft.document
    derived = document.cash is not None or document.periods or document.having("periods")
    more = compile_document(document.copy(fair_to=None, or_cancel=False, since=None)).items if derived else ()
    return document.names("person"), Names(dict.fromkeys([*document.items, *more]), "item", vetted=True)


def state(listed: Listed, role: str, draft: Draft) -> None:
    document = draft.document
    if new := [*listed.new_people, *listed.new_items]:
        document.resize([*document.people, *listed.new_people], [*document.items, *listed.new_items])
        draft.warn(f"the list names {listing(new, 40)}, of whom the table says nothing. They take part, with no bids.")
    division, own = listed.division, set(map(str, document.items))
    shared = dict.fromkeys(item for parts in division.parts.values() for item in parts or ())
    pairs = [(str(a), str(g)) for a, items in division.allocation.items() for g in items if g not in shared]
    if shared:
        draft.note(f"The list shares out {listing(map(quote, shared))}, which is divided afresh.")
    if division.payments or division.sold:
        draft.warn("the list has payments or sales, and only its items are kept. To keep those too, use `revise`.")
    if division.done_by_leavers:
        leavers = listing(division.done_by_leavers)
        draft.warn(f"what {leavers} did before leaving is given out again. To keep it, use `revise --from`.")
    if role == "assigned":
        _reopen(draft, division)
        pairs = _keep_earlier(draft, pairs, own, listed.is_result)
    for _, item in (pair for pair in pairs if pair[1] not in own):
        raise InputError(f'--forbidden names {quote(item)}. Name the item alone, or list the period under "Away".')
    document.pair(role, pairs)
    document.pair("forbidden", ((person, item) for person, items in listed.forbidden.items() for item in items))
    if division.reviews and role == "assigned":
        document.agreed = division
    draft.notes += listed.notes


def _reopen(draft: Draft, division: Division) -> None:
    for fact in draft.document.having("assigned"):
        staying = {
            g: [a for a in who if g not in map(str, division.released.get(a, ()))] for g, who in fact.lists().items()
        }
        fact.cells = {item: people for item, people in staying.items() if people}


def _keep_earlier(draft: Draft, pairs: list[tuple[str, str]], own: set[str], is_result: bool) -> list[tuple[str, str]]:
    """What an earlier round gave is no bequest, so it never comes on top. Returns the pairs that are promises."""
    document = draft.document
    promised = document.lists("assigned")
    earlier = is_result or (document.bequests == "on-top" and bool(promised))
    kept = [(a, g) for a, g in pairs if g not in own or (earlier and a not in promised.get(g, ()))]
    for person, item in kept:
        fact = document.fact("kept")
        fact.cells[person] = list(dict.fromkeys([*fact.lists().get(person, ()), item]))
    if kept and document.bequests == "on-top":
        draft.note("What --frozen gives counts towards each share. Only the table's own bequests come on top.")
    taken = set(kept)
    return [pair for pair in pairs if pair not in taken]
