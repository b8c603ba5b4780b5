// Each table is kept under a key of its own, so that no tab can overwrite another's work.

// Version 3 adds rules that version 2 would drop, so a table moves to the new key when it is next saved.
const [PREFIX, SECOND_VERSION] = ["fairfill-3 ", "fairfill-2 "];
const [FIRST_VERSION, ADOPTED, CURRENT] = ["fairfill-1", "fairfill-1 adopted", "fairfill current"];

export const fresh = () => ({ table: null, notes: [], picture: null, more: false, wanted: [], seconds: "10", answer: null, offers: [], title: "", points: "", replies: [], asked: false, seed: "", previous: null });
const stamp = () => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

function parsed(key) {
  try {
    const kept = JSON.parse(localStorage.getItem(key));
    return Array.isArray(kept?.table?.items) && Array.isArray(kept.table.people) ? kept : null;
  } catch {
    return null; // storage is off, or the entry is damaged
  }
}

// Version 1 kept one table. It is copied once and left in place. Its answer lacks what the page now shows.
function adoptFirstVersion() {
  const old = parsed(FIRST_VERSION);
  if (!old || localStorage.getItem(ADOPTED) === JSON.stringify(old.table)) return;
  const { table, notes, more, wanted, seconds, answer } = old;
  const task = table.kind === "chores" ? "chores" : null;
  const kept = { ...fresh(), table: { ...table, task }, notes, more, wanted, seconds, earlier: answer?.result, saved: stamp() };
  localStorage.setItem(PREFIX + stamp(), JSON.stringify(kept));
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
      const entries = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX) || key.startsWith(SECOND_VERSION)).map((id) => ({ id, kept: parsed(id) }));
      return entries.filter(({ kept }) => kept).sort((a, b) => parseInt(b.kept.saved) - parseInt(a.kept.saved));
    } catch {
      return [];
    }
  }

  // This tab's table, or else the newest.
  resume() {
    if (this.stranded) return { ...fresh(), table: this.stranded.table };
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
    for (const kept of [state, { ...state, answer: null, offers: [] }]) {
      try {
        localStorage.setItem(id, JSON.stringify({ ...kept, saved }));
        if (!changed && this.id?.startsWith(SECOND_VERSION)) localStorage.removeItem(this.id);
        sessionStorage.setItem(CURRENT, id);
        [this.id, this.seen] = [id, saved];
        return changed ? "copied" : "kept";
      } catch {
        // Too large, perhaps only with the answer.
      }
    }
    return "failed";
  }
}
