"""Small instance documents of every kind."""

import random
from fractions import Fraction

from brute import Brute
from hypothesis import strategies as st

from fairfill import generators

STYLES = (
    "approvals",
    "rankings",
    "small",
    "wide",
    "identical",
    "decimals",
    "huge",
    "floats",
    "steep",
    "money",
    "money",
)
RULES = ("chores", "mixed", "forbidden", "weights", "copies", "loads")
ESTATE = ("divisible", "divisible", "together")
TIMETABLE = ("clashes", "minimums")
SCHOOL = ("limits", "limits", "priorities", "on top")
FAIRNESS = ("ef", "ef1", "efx", "prop", "prop1", "mms", "mms-classic", "2/3-mms", "efm")
FEASIBLE = ("fef", "fef1")


def _money(rng, top, cents):
    return Fraction(rng.randint(0, 100 * top), 100) if cents else rng.randint(0, top)


def _values(rng, style, items, top, cents):
    if style == "steep":
        return {item: 3**rank + rng.randint(0, rank) for rank, item in enumerate(rng.sample(items, len(items)))}
    draw = {
        "money": lambda: _money(rng, top, cents),
        "wide": lambda: rng.randint(0, 200),
        "decimals": lambda: rng.randint(0, 9) / 10,
        "huge": lambda: 10**20 * rng.randint(0, 2) + rng.randint(0, 3),
        "floats": rng.random,
    }.get(style, lambda: rng.randint(0, 5))
    return {item: draw() for item in items}


def document(rng, styles=STYLES, rules=(), agents=(1, 2, 2, 3, 3, 3, 4), frozen=(0, 0.3, 0.5, 0.7), more=()):
    """With up to three of `rules`, and one or two of `more`. Its rules can always be met."""
    while True:
        chosen = rng.sample(rules, rng.randint(0, min(3, len(rules))))
        chosen += rng.choices(more, k=2) if more else []
        made = _document(rng, styles, chosen, agents, frozen)
        if not more or Brute(made).completions:
            return made


def unchecked_document(rng):
    return _document(rng, ["small"], ["copies", "loads", "forbidden", *rng.choices(TIMETABLE, k=2)], [2, 3], [0, 0.3])


def _document(rng, styles, rules, agents, frozen):
    branching = {"copies", "loads", "divisible", "clashes", "limits"} & set(rules)
    n, style = rng.choice(agents), rng.choice(styles)
    n = min(n, 3) if branching else n
    m = rng.randint(1, 4 if branching else {3: 6, 4: 5}.get(n, 7))
    people, items = [f"p{i}" for i in range(n)], [f"x{g}" for g in range(m)]
    if style == "approvals":
        made = {style: {p: [item for item in items if rng.random() < 0.6] for p in people}}
    elif style == "rankings":
        made = {style: {p: rng.sample(items, m) for p in people}}
    else:
        top, cents = 10 ** rng.randint(0, 15), rng.random() < 0.5
        rows = [_values(rng, style, items, top, cents) for _ in people]
        for row in rows if {"chores", "mixed"} & set(rules) else ():
            row.update({item: -v for item, v in row.items() if "chores" in rules or rng.random() < 0.5})
        made = {"valuations": {p: rows[0 if style == "identical" else i] for i, p in enumerate(people)}}
    copies = {item: rng.choice([0, 1, 1, 2, 2, 3]) if "copies" in rules else 1 for item in items}
    held, chance = {p: [] for p in people}, rng.choice(frozen)
    for item in items:
        for person in rng.sample(people, min(n, copies[item])):
            held[person] += [item] * (rng.random() < chance)
    made |= {"items": items, "frozen": held, "item_capacities": copies}
    if "forbidden" in rules:
        made["forbidden"] = {p: [item for item in items if item not in held[p] and rng.random() < 0.3] for p in people}
    if "weights" in rules:
        made["weights"] = {p: rng.choice([1, 2, 3, 0.5, "1/3"]) for p in people}
    if "loads" in rules:
        made["agent_capacities"] = {p: max(len(held[p]), rng.randint(0, 3)) for p in people}
    whole = _estate(rng, made, rules)
    if "clashes" in rules:
        made["item_conflicts"] = {g: [h for h in whole[:k] if rng.random() < 0.4] for k, g in enumerate(whole)}
    if "minimums" in rules:
        made["item_minimums"] = {item: rng.randint(0, copies[item]) for item in whole if rng.random() < 0.5}
        made["agent_minimums"] = {p: rng.randint(0, 2) for p in people if rng.random() < 0.5}
    if "limits" in rules and whole:
        made["limits"] = [limit(rng, people, whole) for _ in range(rng.randint(1, 2))]
    if "priorities" in rules:
        made["priorities"] = {p: rng.randint(0, 2) for p in people}
    if "on top" in rules:
        made["on_top"] = sorted({item for bundle in held.values() for item in bundle if rng.random() < 0.7})
    return made


def limit(rng, people, items):
    some, sized = rng.sample(items, rng.randint(1, len(items))), rng.random() < 0.4
    least, most = sorted(rng.choices(range(1, 6 if sized else 4), k=2))
    made = rng.choice([{"most": most}, {"most": least}, {"least": least}, {"least": least, "most": most}])
    made |= {"or_none": True} if "least" in made and rng.random() < 0.6 else {}
    made |= rng.choice([{}, {"each": "agent"}, {"each": "agent"}, {"each": "item"}])
    made |= {"agents": rng.sample(people, rng.randint(1, len(people)))} if rng.random() < 0.5 else {}
    return made | {"items": {item: rng.choice([1, 2, 3, 1.5]) for item in some} if sized else some}


def _estate(rng, made, rules):
    """Make some single items divisible, or a set. Returns the other items."""
    single = [item for item, copies in made["item_capacities"].items() if copies == 1]
    parted = rng.sample(single, min(len(single), rules.count("divisible"), rng.randint(1, 2)))
    made["divisible"] = {item: rng.randint(1, 5 - len(parted)) for item in parted}
    for row in made.get("valuations", {}).values():
        row.update({item: abs(row[item]) for item in parted})
    single = [item for item in single if item not in parted]
    if "together" in rules and len(single) > 1:
        made["together"] = [members := sorted(rng.sample(single, 2))]
        for bundle in (*made["frozen"].values(), *made.get("forbidden", {}).values()):
            bundle[:] = [item for item in bundle if item != members[1]]
        parted += members[1:]
    return [item for item in made["items"] if item not in parted]


def documents(**options):
    return st.integers(0, 2**32).map(lambda seed: document(random.Random(seed), **options))


def requirements(fairness=FAIRNESS, efficiency=((), (), ("po",), ("po-rest",))):
    fair = st.lists(st.sampled_from(fairness), min_size=1, max_size=2, unique=True)
    return st.builds(lambda names, more: "+".join([*names, *more]), fair, st.sampled_from(efficiency))


def endless():
    """An instance on which `ef1` outlasts any test: 60 long numbers that are very unlikely to split evenly."""
    rng = random.Random(1)
    return generators.partition(
        [*(sizes := [rng.randrange(10**29, 10**30) for _ in range(59)]), 10**29 + sum(sizes) % 2]
    )


randoms = st.integers(0, 2**32).map(random.Random)
