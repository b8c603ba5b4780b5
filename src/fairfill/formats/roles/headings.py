"""What the usual headings suggest. That is only a hint: `casting` checks it against the cells."""

import re
from functools import lru_cache

from fairfill.base import fold, tidy

_ITEM = (
    "item|asset|object|thing|good|belonging|possession|heirloom|property|article|task|chore|job|duty"
    "|duties|course|class"
    "|paper|submission|proposal|abstract|talk|module|elective|seminar|workshop"
    "|activity|activities|topic|project|shift|品名|品目|物品|предмет|alternative|what|gegenstand|objekt|artikel|aufgabe|objet|bien|objeto|artículo|oggetto"
)
_PERSON = (
    "person|agent|participant|respondent|reviewer|bidder|student|voter|member|player|heir|beneficiary|who|sibling"
    "|family member|pc member|flatmate|housemate|roommate|volunteer|pupil|child|employee|erbe|personne|héritier|persona"
)
_WORTH = (
    "value|valuation|worth|price|cost|amount|points?|score|rating|bid|preference"
    "|utility|rank|ranking|wert|preis|valeur|valor"
)
_APPRAISED = (
    "appraised|appraisal|estimated?|est|market|fair|insured|insurance|probate|resale|sale|auction|replacement"
    "|assessed|retail|book|net|current|purchase|original|approx|cash"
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
        r"|(current )?(owner|holder)|assignee|assignment|recipient|legatee|winner|won by"
        r"|(specific )?bequests?( to)?|(goes|belongs|going) to"
        r"|who (has|gets|owns)( it)?|already (has|have|owns)|compulsory( for)?|mandatory( for)?"
        r"|vermacht( an)?|légué( à)?|legado( a)?|zugewiesen( an)?|vergeben( an)?"
        r"|versprochen( an)?|attribué( à)?|asignado( a)?"
    ),
    "forbidden": r"forbidden( to| for)?|not for|conflicts?( of interest)?|coi|excluded|cannot( do| have)?|barred",
    "copies": (
        r"copies|seats|places|slots|spots|spaces|reviews( needed)?|reviewers needed|(seats|places|spots) available"
        r"|(people|persons|staff|volunteers|helpers) (needed|required|wanted)|class size"
        r"|(number|no) of (copies|seats|places)"
    ),
    "most": r"(max|maximum|most)( (number|no) of)? \w+|at most",
    "fewest": r"(min|minimum|fewest|least)( (number|no) of)? \w+|at least|min|minimum",
    "load": "load|quota",
    "divisible": r"divisible|(can be |may be )?(split|divided)|splittable|parts|teilbar",
    "set": r"sets?|(goes?|keep|kept|stays?) together|together|bundle|set name|part of( set)?",
    "slot": r"(time ?)?slot|period|meets( at)?|meeting time|timetable|schedule|when|(day|days) (and )?time",
    "clashes": r"(clashes|clash|overlaps?|incompatible)( with)?|conflicts with|not with",
    "capacity": "capacity|limit|max|maximum",
    "quantity": "quantity|qty|count|anzahl|menge",
    "weight": (
        r"share|weight|entitlements?|percent(age)?|portion|fraction|anteil|erbquote"
        r"|(share|portion|percent(age)?|entitlement)s? (of|under|in|per) (the )?(estate|will|residue)"
        r"|(estate|residuary|inheritance) share"
    ),
    "weights": "shares|weights",
    "total": (
        r"((grand|sub) ?)?totals?( (value|points|cost|per person))?|subtotal .*|sum"
        r"|(points |budget )?(left|remaining|unspent)|budget|checksum|合計|итого|average|mean|median"
        r"|avg|summe|gesamt|somme|totale|suma"
    ),
    "appraisal": (
        rf"(({_APPRAISED}) )*({_WORTH}|{_APPRAISED})s?( usd| eur| gbp)?|schätzwert|minutes|mins|hours"
        r"|effort|duration|time( taken| needed)?"
    ),
    "note": (
        r"notes?|comments?|remarks?|details?|location|room|category|type|condition|year|date"
        r"|photo|picture|link|url|source"
        r"|status|size|age|notiz(en)?|bemerkung(en)?|kommentar|remarques?|notas?"
    ),
}
_PATTERN = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items()))
_VALUE_OF = re.compile(
    rf"(?:{_WORTH})s?\s*(?:\((.+)\)|(?:to|for|of|by|[-:–])\s*(.+))|(.+?)(?:['’]s?)?[\s\-:–(]+(?:{_WORTH})s?\)?",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"\s*[(\[]\s*(?:in )?(?:[$€£¥%]|usd|eur|gbp|chf|points|pts|minutes|mins?|hours|hrs)\s*[)\]]$", re.IGNORECASE
)
# Words that make a heading a fact about each item or person, wherever they stand in it.
_FACT = re.compile(
    r"\b(years?|yr|age|dates?|made|built|bought|weight|kg|kilos?|lbs?|grams?|cm|mm|inches"
    r"|size|width|height|length|depth"
    r"|area|sq|credits?|ects|units|times|per|frequency|hours|minutes|mins|days|mileage"
    r"|miles|km|number|no|id|code|serial"
    r"|phone|zip|postcode|grade|gpa|level|floor|room|box|shelf|page|count|qty|pieces|tax|fees?|priority|difficulty"
    r"|supervisor|quota|semester|term|price|cost|estimate|insured|insurance|paid|total|average|highest"
    r"|lowest|offer|winning|rent|reserve)\b"
)
_PERSONAL = re.compile(
    r"age|gender|phone( number)?|year( of study)?|grade|gpa|student (id|number)|e ?mail|(max )?credits"
)
_BEQUEST = re.compile(
    r"\b(will|gets|bequest|bequeath|legac|promise|gift|given|left to|goes|go to|assign|allocat|reserved|keeps|taken"
    r"|reviewers|assignees|compulsory|required|mandatory|vermächtnis)|^for\b"
)
# A cell such as "Promised to Ann".
GIVEN_TO = re.compile(
    r"(?:already )?(?:(?:given|gifted|promised|bequeathed|left|willed|assigned|allocated|goes|going|gone) to"
    r"|(?:reserved|earmarked|compulsory) for|taken by):? (.+?)(?: (?:in|under|per) (?:the )?will)?\.?",
    re.IGNORECASE,
)
_MONEY = re.compile(
    r"(.* )?((savings|checking|chequing|current|bank|deposit|joint|cash) accounts?|savings|bank balance|proceeds)"
    r"|((the|petty|spare|remaining|residual|estate) )?(cash|money|funds)( (in|at|on"
    r"|from) .*)?|bargeld|sparkonto|girokonto"
)
_TOPICS = {
    "chores": r"chores?|housework|dut(y|ies)",
    "courses": r"courses?|class(es)?|modules?|electives?|seminars?|workshops?|activit(y|ies)|projects?|students?|seats",
    "reviews": r"papers?|submissions?|proposals?|abstracts?|reviewers?",
    "estate": r"assets?|heirlooms?|heirs?|beneficiar(y|ies)|belongings?|possessions?",
}
_ROW_ROLES = (
    "total weight weights most fewest load capacity assigned forbidden copies appraisal note divisible set slot clashes"
)
_STARTS = sorted({word[:3] for key in _ROW_ROLES.split() for word in re.findall(r"[^\W\d]{2,}", _ROLES[key])})
# A cheap first test, on all the labels at once, for the few rows of a long table that might have a role.
SPECIAL_ROW = re.compile(rf"\n[^\w\n]*(?:{'|'.join(_STARTS)}|[-=_`])|total")

NOBODY = frozenset(
    {"", "-", "–", "—", "--", "none", "nobody", "no one", "no", "n/a", "na", "unassigned", "free", "tbd", "?", "open"}
)


@lru_cache(4096)
def hint(heading: str) -> str | None:
    match = _PATTERN.fullmatch(_words(heading))
    return match.lastgroup if match else None


def _words(heading: str) -> str:
    plain = re.sub(r"\(.*?\)|\[.*?\]|['’]", "", fold(heading)[:80].replace("(s)", "s"))
    corner = re.split(r"\s*[\\/]\s*", plain)[0]  # "Item \ Person" heads the column below it
    return " ".join(re.sub(r"[^\w#°№]|_", " ", corner).split())


def states_a_fact(heading: str) -> bool:
    return bool(
        _FACT.search(_words(heading)) or re.search(r"[(\[](kg|g|lbs?|cm|m|in|years?|min|h)[)\]]", fold(heading))
    )


def is_personal(heading: str) -> bool:
    return bool(_PERSONAL.fullmatch(_words(heading)))


def speaks_of_bequests(heading: str) -> bool:
    return bool(_BEQUEST.search(_words(heading)))


def is_money(item: str) -> bool:
    return bool(_MONEY.fullmatch(_words(item).rstrip("0123456789 ")))


def topic(heading: str) -> str | None:
    return next((name for name, nouns in _TOPICS.items() if re.match(rf"({nouns})\b", _words(heading))), None)


def could_name(heading: str) -> bool:
    """Whether a person could be called that: it is no question and no phrase."""
    words = without_unit(heading).split()
    phrase = len(words) > 1 and any(
        re.fullmatch(r"of|per|the|to|in|for|by|on|at|and|how|is|if", word) for word in words
    )
    return len(words) <= 5 and "?" not in heading and not phrase


def without_unit(heading: str) -> str:
    return _UNIT.sub("", tidy(heading))


def valuer(heading: str) -> str | None:
    """The name in a heading such as "Ana's value" or "Value (Ana)"."""
    match = _VALUE_OF.fullmatch(without_unit(heading)[:200])
    name = next(filter(None, match.groups())) if match else None
    return None if name is None or re.fullmatch(rf"(({_APPRAISED}|total)\.? ?)+", name, re.IGNORECASE) else name
