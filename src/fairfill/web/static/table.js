// Changes to the table that need no screen. Cells hold text as typed; the server decides what it means.

const PREAMBLE = 8; // rows in which a sheet's headings are looked for

export const newPerson = () => ({ name: "", share: "", load: "" });
export const newItem = (people) => ({ name: "", values: Array(people).fill(""), copies: "", assigned: [], forbidden: [] });
export const tidy = (name) => name.normalize("NFC").replace(/[\u200b\u200e\u200f\u2060\ufeff\u00ad]/g, "").trim().replace(/\s+/g, " ");
export const isEmpty = ({ people, items }) => people.every(({ name }) => !name) && items.every(({ name, values }) => !name && values.every((cell) => !cell));

export function appendPerson({ people, items }) {
  people.push(newPerson());
  for (const item of items) item.values.push("");
}

export function removePerson({ people, items }, i) {
  people.splice(i, 1);
  for (const item of items) {
    item.values.splice(i, 1);
    item.second?.splice(i, 1);
    for (const key of ["assigned", "forbidden"]) item[key] = item[key].filter((j) => j !== i).map((j) => j - (j > i));
  }
}

// What was said of the cells as they were read is not true of another kind.
export function setKind(table, kind) {
  if (kind !== table.kind) for (const key of ["scale", "grades", "blank_score", "approving", "unwanted"]) delete table[key];
  table.kind = kind;
}

// The rows of text copied from a spreadsheet, which quotes any cell that has a line break.
export function block(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of `${text.replace(/[\r\n]+$/, "")}\n`.matchAll(/(?:"((?:[^"]|"")*[\r\n\t](?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n)/g)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end !== "\t") rows.push([]);
  }
  return rows.slice(0, -1);
}

export const transposed = (rows) => Array.from({ length: Math.max(...rows.map((row) => row.length)) }, (_, c) => rows.map((row) => row[c] ?? ""));

// Whether the first row names people: words above a row that has numbers.
export function isHeaded(rows) {
  const wordy = (cell) => /\p{L}{2}/u.test(cell);
  return rows.length > 1 && rows[0].length > 1 && rows[0].slice(1).every(wordy) && !rows[1].slice(1).every(wordy);
}

// Whether it is a sheet with lines above its headings, such as a title or a rent.
export const hasPreamble = (rows) => !isHeaded(rows) && rows.some((_, r) => r > 0 && r < PREAMBLE && isHeaded(rows.slice(r, r + 2)));

// Fills the cells from this one on. Row -1 is the people's names, and column -1 the items'.
// `visible` may list the only items or people to fill. Returns false if it has too few, and leaves the table half filled.
export function pasteBlock(table, rows, { field, item, person }, visible = {}) {
  const { people, items } = table;
  let fits = true;
  const after = (key, start, steps) => {
    const place = !visible[key] || start + steps < 0 ? start + steps : visible[key][visible[key].indexOf(start) + steps];
    fits &&= place !== undefined;
    return place ?? 0;
  };
  const itemAt = (g) => (items[g] ??= newItem(people.length));
  const personAt = (i) => {
    while (i >= people.length) appendPerson(table);
    return people[i];
  };
  const across = item === undefined && rows.every((row) => row.length === 1) ? [rows.flat()] : rows;
  if (field !== "name" && field !== "value") {
    if (item === undefined) across[0].forEach((text, k) => (personAt(after("person", person, k))[field] = text));
    else rows.forEach(([text], k) => (itemAt(after("item", item, k))[field] = text));
    return fits;
  }
  const headed = person === undefined && item === 0 && isHeaded(rows);
  across.forEach((row, r) => {
    const g = after("item", headed ? -1 : (item ?? -1), r);
    row.forEach((text, c) => {
      const i = after("person", person ?? -1, c);
      if (i >= 0) personAt(i);
      if (g >= 0 && i >= 0) itemAt(g).values[i] = text;
      else if (g >= 0) itemAt(g).name = text;
      else if (i >= 0) people[i].name = text;
    });
  });
  return fits;
}

// `fresh`, with all that was typed since `base` was read. People and items are matched by the names that they were read with.
export function carryOver(base, typed, fresh) {
  const differs = (a, b) => JSON.stringify(a ?? "") !== JSON.stringify(b ?? "");
  const copyChanges = (from, old, to, skipped) => Object.keys(from).filter((key) => !skipped.includes(key) && differs(from[key], old?.[key])).forEach((key) => (to[key] = from[key]));
  // For each typed line: what it was when read, and its place in `fresh`, or -1 if the new reading leaves it out.
  const match = (key, append, remove) => {
    const named = (lines, name) => lines.findIndex((line) => line.name === name);
    const sameShape = typed[key].length === base[key].length;
    const origins = typed[key].map(({ name }, k) => (named(base[key], name) < 0 && sameShape && named(typed[key], base[key][k].name) < 0 ? k : named(base[key], name)));
    base[key].forEach(({ name }, k) => origins.includes(k) || named(fresh[key], name) < 0 || remove(named(fresh[key], name)));
    const places = origins.map((k, own) => (k >= 0 ? named(fresh[key], base[key][k].name) : named(fresh[key], typed[key][own].name)));
    return origins.map((was, own) => ({ was, now: was < 0 && places[own] < 0 ? (append(), fresh[key].length - 1) : places[own] }));
  };
  const people = match("people", () => appendPerson(fresh), (i) => removePerson(fresh, i));
  const items = match("items", () => fresh.items.push(newItem(fresh.people.length)), (g) => fresh.items.splice(g, 1));
  copyChanges(typed, base, fresh, ["people", "items", "facts"]);
  const among = (facts, { about, field }) => facts?.some((fact) => fact.about === about && fact.field === field);
  fresh.facts.push(...(typed.facts ?? []).filter((fact) => !among(base.facts, fact) && !among(fresh.facts, fact)));
  people.forEach(({ was, now }, i) => now >= 0 && copyChanges(typed.people[i], base.people[was], fresh.people[now], []));
  items.forEach(({ was, now }, g) => {
    if (now < 0) return;
    const [from, old, to] = [typed.items[g], base.items[was], fresh.items[now]];
    copyChanges(from, old, to, ["values", "second", "assigned", "forbidden"]);
    people.forEach((person, i) => person.now >= 0 && differs(from.values[i], old?.values[person.was]) && (to.values[person.now] = from.values[i]));
    for (const key of ["assigned", "forbidden"]) {
      if (differs(from[key].map((i) => people[i].was), old?.[key] ?? [])) to[key] = from[key].map((i) => people[i].now).filter((i) => i >= 0);
    }
  });
  return fresh;
}
