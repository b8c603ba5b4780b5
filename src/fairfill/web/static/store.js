// Each table is kept under a key of its own, so that no tab can overwrite another's work.

// Each version adds what an earlier one would drop, so a table moves to the new key when it is next saved.
const [PREFIX, EARLIER] = ["fairfill-4 ", /^fairfill-[23] /];
const KEPT_UNDO = 500_000; // characters; a browser has room for about five million in all
const [FIRST_VERSION, ADOPTED, CURRENT] = ["fairfill-1", "fairfill-1 adopted", "fairfill current"];

export const fresh = () => ({ table: null, notes: [], picture: null, more: false, wanted: [], seconds: "10", answer: null, offers: [], points: "", replies: [], merged: [], asked: false, seed: "", previous: null, agreed: null, picks: null, guesses: [], history: [] });
const stamp = () => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

function parsed(key) {
  try {
    const kept = JSON.parse(localStorage.getItem(key));
    if (!Array.isArray(kept?.table?.items) || !Array.isArray(kept.table.people)) return null;
    return EARLIER.test(key) ? upgraded(kept) : kept;
  } catch {
    return null; // storage is off, or the entry is damaged
  }
}

// Until version 4 the title stood beside the table, and an empty cell among chores was no burden.
function upgraded({ title, ...kept }) {
  const { table } = kept;
  const costed = table.kind === "chores" && table.items.some(({ values }) => values.some((cell) => cell.trim()));
  const named = (line) => line.name.trim() !== "";
  for (const item of costed ? table.items.filter(named) : []) {
    item.values = item.values.map((cell, i) => (cell.trim() || item.forbidden.includes(i) || !named(table.people[i]) ? cell : "0"));
  }
  for (const item of table.items) item.seen = item.name;
  return { ...kept, table: { ...table, title: title ?? "" }, merged: null };
}

function latestSteps(history) {
  let size = 0;
  return history.toReversed().filter((step) => (size += step.length) <= KEPT_UNDO).reverse();
}

// Version 1 kept one table. It is copied once and left in place. Its answer lacks what the page now shows.
function adoptFirstVersion() {
  const old = parsed(FIRST_VERSION);
  if (!old || localStorage.getItem(ADOPTED) === JSON.stringify(old.table)) return;
  const { table, notes, more, wanted, seconds, answer } = old;
  const task = table.kind === "chores" ? "chores" : null;
  const kept = { ...fresh(), table: { ...table, task }, notes, more, wanted, seconds, earlier: answer?.result, saved: stamp() };
  localStorage.setItem(PREFIX + stamp(), JSON.stringify(upgraded(structuredClone(kept))));
  localStorage.setItem(ADOPTED, JSON.stringify(old.table));
}

export class Store {
  constructor() {
    this.id = this.seen = null;
    try {
      adoptFirstVersion();
    } catch {
      this.stranded = parsed(FIRST_VERSION); // no room for the copy
    }
  }

  // Newest first.
  list() {
    try {
      const entries = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX) || EARLIER.test(key)).map((id) => ({ id, kept: parsed(id) }));
      return entries.filter(({ kept }) => kept).sort((a, b) => parseInt(b.kept.saved) - parseInt(a.kept.saved));
    } catch {
      return [];
    }
  }

  // This tab's table, or else the newest.
  resume() {
    if (this.stranded) return { ...fresh(), ...upgraded({ table: this.stranded.table }) };
    const entries = this.list();
    const entry = entries.length && (entries.find(({ id }) => id === sessionStorage.getItem(CURRENT)) ?? entries[0]);
    return entry ? this.open(entry.id) : fresh();
  }

  open(id) {
    const kept = parsed(id);
    [this.id, this.seen] = kept ? [id, kept.saved] : [null, null];
    sessionStorage.setItem(CURRENT, id);
    return { ...fresh(), ...kept };
  }

  begin() {
    this.id = this.seen = null;
  }

  remove(id) {
    localStorage.removeItem(id);
    if (!this.list().length) for (const key of [FIRST_VERSION, ADOPTED]) localStorage.removeItem(key);
  }

  // Returns "kept", "copied" if another tab had changed the table, or "failed".
  save(state) {
    const theirs = this.id && parsed(this.id);
    const changed = Boolean(theirs) && theirs.saved !== this.seen;
    const [id, saved] = [changed || !this.id?.startsWith(PREFIX) ? PREFIX + stamp() : this.id, stamp()];
    for (const kept of [{ ...state, history: latestSteps(state.history) }, { ...state, history: [] }, { ...state, history: [], answer: null, offers: [], agreed: null }]) {
      try {
        localStorage.setItem(id, JSON.stringify({ ...kept, saved }));
        if (!changed && EARLIER.test(this.id)) localStorage.removeItem(this.id);
        sessionStorage.setItem(CURRENT, id);
        [this.id, this.seen] = [id, saved];
        return changed ? "copied" : "kept";
      } catch {
        // Too large, perhaps only with the steps of undo, or the answers.
      }
    }
    return "failed";
  }
}
