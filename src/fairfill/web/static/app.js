// The page's state, and what each control does.

import { Answer } from "./answer.js";
import { call, download, encode } from "./api.js";
import { $, button, element, say } from "./dom.js";
import { Grid } from "./grid.js";
import { Limits } from "./limits.js";
import { Reading } from "./reading.js";
import { drawRemedies } from "./remedies.js";
import { Replies } from "./replies.js";
import { Store, fresh } from "./store.js";
import { carryOver, newItem, newPerson } from "./table.js";
import { TASKS, kindLabel, taskOf } from "./tasks.js";

const UNDO_STEPS = 30;
const TYPED = ["cash", "currency", "rent", "bequests"]; // settings of the table
const TICKED = { or_cancel: true, only_wanted: true, fair_to: "items" };
const store = new Store();
const state = store.resume();
const history = [];
let choosing = !state.table;
let chosenTask = null; // on the opening screen
let notions = [];
let running = null;
let comparing = null;
let lastEdit = null;

const grid = new Grid(state, edit, (text) => ((chosenTask = state.table.task), reading.afresh({ name: "the pasted table", text })));
const limits = new Limits(state, edit);
const answer = new Answer(state, move);
const reading = new Reading(adopt);
const replies = new Replies(state, { edit, save, draw, complain });

function save() {
  const outcome = state.table ? store.save(state) : "kept";
  if (outcome === "failed") say($("storage"), "This browser cannot keep the table over a reload. Use “Save the table” before you leave.");
  if (outcome === "copied") say($("storage"), "This table was changed in another tab too. Both versions are kept, under “Other tables”.");
}

// Undo goes back one step, whether that changed the table or the division.
function remember(key = null) {
  if (key === null || key !== lastEdit) history.push(JSON.stringify({ table: state.table, answer: state.answer, offers: state.offers }));
  if (history.length > UNDO_STEPS) history.shift();
  lastEdit = key;
}

function undo() {
  if (!history.length) return;
  stop();
  Object.assign(state, JSON.parse(history.pop()));
  lastEdit = null;
  save();
  draw();
  compare();
}

function stop() {
  running?.abort();
  comparing?.abort();
}

// An answer to an earlier table would mislead.
function edit(change, key = null) {
  remember(key);
  change(state.table);
  stop();
  Object.assign(state, { previous: state.answer?.result.allocation ?? state.previous, answer: null, offers: [] });
  say($("message"), null);
  save();
  drawAnswer();
}

function drawAnswer() {
  for (const control of document.querySelectorAll(".undo")) control.setAttribute("aria-disabled", !history.length);
  answer.draw();
  $("answer").hidden ||= choosing;
  $("revise").hidden = !state.previous || Boolean(state.answer) || state.table?.task === "rent";
  $("bequests-line").hidden = state.table?.task !== "estate" || !state.table.items.some(({ assigned }) => assigned.length);
  if (!state.answer) return;
  const offered = { pairs: state.answer.task === "reviews", hotcrp: state.answer.task === "reviews", changes: state.answer.changes };
  for (const [what, shown] of Object.entries(offered)) document.querySelector(`[data-export=${what}]`).hidden = !shown;
  drawRemedies(state, use);
  const [reader, option] = [$("reader").value, (value, text) => element("option", { value }, text)];
  const people = state.answer.lots.map(({ person }) => option(`:${person}`, `${person} alone`));
  $("reader").replaceChildren(option("all", "the organiser, with all values"), option("none", "everyone, without values"), ...people);
  $("reader").value = [...$("reader").options].some(({ value }) => value === reader) ? reader : state.asked ? "none" : "all";
  $("limits").hidden = !state.offers.some((offer) => offer.pay_in);
  const limit = ({ name }) => element("label", {}, name, element("input", { person: name, inputMode: "decimal", placeholder: "0", value: state.offers.find((offer) => offer.pay_in)?.pay_in[name] ?? "" }));
  if (!$("limits").contains(document.activeElement)) $("can-pay").replaceChildren(...($("limits").hidden ? [] : state.table.people.filter(({ name }) => name.trim()).map(limit)));
  sayWhatIsRevealed();
}

function sayWhatIsRevealed() {
  const reader = $("reader").value;
  const texts = { all: "These files show everyone’s values.", none: "These files show who gets what and who pays whom, and nobody’s values. The sums of money in them do follow from the values." };
  $("reveals").textContent = texts[reader] ?? `These files show the values of ${reader.slice(1)} alone, and nobody else’s sums of money.`;
}

function drawStart() {
  const pick = (key) => () => ((chosenTask = key), drawStart(), $(`task-${key}`).focus(), $("ways").scrollIntoView({ block: "nearest" }));
  const card = ([key, { name, blurb }]) => element("button", { id: `task-${key}`, onclick: pick(key), "aria-pressed": key === chosenTask }, element("b", {}, name), element("span", {}, blurb));
  $("tasks").replaceChildren(...Object.entries(TASKS).map(card));
  $("ways").hidden = !chosenTask;
  $("back").hidden = !state.table;
  const { item, person } = taskOf({ task: chosenTask });
  $("paste-help").textContent = `One row for each ${item.toLowerCase()}, and a column for each ${person.toLowerCase()}. The values can come later.`;
  $("paste").placeholder = `${item}\t${person} 1\t${person} 2`;
  $("example").hidden = chosenTask === "other";
  const entry = ({ id, kept }) => {
    const { people, items } = kept.table;
    const name = `${kept.title || people.map(({ name }) => name).filter(Boolean).slice(0, 4).join(", ") || "No names yet"}: ${items.length} rows, ${new Date(parseInt(kept.saved)).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}`;
    const remove = () => confirm(`Delete “${name}” from this browser?`) && (store.remove(id), id === store.id && become(fresh()), drawStart());
    return element("li", {}, button(name, () => ((choosing = false), become(store.open(id))), { className: "quiet" }), button("×", remove, { className: "quiet", "aria-label": `Delete ${name}` }));
  };
  $("kept").querySelector("ul").replaceChildren(...store.list().map(entry));
  $("kept").hidden = !store.list().length;
}

// A table kept by an earlier release has its notes as sentences.
const earlierNotes = () => (state.notes.length ? { notes: state.notes.map((text, k) => ({ kind: k ? "detail" : "summary", text })), columns: [], rows: [] } : null);

function draw() {
  $("start").hidden = !choosing;
  $("editor").hidden = choosing;
  reading.draw(state.picture ?? earlierNotes(), !choosing);
  drawAnswer();
  if (choosing) return drawStart();
  const [table, words] = [state.table, taskOf(state.table)];
  const kinds = [...new Set([table.kind, ...Object.keys(words.kinds)])];
  $("kind").replaceChildren(...kinds.map((kind) => element("option", { value: kind, selected: kind === table.kind }, kindLabel(words, kind))));
  $("task").replaceChildren(...Object.entries(TASKS).map(([key, task]) => element("option", { value: key, selected: task === words }, task.name)));
  for (const key of ["item", "person"]) $(`add-${key}`).textContent = `Add ${/^(Item|Heir)/.test(words[key]) ? "an" : "a"} ${words[key].toLowerCase()}`;
  $("more-label").textContent = words.moreLabel;
  $("solve").textContent = words.solve;
  $("money").hidden = !(words.money && table.kind === "values") && !table.cash;
  [$("rent-line").hidden, $("fair-line").hidden] = [table.task !== "rent", table.task !== "reviews"];
  for (const key of TYPED) $(key).value = table[key] ?? "";
  for (const key of Object.keys(TICKED)) $(key).checked = Boolean(table[key]);
  for (const key of ["title", "seconds", "seed"]) $(key).value = state[key];
  $("more").checked = state.more;
  $("guarantees").open ||= state.wanted.length > 0;
  drawNotions();
  grid.draw();
  limits.draw();
  replies.draw();
}

function drawNotions() {
  const words = taskOf(state.table);
  const tick = ({ name, label, meaning }) => element("label", { className: "tick" }, element("input", { type: "checkbox", value: name, checked: state.wanted.includes(name) }), element("span", {}, `${meaning[0].toUpperCase()}${meaning.slice(1)}. `, element("small", {}, label)));
  $("notions").replaceChildren(...notions.filter(({ name }) => !words.hidden.includes(name) || state.wanted.includes(name)).map(tick));
}

function become(other) {
  stop();
  for (const key of Object.keys(state)) delete state[key];
  Object.assign(state, other);
  history.length = 0;
  reading.source = replies.status = null;
  $("filter").value = "";
  say($("storage"), null);
  draw();
  catchUp();
}

// What the table says about itself goes before the task that was picked.
function adopt(table, picture, again) {
  const costs = chosenTask === "chores" && table.kind === "values" && !table.items.some(({ values }) => values.some((cell) => cell.startsWith("-")));
  if (costs && picture?.direction === "values" && !reading.options.values) return reading.settle([["chores", null]]);
  const unsaid = costs && !picture?.direction;
  Object.assign(table, { task: unsaid ? "chores" : (table.task ?? chosenTask), kind: unsaid ? "chores" : table.kind });
  choosing = false;
  const asRead = structuredClone(table);
  if (again) {
    edit((typed) => Object.assign(state, { table: carryOver(reading.asRead, typed, table), picture }));
  } else {
    const { source } = reading;
    store.begin();
    become({ ...fresh(), table, picture });
    reading.source = source;
    save();
  }
  reading.asRead = asRead;
  draw();
  if (!again) scrollTo(0, 0);
}

function complain(error) {
  if (error.cell?.field === "limit") return limits.showError(error.cell.item, error.message);
  if (error.cell) return grid.showError(error.cell, error.message);
  say($("message"), error.message);
  $("message").scrollIntoView({ block: "nearest" });
}

// One search at a time. Returns null if it failed or was cancelled.
async function ask(route, body) {
  running?.abort();
  const mine = (running = new AbortController());
  const started = Date.now();
  const onStage = (stage) => {
    const first = $("progress").hidden;
    $("progress").hidden = false;
    $("stage").textContent = `Searching, ${Math.round((Date.now() - started) / 1000)} s${/, within.*/.exec(stage)?.[0] ?? ""}`;
    if (first && route === "solve") $("progress").scrollIntoView({ block: "nearest" });
  };
  say($("message"), null);
  try {
    return await call(route, { table: state.table, time_limit: Number(state.seconds), seed: state.seed, ...body }, { signal: mine.signal, onStage });
  } catch (error) {
    if (!mine.signal.aborted) complain(error);
    return null;
  } finally {
    if (running === mine) $("progress").hidden = true;
  }
}

function show(shown) {
  remember();
  state.answer = shown;
  save();
  drawAnswer();
}

async function solve(earlier = {}) {
  stop();
  const found = await ask("solve", { requirement: state.wanted.join("+") || undefined, ...earlier });
  if (!found) return;
  found.notes.push(...replies.warning);
  show(found);
  state.offers = [{ title: "As it stands", text: "With no further step.", answer: found }, ...found.remedies];
  drawAnswer();
  $("verdict").focus({ preventScroll: true });
  $("verdict").scrollIntoView({ block: "start" });
  compare();
}

// Works out each remedy in turn, while the answer can already be read.
async function compare() {
  comparing?.abort();
  const { signal } = (comparing = new AbortController());
  for (const offer of state.offers.filter((offer) => !offer.answer)) {
    const body = { table: state.table, time_limit: Number(state.seconds), seed: state.seed, action: offer.command, requirement: offer.requirement, pay_in: offer.pay_in };
    try {
      offer.answer = await call("solve", body, { signal });
      offer.answer.notes.push(...replies.warning);
    } catch (error) {
      offer.trouble = error.message;
    }
    if (signal.aborted) return delete offer.trouble;
    save();
    drawRemedies(state, use);
  }
}

function use(offer) {
  running?.abort();
  show(offer.answer);
}

// Each step takes items from a giver to a taker; null stands for the free seats.
async function move(...steps) {
  const { allocation, released, guarantees, parts, payments } = structuredClone(state.answer.result);
  for (const { items, giver, taker } of steps) {
    if (giver !== null) allocation[giver] = allocation[giver].filter((held) => !items.includes(held));
    if (taker !== null) allocation[taker].push(...items);
  }
  const checked = await ask("check", { allocation, released, parts, payments, requirement: Object.keys(guarantees).join("+") || undefined });
  if (checked) checked.notes.push(...replies.warning), show(checked);
  answer.focus(steps[0].items[0]);
}

// After a reload: who has replied, the remedies not yet worked out, and a division kept by version 1.
async function catchUp() {
  if (state.asked) replies.collect(false);
  compare();
  const { earlier } = state;
  if (!earlier) return;
  const restored = await ask("show", { result: earlier });
  if (restored) delete state.earlier, (state.answer = restored), save(), drawAnswer();
}

async function exportFile(what) {
  const reader = $("reader").value;
  const person = reader.startsWith(":") ? reader.slice(1) : undefined;
  const cover = { result: state.answer?.result, person, values: reader !== "none", title: state.title, date: $("date").value };
  const whose = person ? ` for ${person}` : reader === "none" ? " to sign" : "";
  const [name, body] = {
    table: ["table.json", { format: "json" }],
    workbook: [`division${whose}.xlsx`, { format: "xlsx", ...cover }],
    pairs: ["reviews.csv", { format: "csv", layout: "pairs", ...cover }],
    hotcrp: ["hotcrp assignments.csv", { format: "csv", layout: "hotcrp", ...cover }],
    changes: ["changes.xlsx", { format: "xlsx", layout: "changes", ...cover }],
    report: [`report${whose}.html`, { format: "html", ...cover }],
  }[what];
  try {
    download(name, (await call("export", { table: state.table, ...body })).base64);
  } catch (error) {
    complain(error);
  }
}

const readFile = (file) => encode(file).then((base64) => reading.afresh({ name: file.name, base64 }), complain);

$("use-paste").onclick = () => ($("paste").value.trim() ? reading.afresh({ name: "the pasted table", text: $("paste").value }) : $("paste").focus());
$("file").onchange = async () => {
  if ($("file").files.length) await readFile($("file").files[0]);
  $("file").value = "";
};
$("blank").onclick = () => {
  reading.source = null;
  adopt({ kind: Object.keys(TASKS[chosenTask].kinds)[0], people: Array.from({ length: 3 }, newPerson), items: Array.from({ length: 5 }, () => newItem(3)) }, null);
  grid.draw({ field: "name", person: 0 });
};
$("example").onclick = async () => reading.afresh({ name: "an invented example", text: await (await fetch(`examples/${chosenTask}.csv`)).text() });
document.ondragover = (event) => event.dataTransfer.types.includes("Files") && event.preventDefault();
document.ondrop = (event) => {
  const files = [...event.dataTransfer.files];
  if (files.length) event.preventDefault(), choosing ? readFile(files[0]) : replies.addFiles(files);
};
for (const control of document.querySelectorAll("[data-export]")) control.onclick = () => exportFile(control.dataset.export);
for (const control of document.querySelectorAll(".undo")) control.onclick = undo;
for (const key of TYPED) $(key).oninput = () => edit((table) => (table[key] = $(key).value), key);
for (const [key, value] of Object.entries(TICKED)) $(key).onchange = () => edit((table) => (table[key] = $(key).checked && value));
for (const key of ["title", "seed"]) $(key).oninput = () => ((state[key] = $(key).value), save());
$("revise").onclick = () => solve({ action: "revise", previous: state.previous });
$("previous-file").onchange = async () => {
  const [file] = $("previous-file").files;
  if (file) await encode(file).then((base64) => solve({ action: "revise", previous_file: { name: file.name, base64 } }), complain);
  $("previous-file").value = "";
};
$("restart").onclick = () => ((choosing = true), (chosenTask = null), stop(), draw(), $("task-estate").focus());
$("back").onclick = () => ((choosing = false), draw(), compare());
$("kind").onchange = () => grid.restructure((table) => (table.kind = $("kind").value));
$("task").onchange = () => {
  const kinds = Object.keys(TASKS[$("task").value].kinds);
  edit((table) => Object.assign(table, { task: $("task").value, rent: $("task").value === "rent" ? table.rent : "", kind: kinds.includes(table.kind) ? table.kind : kinds[0] }));
  draw();
};
$("more").onchange = () => ((state.more = $("more").checked), grid.draw(), save());
$("skip").onclick = () => $("add-item").focus();
$("add-item").onclick = () => grid.addItem();
$("add-person").onclick = () => grid.addPerson();
$("guarantees").onchange = () => {
  state.wanted = [...$("notions").querySelectorAll("input:checked")].map((box) => box.value);
  state.seconds = $("seconds").value;
  save();
};
$("limits").querySelector("form").onsubmit = (event) => {
  event.preventDefault();
  const typed = [...$("can-pay").querySelectorAll("input")].filter(({ value }) => value.trim()).map(({ person, value }) => [person, value]);
  Object.assign(state.offers.find((offer) => offer.pay_in), { pay_in: typed.length ? Object.fromEntries(typed) : true, answer: null, trouble: null });
  drawRemedies(state, use);
  compare();
};
$("reader").onchange = sayWhatIsRevealed;
$("solve").onclick = () => solve();
$("cancel").onclick = () => (stop(), $("solve").focus());

draw();
catchUp();
call("choices", {}).then((choices) => {
  [notions, reading.meanings] = [choices.notions, choices.meanings];
  if (!choosing) drawNotions();
}, complain);
