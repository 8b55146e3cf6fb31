// The stretches that the user marks, and the table that the setting `exclude` reads.

const EXCLUSION_COLUMNS = ["record", "start_s", "stop_s", "channel", "reason"];

// The apostrophe keeps a spreadsheet from running a cell as a formula. pulsefuse takes it off again.
function csvCell(value) {
  if (typeof value === "number") return String(value);
  return `"${(value ?? "").replace(/^(?=[-=+@])/, "'").replaceAll('"', '""')}"`;
}

// Rows with one key exclude the same samples.
function stretchKey({ start_s, stop_s, channel }) {
  return JSON.stringify([start_s, stop_s, channel || ""]);
}

class Exclusions {
  constructor(data, changed) {
    Object.assign(this, { data, changed, rows: [], applied: new Set(data.exclusions.map(stretchKey)) });
    this.section = document.getElementById("exclusions");
    this.button = document.getElementById("save");
    this.button.addEventListener("click", () => this.save());
    window.addEventListener("beforeunload", (event) => this.isUnsaved && event.preventDefault());
    for (const row of data.exclusions) this.list(row);
    this.savedTable = this.table;
    this.update();
  }

  // As CSV, with each stretch once.
  get table() {
    const { record } = this.data;
    const kept = this.rows.filter(({ isRemoved }) => !isRemoved).reverse();
    const once = [...new Map(kept.map((row) => [stretchKey(row), row])).values()].reverse();
    const lines = once.map((row) => EXCLUSION_COLUMNS.map((name) => csvCell({ ...row, record }[name])).join());
    return [EXCLUSION_COLUMNS.join(), ...lines, ""].join("\n");
  }

  get isUnsaved() {
    return this.table !== this.savedTable;
  }

  update() {
    for (const row of this.rows) {
      row.isApplied = this.applied.has(stretchKey(row));
      row.show();
    }
    this.section.hidden = !this.rows.length;
    this.button.disabled = !this.rows.length && !this.isUnsaved;
    document.getElementById("unsaved").hidden = !this.isUnsaved;
    this.changed();
  }

  // In whole seconds, since values are given for each second. A stretch that a row already covers adds none.
  add(from_s, to_s, channel = "") {
    const start_s = Math.max(this.data.start_s, Math.floor(Math.min(from_s, to_s)));
    const stop_s = Math.min(this.data.start_s + this.data.duration_s, Math.ceil(Math.max(from_s, to_s)));
    const isCovered = this.rows.some(
      (row) => !row.isRemoved && (!row.channel || row.channel === channel) && row.start_s <= start_s && stop_s <= row.stop_s,
    );
    if (stop_s > start_s && !isCovered) this.list({ start_s, stop_s, channel, reason: "" });
    this.update();
  }

  list(row) {
    const number = (name, ariaLabel) =>
      Object.assign(element("input"), { type: "number", min: 0, step: "any", required: true, value: row[name], ariaLabel });
    const [start, stop] = [number("start_s", "From, s"), number("stop_s", "To, s")];
    const names = new Set([...this.data.channels.map(({ name }) => name), row.channel || ""]);
    names.delete("");
    const channel = element("select", new Option("all channels", ""), ...[...names].map((name) => new Option(name, name)));
    Object.assign(channel, { value: row.channel ?? "", ariaLabel: "Channel" });
    const reason = Object.assign(element("input"), { type: "text", value: row.reason ?? "", ariaLabel: "Reason" });
    const remove = Object.assign(element("button"), { type: "button" });
    const [status, byClock] = [Object.assign(element("td"), { className: "status" }), element("td")];
    const { clock } = this.data;
    const line = element("tr", ...[start, stop, channel, reason].map((each) => element("td", each)), status);
    line.append(...(clock ? [byClock] : []), element("td", remove));
    row.show = () => {
      status.textContent = row.isRemoved ? "removed, but still applied" : row.isApplied ? "applied" : "new";
      remove.textContent = row.isRemoved ? "Keep" : "Remove";
      line.classList.toggle("removed", Boolean(row.isRemoved));
      const isValid = clock && row.stop_s > row.start_s && row.stop_s < 1e9;
      byClock.textContent = isValid ? `${clockText(clock, row.start_s)} to ${clockText(clock, row.stop_s).slice(-8)}` : "";
    };
    line.addEventListener("input", () => {
      Object.assign(row, { start_s: start.valueAsNumber, stop_s: stop.valueAsNumber });
      Object.assign(row, { channel: channel.value, reason: reason.value });
      stop.setCustomValidity(row.stop_s > row.start_s ? "" : "The end must come after the start.");
      this.update();
    });
    // An applied row stays in the list, since the page's values still rest on it.
    remove.addEventListener("click", () => {
      row.isRemoved = !row.isRemoved;
      if (!row.isApplied) {
        this.rows.splice(this.rows.indexOf(row), 1);
        line.remove();
      }
      this.update();
    });
    this.rows.push(row);
    this.section.querySelector("tbody").append(line);
  }

  save() {
    if (![...this.section.querySelectorAll("input")].every((input) => input.reportValidity())) return;
    const href = URL.createObjectURL(new Blob([this.table], { type: "text/csv" }));
    const download = `${this.data.record.replace(/[^\p{L}\p{N}_-]/gu, "_")}.exclusions.csv`;
    this.savedTable = this.table;
    Object.assign(element("a"), { href, download }).click();
    this.update();
  }
}
