// The stretches that the user marks, and the table that the setting `exclude` reads.

const EXCLUSION_COLUMNS = ["record", "start_s", "stop_s", "channel", "reason"];

// The apostrophe keeps a spreadsheet from running a cell as a formula. pulsefuse takes it off again.
function csvCell(value) {
  if (typeof value === "number") return String(value);
  return `"${(value ?? "").replace(/^(?=[-=+@])/, "'").replaceAll('"', '""')}"`;
}

class Exclusions {
  constructor(data, changed) {
    Object.assign(this, { data, changed, rows: [], unsaved: false });
    this.section = document.getElementById("exclusions");
    this.button = document.getElementById("save");
    this.button.addEventListener("click", () => this.save());
    window.addEventListener("beforeunload", (event) => this.unsaved && event.preventDefault());
    for (const row of data.exclusions) this.list(row);
    this.update(false);
  }

  update(unsaved = true) {
    this.unsaved = unsaved;
    this.section.hidden = !this.rows.length;
    this.button.disabled = !this.rows.length && !unsaved;
    this.changed();
  }

  // In whole seconds, since values are given for each second.
  add(from_s, to_s, channel = "") {
    const start_s = Math.max(0, Math.floor(Math.min(from_s, to_s)));
    const stop_s = Math.min(this.data.duration_s, Math.ceil(Math.max(from_s, to_s)));
    if (stop_s > start_s) this.list({ start_s, stop_s, channel, reason: "" });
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
    const remove = Object.assign(element("button", "Remove"), { type: "button" });
    const line = element("tr", ...[start, stop, channel, reason, remove].map((each) => element("td", each)));
    line.addEventListener("input", () => {
      Object.assign(row, { start_s: start.valueAsNumber, stop_s: stop.valueAsNumber });
      Object.assign(row, { channel: channel.value, reason: reason.value });
      stop.setCustomValidity(row.stop_s > row.start_s ? "" : "The end must come after the start.");
      this.update();
    });
    remove.addEventListener("click", () => {
      this.rows.splice(this.rows.indexOf(row), 1);
      line.remove();
      this.update();
    });
    this.rows.push(row);
    this.section.querySelector("tbody").append(line);
  }

  save() {
    if (![...this.section.querySelectorAll("input")].every((input) => input.reportValidity())) return;
    const { record } = this.data;
    const lines = this.rows.map((row) => EXCLUSION_COLUMNS.map((name) => csvCell({ ...row, record }[name])).join());
    const table = new Blob([[EXCLUSION_COLUMNS.join(), ...lines, ""].join("\n")], { type: "text/csv" });
    const download = `${record.replace(/[^\p{L}\p{N}_-]/gu, "_")}.exclusions.csv`;
    Object.assign(element("a"), { href: URL.createObjectURL(table), download }).click();
    this.update(false);
  }
}
