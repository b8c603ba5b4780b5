// The words and controls for each task. A column that holds something is shown whatever the task.

const general = {
  name: "Something else",
  blurb: "Any things that cannot be cut up.",
  item: "Item",
  person: "Person",
  kinds: { values: "what each thing is worth", chores: "what each thing costs", ranks: "ranks (1 is best)", ticks: "ticks for what is wanted" },
  columns: { assigned: "Already promised to", forbidden: "Not for", copies: "Copies", least: "Fewest copies", parts: "Parts, or “money”", set: "Goes as one set", slot: "Time slot", clashes: "Clashes with", credits: "Credits", group: "Group", top: "On top of the share", first: "Debt paid from the money", appraisal: "Appraisal", price: "Sale price", owed: "Owed on it", debt: "Debt", tie: "Stays with", course: "Section of", date: "Date", periods: "Only in periods", "open-to": "Open to", about: "Description" },
  rows: { share: "Share", load: "Most items", least: "Fewest items", credits: "Most credits", priority: "Priority (highest first)", had: "Already had", budget: "Can pay at most", away: "Away", friends: "Together with", apart: "Apart from", group: "Group" },
  usual: ["assigned"],
  more: ["about", "forbidden", "copies", "least", "parts", "set", "slot", "group", "share", "load", "priority", "friends", "apart"],
  moreLabel: "More rules: shares, exclusions, copies, limits",
  fixed: "promised",
  solve: "Find a fair division",
  money: false,
  hidden: ["mms-classic"],
};

const task = (own) => ({ ...general, ...own, columns: { ...general.columns, ...own.columns }, rows: { ...general.rows, ...own.rows } });

export const TASKS = {
  estate: task({
    name: "An estate",
    blurb: "Belongings and money among heirs, with bequests.",
    person: "Heir",
    kinds: { values: "what each thing is worth to each heir", ranks: "each heir’s order of choice (1 is first)" },
    usual: ["assigned", "about"],
    more: ["forbidden", "parts", "set", "top", "first", "appraisal", "price", "owed", "share", "had", "budget"],
    moreLabel: "More rules: unequal shares, sets, sale prices, earlier gifts",
    money: true,
    hidden: ["mms-classic", "fef", "fef1"],
  }),
  chores: task({
    name: "Chores",
    blurb: "Work that nobody wants, once or as a rota.",
    item: "Chore",
    kinds: { chores: "how much of a burden each chore is" },
    columns: { assigned: "Already done by", forbidden: "Cannot be done by", copies: "People needed" },
    rows: { share: "Share of the work", load: "Most chores", least: "Fewest chores", had: "Already done" },
    usual: ["assigned", "forbidden"],
    more: ["copies", "date", "share", "load", "had", "away", "friends", "apart"],
    moreLabel: "More rules: unequal shares, dates, who is away",
    fixed: "already theirs",
    solve: "Share out the chores",
    hidden: ["mms-classic", "fef", "fef1", "efm"],
  }),
  courses: task({
    name: "Courses",
    blurb: "Seats for students, with clashes and compulsory courses.",
    item: "Course",
    person: "Student",
    kinds: { values: "points (more is keener)", ranks: "ranks (1 is best)", ticks: "ticks for what is wanted" },
    columns: { assigned: "Compulsory for", forbidden: "Closed to", copies: "Seats", least: "Smallest class" },
    rows: { load: "Most courses", least: "Fewest courses" },
    usual: ["assigned", "copies", "slot", "load"],
    more: ["forbidden", "least", "clashes", "credits", "group", "priority", "friends", "apart"],
    moreLabel: "More rules: credits, minimums, priority, together or apart",
    fixed: "compulsory",
    solve: "Give out the seats",
    holders: "By course",
    hidden: ["mms-classic", "efm", "efx"],
  }),
  reviews: task({
    name: "Reviews",
    blurb: "Papers for reviewers, with conflicts and loads.",
    item: "Paper",
    person: "Reviewer",
    kinds: { values: "bids or scores (more is better)", ticks: "ticks for what is wanted", ranks: "ranks (1 is best)" },
    columns: { assigned: "Already assigned to", forbidden: "Conflict with", copies: "Reviews wanted", least: "Fewest reviews" },
    rows: { load: "Most papers", least: "Fewest papers" },
    usual: ["assigned", "forbidden", "copies", "load"],
    more: ["least", "group"],
    moreLabel: "More rules: minimums",
    fixed: "already assigned",
    solve: "Assign the reviews",
    holders: "By paper",
    hidden: ["mms-classic", "efm", "efx"],
  }),
  rent: task({
    name: "Rent",
    blurb: "A room each, and rents at which nobody would swap.",
    item: "Room",
    person: "Tenant",
    kinds: { values: "what each would pay for each room" },
    columns: { assigned: "Already taken by" },
    usual: ["assigned", "budget"],
    more: ["forbidden"],
    moreLabel: "More rules: rooms that someone cannot take",
    fixed: "already theirs",
    solve: "Work out the rents",
  }),
  other: general,
};

export const taskOf = (table) => (Object.hasOwn(TASKS, table?.task ?? "") ? TASKS[table.task] : general);
export const kindLabel = (words, kind) => words.kinds[kind] ?? general.kinds[kind];

const declared = (table, about) => (table.facts ?? []).filter((fact) => fact.about === about);

// The heading of each fact about "item" or "person". A label keeps its users' heading, by which limits name it.
export function labelsOf(table, about) {
  const labels = { ...taskOf(table)[about === "item" ? "columns" : "rows"] };
  for (const { field, role, heading } of declared(table, about)) {
    if (!(field in labels) || ["description", "group"].includes(role)) labels[field] = heading;
  }
  return labels;
}

// The rule columns, or rows, to show.
export function shownFields({ table, more }, about) {
  const [words, lines] = [taskOf(table), about === "item" ? table.items : table.people];
  const offered = [...words.usual, ...(more ? words.more : []), ...declared(table, about).map(({ field }) => field)];
  const usual = table.defaults?.[about === "item" ? "items" : "people"] ?? {};
  return Object.keys(labelsOf(table, about)).filter((field) => offered.includes(field) || usual[field] || lines.some((line) => line[field]?.length));
}
