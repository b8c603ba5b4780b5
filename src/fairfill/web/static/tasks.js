// The words and controls for each task. A column that holds something is shown whatever the task.

const general = {
  name: "Something else",
  blurb: "Any things that cannot be cut up.",
  item: "Item",
  person: "Person",
  kinds: { values: "what each thing is worth", chores: "what each thing costs", ranks: "ranks (1 is best)", ticks: "ticks for what is wanted" },
  columns: { assigned: "Already promised to", forbidden: "Not for", copies: "Copies", least: "Fewest copies", parts: "Parts, or “money”", set: "Goes as one set", slot: "Time slot", clashes: "Clashes with", credits: "Credits", group: "Group", top: "On top of the share", first: "Debt paid from the money", appraisal: "Appraisal", price: "Sale price", about: "Description" },
  rows: { share: "Share", load: "Most items", least: "Fewest items", credits: "Most credits", priority: "Priority (highest first)", had: "Already had", friends: "Together with", group: "Group" },
  usual: ["assigned"],
  more: ["about", "forbidden", "copies", "least", "parts", "set", "slot", "group", "share", "load", "priority"],
  moreLabel: "More rules: shares, exclusions, copies, limits",
  fixed: "promised",
  solve: "Find a fair division",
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
    more: ["forbidden", "parts", "set", "top", "first", "appraisal", "price", "share", "had"],
    moreLabel: "More rules: unequal shares, sets, sale prices, earlier gifts",
    money: true,
    hidden: ["mms-classic", "fef", "fef1"],
  }),
  chores: task({
    name: "Chores",
    blurb: "Work that nobody wants, some of it already taken.",
    item: "Chore",
    kinds: { chores: "how much of a burden each chore is" },
    columns: { assigned: "Already done by", forbidden: "Cannot be done by", copies: "People needed" },
    rows: { share: "Share of the work", load: "Most chores", least: "Fewest chores", had: "Already done" },
    usual: ["assigned", "forbidden"],
    more: ["copies", "share", "load", "had"],
    moreLabel: "More rules: unequal shares, limits",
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
    more: ["forbidden", "least", "clashes", "credits", "group", "priority", "friends"],
    moreLabel: "More rules: credits, minimums, priority, friends",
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
    more: ["forbidden"],
    moreLabel: "More rules: rooms that someone cannot take",
    fixed: "already theirs",
    solve: "Work out the rents",
  }),
  other: general,
};

export const taskOf = (table) => (Object.hasOwn(TASKS, table?.task ?? "") ? TASKS[table.task] : general);
export const kindLabel = (words, kind) => words.kinds[kind] ?? general.kinds[kind];

// The rule columns, or rows, to show.
export function shown(words, more, labels, lines) {
  const offered = (field) => words.usual.includes(field) || (more && words.more.includes(field));
  return Object.keys(labels).filter((field) => offered(field) || lines.some((line) => line[field]?.length));
}
