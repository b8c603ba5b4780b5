// Private forms: sending them out, and putting the replies into the table.

import { call, download, encode } from "./api.js";
import { $, button, element } from "./dom.js";
import { setKind, tidy } from "./table.js";

export class Replies {
  // `page` has `edit(change)`, `save()`, `draw()`, `prepare()` and `complain(error)`.
  constructor(state, page) {
    Object.assign(this, { state, page, status: null });
    $("ask").onclick = () => this.ask();
    $("points").oninput = () => ((state.points = $("points").value), page.save());
    $("reply-files").onchange = () => this.addFiles([...$("reply-files").files]).then(() => ($("reply-files").value = ""));
    $("add-reply").onclick = () => {
      if ($("reply-text").value.trim()) this.add([{ name: "the pasted text", text: $("reply-text").value }]);
      $("reply-text").value = "";
    };
  }

  get points() {
    const typed = this.state.points.trim();
    return /^\d+$/.test(typed) ? Number(typed) : typed || undefined;
  }

  async ask() {
    await this.page.prepare();
    const { table } = this.state;
    try {
      download("forms.zip", (await call("ask", { table, points: this.points, organiser: $("organiser").value, deadline: $("deadline").value })).base64);
      this.state.asked = true;
      this.page.save();
      await this.collect(false);
    } catch (error) {
      this.page.complain(error);
    }
  }

  async addFiles(files) {
    try {
      await this.add(await Promise.all(files.map(async (file) => ({ name: file.name, base64: await encode(file) }))));
    } catch (error) {
      this.page.complain(error);
    }
  }

  add(replies) {
    for (const reply of replies) {
      const [given, taken] = [reply.name, (name) => this.state.replies.some((other) => other.name === name)];
      for (let k = 2; taken(reply.name); k++) reply.name = `${given} (${k})`;
      this.state.replies.push(reply);
    }
    this.state.asked = true;
    return this.collect(true);
  }

  // All the replies go each time, so that a second one from the same person is caught.
  async collect(merging, older = false) {
    const { table, replies } = this.state;
    try {
      this.status = await call("collect", { table, replies, points: this.points, older });
    } catch (error) {
      return merging ? (this.page.save(), this.draw(), this.page.complain(error)) : null;
    }
    if (!merging) return (this.state.merged ??= this.status.columns), this.draw();
    this.page.edit(() => this.merge());
    this.page.draw();
  }

  // Only what is new in the replies goes in, so that a correction in the table stays.
  merge() {
    const { table, merged } = this.state;
    for (const { person, values } of this.status.columns) {
      const [i, answers] = [table.people.findIndex(({ name }) => tidy(name) === person), new Map(values)];
      const earlier = new Map(merged?.find((column) => column.person === person)?.values);
      if (table.kind !== "chores") setKind(table, "values");
      for (const item of table.items) {
        const answer = answers.get(tidy(item.name));
        if (answer === undefined && item.forbidden.includes(i)) item.values[i] = "";
        else if (answer !== undefined && answer !== earlier.get(tidy(item.name))) item.values[i] = answer;
      }
    }
    const absent = (merged ?? []).filter(({ person }) => !this.status.columns.some((column) => column.person === person));
    this.state.merged = [...absent, ...this.status.columns];
  }

  // For the answer, which would otherwise pass for everyone's own word.
  get warning() {
    const missing = this.state.asked ? (this.status?.missing ?? []) : [];
    return missing.length ? [`There is no usable reply from ${missing.join(", ")}, so the figures in the table stand in for theirs.`] : [];
  }

  draw() {
    const { replies, asked, points } = this.state;
    $("points").value = points;
    $("private").open ||= asked;
    const { columns = [], problems = [], notes = [], missing = [] } = (asked && this.status) || {};
    const line = (className) => (text) => element("li", { className }, text.replace(" (--accept-older)", ""));
    const remove = (reply) => () => (replies.splice(replies.indexOf(reply), 1), this.collect(true), $("add-reply").focus());
    $("reply-status").replaceChildren(
      ...columns.map(({ person }) => line("received")(`${person}’s values are in the table.`)),
      ...notes.map(line("")),
      ...problems.map(line("error")),
      ...(missing.length ? [line("waiting")(`Still missing: ${missing.join(", ")}.`)] : []),
    );
    $("reply-list").replaceChildren(
      ...replies.map((reply) => element("span", { className: "ff-item" }, reply.name, button("×", remove(reply), { className: "quiet", "aria-label": `Leave out ${reply.name}` }))),
      problems.some((text) => text.includes("--accept-older")) ? button("Take older replies as they are", () => this.collect(true, true)) : "",
    );
  }
}
