"""What the usual headings and marks mean."""

import re
from functools import lru_cache

from fairfill.base import fold, tidy

_ITEM = (
    "item|asset|object|thing|good|belonging|possession|heirloom|property|article|task|chore|job|duty|duties|course|class"
    "|paper|submission|project|shift|alternative|what|gegenstand|objekt|artikel|aufgabe|objet|bien|objeto|artículo|oggetto"
)
_PERSON = (
    "person|agent|participant|respondent|reviewer|bidder|student|voter|member|player|heir|beneficiary|who|sibling"
    "|family member|pc member|erbe|personne|héritier|persona"
)
_WORTH = (
    "value|valuation|worth|price|cost|amount|points?|score|rating|bid|preference"
    "|utility|rank|ranking|wert|preis|valeur|valor"
)
_APPRAISED = (
    "appraised|appraisal|estimated?|est|market|fair|insured|insurance|probate|resale|sale|purchase|original|approx|cash"
)
_ROLES = {
    "item": (
        rf"(({_ITEM})(e?s)?|items? (name|title|description)|name of (the )?item)( name"
        r"| title)?|(paper|submission|course) (id|number|no)"
    ),
    "person": rf"({_PERSON})( name| id)?|(your|full|first) name|what(s| is) your name",
    "people": rf"({_PERSON})s|people|names|beneficiaries|erben",
    "name": "name|nom|nombre",
    "description": "description|title|bezeichnung|beschreibung",
    "number": (
        r"#|(item |row |lot |s |serial |ref |response )?(no|nr|num|number|#|id)|row"
        r"|line|lot|index|ref|pos|unnamed 0|n°|№"
    ),
    "time": (
        r"time ?stamp|(start|completion|submission|last modified) time|submitted( at"
        r"| on)?|zeitstempel|horodateur|marca temporal"
    ),
    "contact": r"e ?mail( address)?|username",
    "assigned": (
        r"(already |pre ?|currently )?(assigned|promised|bequeathed|given|gifted|left"
        r"|willed|allocated|allotted|reserved|taken"
        r"|held|owned|claimed|frozen|fixed|pinned|earmarked|locked)( (already|to|by|for|in will))*"
        r"|(current )?(owner|holder)|assignee|assignment|recipient|legatee"
        r"|(specific )?bequests?( to)?|(goes|belongs|going) to"
        r"|who (has|gets|owns)( it)?|already (has|have|owns)|compulsory( for)?|mandatory( for)?"
        r"|zugewiesen( an)?|vergeben( an)?|versprochen( an)?|attribué( à)?|asignado( a)?"
    ),
    "forbidden": r"forbidden( to| for)?|not for|conflicts?( of interest)?|coi|excluded|cannot( do| have)?|barred",
    "copies": r"copies|seats|places|slots|reviews( needed)?|reviewers needed",
    "load": r"(max|maximum|most) \w+|load|at most",
    "capacity": "capacity|limit|max|maximum",
    "quantity": "quantity|qty|count|anzahl|menge",
    "weight": r"share|weight|entitlements?|shares? of (the )?estate|percentage|anteil",
    "weights": "shares|weights",
    "total": (
        r"((grand|sub) ?)?totals?( (value|points|cost|per person))?|subtotal .*|sum"
        r"|average|mean|avg|summe|gesamt|somme|totale|suma"
    ),
    "appraisal": rf"(({_APPRAISED}) )*({_WORTH}|{_APPRAISED})s?( usd| eur| gbp)?|schätzwert",
    "note": (
        r"notes?|comments?|remarks?|details?|location|room|category|type|condition|year|date|photo|picture|link|url|source"
        r"|status|size|age|notiz(en)?|bemerkung(en)?|kommentar|remarques?|notas?"
    ),
}
_PATTERN = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items()))
_VALUE_OF = re.compile(
    rf"(?:{_WORTH})s?\s*(?:\((.+)\)|(?:to|for|of|by|[-:–])\s*(.+))|(.+?)(?:['’]s?)?[\s\-:–(]+(?:{_WORTH})s?\)?",
    re.IGNORECASE,
)
_UNIT = re.compile(r"\s*[(\[]\s*(?:in )?(?:[$€£¥%]|usd|eur|gbp|chf|points|pts|minutes|hours)\s*[)\]]$", re.IGNORECASE)
_ROW_ROLES = "total weight weights load capacity assigned forbidden copies appraisal note"
_STARTS = sorted({word[:3] for key in _ROW_ROLES.split() for word in re.findall(r"[^\W\d]{2,}", _ROLES[key])})
# A cheap first test, on all the labels at once, for the few rows that might have a role.
SPECIAL_ROW = re.compile(rf"\n[^\w\n]*(?:{'|'.join(_STARTS)}|[-=_`])")

NOBODY = frozenset(
    {"", "-", "–", "—", "--", "none", "nobody", "no one", "no", "n/a", "na", "unassigned", "free", "tbd", "?", "open"}
)
BLANK = frozenset({"", "-", "–", "—", "--", "$-", "$ -", "- €", "n/a", "na", "none"})
YES = frozenset({"yes", "y", "true", "x", "✓", "✔", "✔️", "☑", "✅", "√", "ja", "oui", "sí", "si", "wahr", "vrai"})
NO = frozenset({"no", "n", "false", "✗", "✘", "❌", "☐", "nein", "non", "falsch", "faux"})
BARRED = frozenset(
    {"forbidden", "conflict", "conflicts", "coi", "conflict of interest", "cannot", "can't", "never", "excluded"}
)
# Bids from best to worst.
LADDER = ("eager", "yes", "willing", "maybe", "in a pinch", "no answer", "no response", "no bid", "not willing", "no")


@lru_cache(4096)
def role(heading: str) -> str | None:
    plain = re.sub(r"\(.*?\)|\[.*?\]|['’]", "", fold(heading)[:80].replace("(s)", "s"))
    corner = re.split(r"\s*[\\/]\s*", plain)[0]  # "Item \ Person" heads the column below it
    match = _PATTERN.fullmatch(" ".join(re.sub(r"[^\w#°№]|_", " ", corner).split()))
    return match.lastgroup if match else None


def without_unit(heading: str) -> str:
    return _UNIT.sub("", tidy(heading))


def valuer(heading: str) -> str | None:
    """The name in a heading such as "Ana's value" or "Value (Ana)"."""
    match = _VALUE_OF.fullmatch(without_unit(heading)[:200])
    name = next(filter(None, match.groups())) if match else None
    return None if name is None or re.fullmatch(rf"(({_APPRAISED}|total)\.? ?)+", name, re.IGNORECASE) else name
