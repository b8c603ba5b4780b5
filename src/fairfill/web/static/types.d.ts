// The shapes that the page keeps. docs/page.md describes the table and the replies.

export type Line = { name: string; [field: string]: any };
export type Column = { about: "item" | "person"; field: string; role: string; heading: string };
export type Table = { people: Line[]; items: Line[]; facts?: Column[]; agreed?: Division; without?: string[]; [setting: string]: any };
export type Division = { allocation: Record<string, string[]>; payments?: Record<string, number | string>; sold?: Record<string, unknown> };

export type Lot = { person: string; holdings: { item: string; label: string }[]; payment: string };
export type Answer = {
  result: Record<string, any>;
  headline: string;
  reasons: string[];
  notes: string[];
  lots: Lot[];
  view?: string;
  task: string;
  changes?: boolean;
  items?: string[];
  dated?: boolean;
  refuted?: string | null;
};

export type Pick = { person: string; item: string; overruled?: boolean };
export type Guess = { name: string; cells: Record<string, string>; text: string };

export type State = {
  table: Table;
  answer: Answer | null;
  offers: object[];
  previous: object | null;
  agreed: { table: Table; answer: Answer } | null;
  picks: Pick[] | null;
  guesses: Guess[];
  history: string[];
  more: boolean;
  asked: boolean;
  wanted: string[];
  seconds: string;
  seed: string;
};

// What each part of the page may ask of the whole.
export type Page = {
  state: State;
  /** Changes the table, and sets aside the answer. Changes with the same key are one step of undo. */
  edit(change: (table: Table) => unknown, key?: string | null): void;
  /** Likewise, for a change that leaves the answer true. */
  amend(change: (table: Table) => unknown, key?: string | null): void;
  draw(): void;
  drawGrid(focus?: object): void;
  /** Calls the server about the table. Null if that failed or was cancelled. */
  ask(route: string, body: object): Promise<any>;
  solve(body?: object): Promise<void>;
  /** Looks over newly typed rows, before the table is put to use. */
  prepare(): Promise<void>;
};
