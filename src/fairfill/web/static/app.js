// The page's state, and what each control does.

import { Agreed } from "./agreed.js";
import { Answer } from "./answer.js";
import { call, encode } from "./api.js";
import { $, button, element, say } from "./dom.js";
import { Downloads } from "./downloads.js";
import { Facts } from "./facts.js";
import { Grid } from "./grid.js";
import { Guesses } from "./guesses.js";
import { History } from "./history.js";
import { Limits } from "./limits.js";
import { Picking } from "./picking.js";
import { Questions } from "./questions.js";
import { Reading, withFirst } from "./reading.js";
import { drawRemedies } from "./remedies.js";
import { Replies } from "./replies.js";
import { Settings } from "./settings.js";
import { Store, fresh } from "./store.js";
import { carryOver, isEmpty, newItem, newPerson, setKind } from "./table.js";
import { TASKS, kindLabel, taskOf } from "./tasks.js";

const store = new Store();
const state = store.resume();
const history = new History(state);
let choosing = !state.table;
let chosenTask = null; // on the opening screen
let notions = [];
let running = null;
let comparing = null;

const prepare = () => guesses.look();
const page = { state, edit, amend, save, draw, drawGrid: (focus) => grid.draw(focus), ask, solve, prepare, complain };
const grid = new Grid(state, edit, (text) => ((chosenTask = state.table.task), reading.afresh({ name: "the pasted table", text })));
const limits = new Limits(state, edit);
const answer = new Answer(state, move);
const reading = new Reading(adopt);
const replies = new Replies(state, page);
const [agreed, downloads, facts, guesses, picking, questions, settings] = [Agreed, Downloads, Facts, Guesses, Picking, Questions, Settings].map((Part) => new Part(page));

function save() {
  const outcome = state.table ? store.save(state) : "kept";
  if (outcome === "failed") say($("storage"), "This browser cannot keep the table over a reload. Use “Save the table” before you leave.");
  if (outcome === "copied") say($("storage"), "This table was changed in another tab too. Both versions are kept, under “Other tables”.");
}

function undo() {
  if (!history.undo()) return;
  const focused = document.activeElement?.id;
  stop();
  picking.outdate();
  save();
  draw();
  $(focused)?.focus();
  compare();
  if (state.picks && !state.answer) picking.askForTurn({ finishing: false });
}

function stop() {
  running?.abort();
  comparing?.abort();
}

function amend(change, key = null) {
  history.remember(key);
  change(state.table);
  save();
  drawAnswer();
}

// An answer to an earlier table would mislead.
function edit(change, key = null) {
  stop();
  picking.outdate();
  say($("message"), null);
  amend((table) => {
    change(table);
    Object.assign(state, { previous: state.answer?.result.allocation ? state.answer.result : state.previous, answer: null, offers: [] });
  }, key);
}

function drawAnswer() {
  for (const control of document.querySelectorAll(".undo")) control.setAttribute("aria-disabled", !state.history.length);
  answer.draw();
  $("answer").hidden ||= choosing;
  if (!state.table) return;
  $("revise").hidden = !(state.table.agreed ? !agreed.isShown : state.previous && !state.answer);
  $("revise").textContent = `Change as little as possible of the ${state.table.agreed ? "agreed division" : "last answer"}`;
  settings.drawOffered();
  for (const part of [agreed, downloads, guesses, picking, questions]) part.draw();
  if (!state.answer) return;
  drawRemedies(state, use);
  $("limits").hidden = !state.offers.some((offer) => offer.pay_in);
  const limit = (person) => element("label", {}, person.name, element("input", { person, inputMode: "decimal", placeholder: "0", value: person.budget ?? state.offers.find((offer) => offer.pay_in).pay_in[person.name] ?? "" }));
  if (!$("limits").contains(document.activeElement)) $("can-pay").replaceChildren(...($("limits").hidden ? [] : state.table.people.filter(({ name }) => name.trim()).map(limit)));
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
    const name = `${kept.table.title || people.map(({ name }) => name).filter(Boolean).slice(0, 4).join(", ") || "No names yet"}: ${items.length} rows, ${new Date(parseInt(kept.saved)).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}`;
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
  for (const key of ["seconds", "seed"]) $(key).value = state[key];
  $("more").checked = state.more;
  $("guarantees").open ||= state.wanted.length > 0;
  drawNotions();
  for (const part of [settings, grid, facts, limits, replies]) part.draw();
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
  picking.outdate();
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
  if (chosenTask === "courses" && picture?.layout === "choices" && !table.task) return reading.settle([["task", "places"]]);
  const unsaid = costs && !picture?.direction;
  Object.assign(table, { task: unsaid ? "chores" : (table.task ?? chosenTask), kind: unsaid ? "chores" : table.kind });
  const wasChoosing = choosing;
  choosing = false;
  const asRead = structuredClone(table);
  if (reading.source?.joining && !reading.taken) {
    edit(() => Object.assign(state, { table, picture }));
  } else if (again) {
    edit((typed) => Object.assign(state, { table: carryOver(reading.asRead, typed, table), picture }));
  } else {
    const { source } = reading;
    // A sheet pasted into an empty table fills that table, and what was typed round it stays.
    const typed = !wasChoosing && state.table && isEmpty(state.table) ? state.table : null;
    if (!typed) store.begin();
    become({ ...fresh(), table: { ...typed, ...table, currency: table.currency || typed?.currency }, picture });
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

const show = (shown) => amend(() => (state.answer = shown));

const warnings = () => [...replies.warning, ...guesses.standing.map(({ text }) => `A guess, which you can turn down under the table: ${text}`)];

async function solve(earlier = {}) {
  await prepare();
  stop();
  const found = await ask("solve", { requirement: state.wanted.join("+") || undefined, ...earlier });
  if (!found) return;
  found.notes.push(...warnings());
  // A remedy starts afresh, and would undo the picks.
  const offers = [{ title: "As it stands", text: "With no further step.", answer: found }, ...(earlier.picks?.length ? [] : found.remedies)];
  amend(() => Object.assign(state, { answer: found, offers }));
  $("verdict").focus({ preventScroll: true });
  $("verdict").scrollIntoView({ block: "start" });
  compare();
}

// Works out each remedy in turn, while the answer can already be read.
async function compare() {
  comparing?.abort();
  const { signal } = (comparing = new AbortController());
  for (const offer of state.offers.filter((offer) => !offer.answer)) {
    const body = { table: state.table, time_limit: Number(state.seconds), seed: state.seed, action: offer.command, requirement: offer.requirement, pay_in: offer.pay_in, sell: !offer.pay_in };
    try {
      offer.answer = await call("solve", body, { signal });
      offer.answer.notes.push(...warnings());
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
  const { allocation, released, guarantees, parts, payments, sold, can_pay, previous } = structuredClone(state.answer.result);
  for (const { items, giver, taker } of steps) {
    if (giver !== null) allocation[giver] = allocation[giver].filter((held) => !items.includes(held));
    if (taker !== null) allocation[taker].push(...items);
  }
  const checked = await ask("check", { allocation, released, parts, payments, sold, can_pay, previous, requirement: Object.keys(guarantees).join("+") || undefined });
  if (checked) checked.notes.push(...warnings()), show(checked);
  answer.focus(steps[0].items[0]);
}

// After a reload: who has replied, the remedies not yet worked out, and a division kept by version 1.
async function catchUp() {
  if (state.asked) replies.collect(false);
  compare();
  if (state.picks && !state.answer) picking.askForTurn({ finishing: false });
  const { earlier } = state;
  if (!earlier) return;
  const restored = await ask("show", { result: earlier });
  if (restored) delete state.earlier, (state.answer = restored), save(), drawAnswer();
}

const encoded = (files) => Promise.all(files.map(async (file) => ({ name: file.name, base64: await encode(file) })));

async function readFiles(files) {
  try {
    const sources = await encoded(files);
    await reading.afresh(withFirst(sources, sources.length > 1 ? (await call("order", { files: sources })).first : 0));
  } catch (error) {
    complain(error);
  }
}

// Further tables, such as a roster, are joined to the table as it now stands.
async function joinFiles(files) {
  await prepare();
  const saved = await ask("export", { format: "json" });
  chosenTask = state.table.task;
  if (saved) await encoded(files).then((more) => reading.afresh({ name: "the table", base64: saved.base64, more, joining: true }), complain);
}

$("use-paste").onclick = () => ($("paste").value.trim() ? reading.afresh({ name: "the pasted table", text: $("paste").value }) : $("paste").focus());
for (const [id, take] of Object.entries({ file: readFiles, "more-files": joinFiles })) {
  $(id).onchange = async () => {
    if ($(id).files.length) await take([...$(id).files]);
    $(id).value = "";
  };
}
$("blank").onclick = () => {
  reading.source = null;
  adopt({ kind: Object.keys(TASKS[chosenTask].kinds)[0], people: Array.from({ length: 3 }, newPerson), items: Array.from({ length: 5 }, () => newItem(3)) }, null);
  grid.draw({ field: "name", person: 0 });
};
$("example").onclick = async () => reading.afresh({ name: "an invented example", text: await (await fetch(`examples/${chosenTask}.csv`)).text() });
document.ondragover = (event) => event.dataTransfer.types.includes("Files") && event.preventDefault();
document.ondrop = (event) => {
  const files = [...event.dataTransfer.files];
  if (!files.length) return;
  event.preventDefault();
  if (choosing) readFiles(files);
  else if (state.asked || files.every(({ name }) => name.endsWith(".txt"))) replies.addFiles(files);
  else joinFiles(files);
};
// A box that is no part of the table, such as the filter, keeps the browser's own undo.
document.onkeydown = (event) => {
  const { ctrlKey, metaKey, shiftKey, key, target } = event;
  const ownUndo = target.matches("textarea, input:not([type=checkbox])") && !target.closest("#grid, #for-all, #limit-rows") && !(target.id in (state.table ?? {}));
  if ((ctrlKey || metaKey) && !shiftKey && key.toLowerCase() === "z" && !choosing && !ownUndo && !$("chooser").open) event.preventDefault(), undo();
};
for (const control of document.querySelectorAll(".undo")) control.onclick = undo;
$("seed").oninput = () => ((state.seed = $("seed").value), save());
$("revise").onclick = () => solve({ action: "revise", previous: state.table.agreed ? undefined : state.previous });
$("previous-file").onchange = async () => {
  const [file] = $("previous-file").files;
  if (file) await encode(file).then((base64) => solve({ action: "revise", previous_file: { name: file.name, base64 } }), complain);
  $("previous-file").value = "";
};
$("restart").onclick = () => ((choosing = true), (chosenTask = null), stop(), draw(), $("task-estate").focus());
$("back").onclick = () => ((choosing = false), draw(), compare());
$("kind").onchange = () => (edit((table) => setKind(table, $("kind").value)), draw());
$("task").onchange = () => {
  const kinds = Object.keys(TASKS[$("task").value].kinds);
  edit((table) => setKind(Object.assign(table, { task: $("task").value, rent: $("task").value === "rent" ? table.rent : "" }), kinds.includes(table.kind) ? table.kind : kinds[0]));
  draw();
};
$("more").onchange = () => ((state.more = $("more").checked), grid.draw(), facts.draw(), save());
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
  amend(() => {
    for (const { person, value } of $("can-pay").querySelectorAll("input")) person.budget = value;
    Object.assign(state.offers.find((offer) => offer.pay_in), { pay_in: true, answer: null, trouble: null });
  });
  grid.draw();
  compare();
};
$("solve").onclick = () => solve();
$("cancel").onclick = () => (stop(), $("solve").focus());

draw();
catchUp();
call("choices", {}).then((choices) => {
  [notions, reading.meanings, facts.known] = [choices.notions, choices.meanings, choices.columns];
  if (!choosing) drawNotions(), facts.draw();
}, complain);
