// Reads the boxes, keeps a draft on this device, and packs the reply as forms/reply.py expects it.

const $ = (id) => document.getElementById(id);
const { heading, items, appraisals, title, signed, marks } = JSON.parse($("fairfill-form").textContent);
const boxes = items.map((_, k) => $(`value-${k}`));
// By item name and not by inventory, so that a form for a changed list starts from the earlier answers.
const KEY = `fairfill-draft-1 ${JSON.stringify([title, heading.person, heading.points])}`;
const LINE = 60;
const spelled = (number) => Number(number).toLocaleString("en", { minimumFractionDigits: number % 1 ? 2 : 0 });

// The plain decimal that was meant, "" for an empty box, or null. A mark before three digits groups thousands.
function amount(typed) {
  const text = typed.normalize("NFKC").replace(/[\s'’\p{Sc}]/gu, "").replace("−", "-");
  if (!text) return typed.trim() ? null : "";
  const grouped = /^(-?)([1-9]\d{0,2}([.,])\d{3}(?:\3\d{3})*)(?:(?!\3)[.,](\d{1,2}))?$/;
  const found = grouped.exec(text) ?? /^(-?)(\d+)()(?:[.,](\d{1,2}))?$/.exec(text);
  if (!found || (found[1] && !signed) || (found[4] && heading.points)) return null;
  const whole = found[2].replace(/\D/g, "");
  return whole.length > 14 ? null : `${found[1]}${Number(whole)}${found[4] ? `.${found[4]}` : ""}`;
}

// A value is never changed, only asked about.
function query(value, appraisal) {
  const times = appraisal ? value / appraisal : 0;
  if (times < 0) return "The opposite sign to the appraisal. Is that meant?";
  return times >= 7 && times <= 15 ? "About ten times the appraisal. Is that meant?" : "";
}

function look() {
  const values = boxes.map((box) => amount(box.value));
  values.forEach((value, k) => {
    boxes[k].setAttribute("aria-invalid", value === null);
    const wanted = heading.points ? "Type a whole number" : signed ? "Type a number" : "Type 0 or more";
    $(`read-${k}`).textContent = value === null ? wanted : query(Number(value), appraisals[k]) || (value && spelled(value) !== boxes[k].value ? `= ${spelled(value)}` : "");
  });
  const total = values.reduce((sum, value) => sum + Number(value), 0);
  const left = heading.points - total;
  const filled = values.filter(Boolean).length;
  const budget = `${spelled(total)} of ${spelled(heading.points)} points given${left ? `, ${spelled(Math.abs(left))} ${left > 0 ? "left" : "too many"}` : ""}`;
  $("total").textContent = heading.points ? budget : `${filled} of ${items.length} answered`;
  return { values, left };
}

function checksum(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return (~crc >>> 0).toString(16).padStart(8, "0");
}

function reply(values) {
  const answers = Object.fromEntries(items.map((item, k) => [item, values[k] || "0"]));
  const bytes = new TextEncoder().encode(JSON.stringify({ ...heading, values: answers }));
  const body = `${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))}.${checksum(bytes)}`;
  const name = heading.person.replace(/FAIRFILL|:/g, " ");
  return [`${marks[0]} from ${name}:`, ...body.match(new RegExp(`.{1,${LINE}}`, "g")), marks[1], ""].join("\n");
}

function withDraft(action) {
  try {
    action(new Map(JSON.parse(localStorage.getItem(KEY))));
    $("kept").textContent = "A draft is kept on this device, so you can stop and come back. The form sends nothing by itself.";
  } catch {
    $("kept").textContent = "This browser cannot keep a draft, so finish before you close the page.";
  }
}

function changed() {
  look();
  $("done").hidden = $("trouble").hidden = $("zeros").hidden = true;
  withDraft((draft) => localStorage.setItem(KEY, JSON.stringify([...new Map([...draft, ...items.map((item, k) => [item, boxes[k].value])])])));
}

function finish() {
  const { values, left } = look();
  const [wrong, empty] = [values.indexOf(null), heading.points ? [] : items.filter((_, k) => values[k] === "")];
  let trouble = "";
  if (wrong >= 0) trouble = `Please correct the box for ${items[wrong]}.`;
  else if (empty.length) trouble = `Still empty: ${empty.slice(0, 5).join(", ")}${empty.length > 5 ? ` and ${empty.length - 5} more` : ""}.`;
  else if (heading.points && left && items.length) trouble = left > 0 ? `Please give out the other ${spelled(left)} points.` : `Please take back ${spelled(-left)} points.`;
  Object.assign($("trouble"), { textContent: trouble, hidden: !trouble });
  $("zeros").hidden = wrong >= 0 || !empty.length;
  $("done").hidden = Boolean(trouble);
  if (wrong >= 0) return boxes[wrong].focus();
  if (trouble) return $("trouble").scrollIntoView({ block: "center" });
  $("reply").value = reply(values);
  $("done").focus();
  $("done").scrollIntoView();
}

$("form").oninput = changed;
$("form").onsubmit = (event) => (event.preventDefault(), finish());
$("form").onkeydown = (event) => {
  const next = boxes.includes(event.target) && boxes[boxes.indexOf(event.target) + 1];
  if (event.key === "Enter" && next) event.preventDefault(), next.focus();
};
$("zeros").onclick = () => {
  for (const box of boxes) box.value = box.value.trim() || "0";
  changed();
  finish();
};
$("save").onclick = () => {
  const href = URL.createObjectURL(new Blob([$("reply").value], { type: "text/plain" }));
  Object.assign(document.createElement("a"), { href, download: `Reply from ${heading.person}.txt` }).click();
};
$("copy").onclick = async () => {
  $("reply").select();
  const copied = await (navigator.clipboard?.writeText($("reply").value) ?? Promise.reject()).then(() => true, () => document.execCommand("copy"));
  $("copied").textContent = copied ? "Copied." : "It is selected: now choose Copy.";
};
$("forget").onclick = () => {
  withDraft(() => localStorage.removeItem(KEY));
  $("kept").textContent = "The draft is removed.";
};

[$("preview").hidden, $("form").hidden] = [true, false];
withDraft((draft) => items.forEach((item, k) => (boxes[k].value = draft.get(item) ?? "")));
look();
