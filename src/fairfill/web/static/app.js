// The page's state, kept in the browser so that a reload loses nothing, and what each control does.

import { drawAnswer } from "./answer.js";
import { call, download, encode } from "./api.js";
import { $, element, say } from "./dom.js";
import { Grid, newItem, newPerson } from "./grid.js";

const KEY = "fairfill-1";
const state = { table: null, choosing: true, paste: "", notes: [], more: false, wanted: [], seconds: "10", answer: null, offers: [] };
const history = [];
let source = null; // the file or paste last read, for reading it again with other options
let running = null;
let lastEdit = null;

try {
  Object.assign(state, JSON.parse(localStorage.getItem(KEY)));
} catch {
  // Storage is off or damaged: start afresh.
}

function save() {
  for (const kept of [state, { ...state, answer: null }]) {
    try {
      return localStorage.setItem(KEY, JSON.stringify(kept));
    } catch {
      // Too large, perhaps only with the answer.
    }
  }
  say($("message"), "This browser cannot keep the table over a reload. Use “Save the table” before you leave.");
}

function edit(change, key = null) {
  if (state.table && (key === null || key !== lastEdit)) history.push(JSON.stringify(state.table));
  if (history.length > 30) history.shift();
  lastEdit = key;
  change(state.table);
  outdate();
}

// An answer to an earlier table would mislead.
function outdate() {
  running?.abort();
  Object.assign(state, { answer: null, offers: [] });
  $("undo").disabled = !history.length;
  say($("message"), null);
  showAnswer();
}

const grid = new Grid(state, edit);

function showAnswer() {
  drawAnswer(state, { apply, move });
  save();
}

function draw() {
  $("start").hidden = !state.choosing;
  $("editor").hidden = state.choosing;
  $("back").hidden = !state.table;
  $("paste").value = state.paste;
  $("reading").hidden = state.choosing || !state.notes.length;
  $("understood").querySelector("summary").textContent = state.notes[0] ?? "";
  $("understood").open = state.notes.some((note) => /^(Warning|Skipped)/.test(note));
  $("notes").replaceChildren(...state.notes.slice(1).map((note) => element("li", {}, plain(note))));
  $("options").hidden = !source;
  say($("read-error"), null);
  for (const box of $("guarantees").querySelectorAll("input")) box.checked = state.wanted.includes(box.value);
  $("guarantees").open ||= state.wanted.length > 0;
  $("seconds").value = state.seconds;
  $("more").checked = state.more;
  if (state.table) {
    $("kind").value = state.table.kind;
    grid.draw();
  }
  showAnswer();
  $("answer").hidden ||= state.choosing;
}

// Messages name the command's flags; here those are the fields of the reading form.
const plain = (text) => text.replace(/ \(--[^)]*\)/g, "").replace(/--(layout|decimal|people|ignore|assigned|sheet|encoding|ranks|drop-item-conflicts)\b/g, "the “$1” field below:").replace(/below:(?=[.,])/g, "below");

function adopt(table, notes) {
  const ruled = table.items.some((item) => item.forbidden.length || item.copies) || table.people.some((person) => person.share || person.load);
  edit(() => Object.assign(state, { table, notes, choosing: false, more: ruled }));
  draw();
  scrollTo(0, 0);
}

async function read(from, options = {}) {
  source = from;
  try {
    const { table, notes } = await call("read", { ...from, options });
    adopt(table, notes);
  } catch (error) {
    $("reading").hidden = $("options").hidden = false;
    $("understood").querySelector("summary").textContent = "Settings for reading it";
    $("understood").open = error.message.includes("--");
    $("notes").replaceChildren();
    say($("read-error"), plain(error.message));
    $("read-error").scrollIntoView({ block: "center" });
  }
}

function readAfresh(from) {
  $("options").reset();
  return read(from);
}

function complain(error) {
  if (!error.cell) return say($("message"), error.message), $("message").scrollIntoView({ block: "nearest" });
  $("more").checked = state.more ||= ["share", "load", "copies"].includes(error.cell.field);
  grid.showError(error.cell, error.message);
}

// One search at a time. Returns null if it failed or was cancelled.
async function ask(route, body) {
  running?.abort();
  const mine = (running = new AbortController());
  const started = Date.now();
  const onStage = (stage) => {
    const first = $("progress").hidden;
    $("progress").hidden = false;
    $("stage").textContent = `Searching, ${Math.round((Date.now() - started) / 1000)} s (${stage})`;
    if (first && route === "solve") $("progress").scrollIntoView({ block: "nearest" });
  };
  say($("message"), null);
  try {
    return await call(route, { table: state.table, time_limit: Number(state.seconds), ...body }, { signal: mine.signal, onStage });
  } catch (error) {
    if (!mine.signal.aborted) complain(error);
    return null;
  } finally {
    if (running === mine) $("progress").hidden = true;
  }
}

async function search(body, keepOffers) {
  const answer = await ask("solve", body);
  if (!answer) return;
  Object.assign(state, { answer, offers: keepOffers ? state.offers : answer.remedies });
  showAnswer();
  $("verdict").focus({ preventScroll: true });
  $("verdict").scrollIntoView({ block: "start" });
}

function apply({ command, requirement }) {
  return search({ action: command, requirement }, true);
}

async function move(item, giver, taker) {
  const { allocation, released, guarantees } = structuredClone(state.answer.result);
  allocation[giver] = allocation[giver].filter((held) => held !== item);
  allocation[taker].push(item);
  const requirement = Object.keys(guarantees).join("+") || undefined;
  state.answer = (await ask("check", { allocation, released, requirement })) ?? state.answer;
  showAnswer();
  [...$("lots").querySelectorAll("select")].find((select) => select.item === item)?.focus({ preventScroll: true });
}

async function exportFile(what) {
  const [result, person] = [state.answer?.result, $("reader").value || undefined];
  const [name, body] = {
    table: ["table.json", { format: "json" }],
    workbook: ["division.xlsx", { format: "xlsx", result }],
    report: [person ? `report for ${person}.html` : "report.html", { format: "html", result, person }],
  }[what];
  try {
    download(name, (await call("export", { table: state.table, ...body })).base64);
  } catch (error) {
    complain(error);
  }
}

$("paste").oninput = () => ((state.paste = $("paste").value), save());
$("use-paste").onclick = () => {
  if (state.paste.trim()) return readAfresh({ name: "the pasted table", text: state.paste });
  $("paste").focus();
};
$("file").onchange = async () => {
  const [file] = $("file").files;
  if (file) await encode(file).then((base64) => readAfresh({ name: file.name, base64 }), complain);
  $("file").value = "";
};
$("options").onsubmit = (event) => {
  event.preventDefault();
  read(source, Object.fromEntries([...new FormData($("options"))].map(([key, value]) => [key, $("options")[key].type === "checkbox" || value])));
};
$("blank").onclick = () => {
  adopt({ kind: "values", people: Array.from({ length: 3 }, newPerson), items: Array.from({ length: 5 }, () => newItem(3)) }, []);
  grid.draw({ field: "name", person: 0 });
};
for (const button of document.querySelectorAll("[data-example]")) {
  button.onclick = async () => readAfresh({ name: "an invented example", text: await (await fetch(`examples/${button.dataset.example}.csv`)).text() });
}
for (const button of document.querySelectorAll("[data-export]")) button.onclick = () => exportFile(button.dataset.export);
$("restart").onclick = () => ((state.choosing = true), running?.abort(), draw());
$("back").onclick = () => ((state.choosing = false), draw());
$("undo").onclick = () => {
  state.table = JSON.parse(history.pop());
  lastEdit = null;
  outdate();
  draw();
};
$("kind").onchange = () => grid.restructure((table) => (table.kind = $("kind").value));
$("more").onchange = () => ((state.more = $("more").checked), grid.draw(), save());
$("add-item").onclick = () => grid.addItem();
$("add-person").onclick = () => grid.addPerson();
$("guarantees").onchange = () => {
  state.wanted = [...$("guarantees").querySelectorAll("input:checked")].map((box) => box.value);
  state.seconds = $("seconds").value;
  save();
};
$("solve").onclick = () => search({ requirement: state.wanted.join("+") || undefined }, false);
$("cancel").onclick = () => (running?.abort(), $("solve").focus());

draw();
