// The stretch of time in view, and the mouse, buttons, keys and address that move it.

const NARROWEST_S = 0.5;
const ZOOM_FACTOR = 2;
// The first of these that the record has is the one whose untrusted seconds are shaded at first.
const SHADE_BY = ["ROBUST", "FUSE", "KF"];
const KEYS = {
  ArrowLeft: "earlier", ArrowRight: "later", "+": "in", "=": "in", "-": "out", 0: "all", Home: "start", End: "end",
};
const SHIFTED_KEYS = { ArrowLeft: "cursorBack", ArrowRight: "cursorOn" };

class View {
  // The page has the seconds from `first_s` to `end_s`.
  constructor({ start_s, duration_s, clock }, changed) {
    Object.assign(this, { first_s: start_s, end_s: start_s + duration_s, duration_s, clock, changed });
    Object.assign(this, { start_s, stop_s: this.end_s, cursor_s: null, marking: null });
  }

  get span_s() {
    return this.stop_s - this.start_s;
  }

  allowed(span_s) {
    return Math.min(this.duration_s, Math.max(NARROWEST_S, span_s));
  }

  move(start_s, span_s = this.span_s) {
    span_s = this.allowed(span_s);
    this.start_s = Math.max(this.first_s, Math.min(this.end_s - span_s, start_s));
    this.stop_s = this.start_s + span_s;
    if (this.cursor_s < this.start_s || this.cursor_s > this.stop_s) this.cursor_s = null;
    this.changed();
  }

  // The time at `anchor`, a share of the width, stays where it is.
  zoom(span_s, anchor = 0.5) {
    this.move(this.start_s + anchor * (this.span_s - this.allowed(span_s)), span_s);
  }

  // By a hundredth of the view, and at least to the next second's values.
  stepCursor(direction) {
    const step_s = Math.max(1, Math.round(this.span_s / 100));
    const time_s = this.cursor_s === null ? this.start_s + this.span_s / 2 : this.cursor_s + direction * step_s;
    this.cursor_s = Math.max(this.first_s, Math.min(this.end_s - 1, Math.floor(time_s)));
    const isInView = this.start_s <= this.cursor_s && this.cursor_s <= this.stop_s;
    this.move(isInView ? this.start_s : this.cursor_s - this.span_s / 2);
  }

  act(action) {
    ({
      earlier: () => this.move(this.start_s - this.span_s / 2),
      later: () => this.move(this.start_s + this.span_s / 2),
      in: () => this.zoom(this.span_s / ZOOM_FACTOR),
      out: () => this.zoom(this.span_s * ZOOM_FACTOR),
      beats: () => this.zoom(10),
      all: () => this.move(0, this.duration_s),
      start: () => this.move(0),
      end: () => this.move(this.end_s),
      cursorBack: () => this.stepCursor(-1),
      cursorOn: () => this.stepCursor(1),
    })[action]();
  }

  get bounds() {
    return [this.start_s, this.stop_s].map((time_s) => Number(time_s.toFixed(2)));
  }

  followAddress() {
    const [start_s, stop_s] = (location.hash.match(/^#t=([^,]+),([^,]+)$/) ?? []).slice(1).map(Number);
    if (stop_s > start_s && Number.isFinite(stop_s - start_s)) this.move(start_s, stop_s - start_s);
    else this.act("all");
    if (this.span_s < this.duration_s) showPlots();
  }
}

function showPlots() {
  const panels = document.getElementById("panels");
  panels.style.scrollMarginTop = `${document.querySelector("nav").offsetHeight}px`;
  panels.scrollIntoView();
}

function shareOfWidth(canvas, event) {
  const box = canvas.getBoundingClientRect();
  return (event.clientX - box.left - MARGIN.left) / (box.width - MARGIN.left - MARGIN.right);
}

function listenToPlot(canvas, view, exclusions) {
  let grabbed_s = null;
  const timeAt = (event) => view.start_s + shareOfWidth(canvas, event) * view.span_s;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (event.shiftKey) view.marking = { from_s: timeAt(event), to_s: timeAt(event), channel: canvas.dataset.channel };
    else grabbed_s = timeAt(event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", () => {
    const { marking } = view;
    grabbed_s = view.marking = null;
    if (marking && marking.from_s !== marking.to_s) exclusions.add(marking.from_s, marking.to_s, marking.channel);
  });
  canvas.addEventListener("pointermove", (event) => {
    view.cursor_s = timeAt(event);
    if (view.marking) view.marking.to_s = Math.max(view.start_s, Math.min(view.stop_s, view.cursor_s));
    view.move(grabbed_s === null ? view.start_s : view.start_s + grabbed_s - timeAt(event));
  });
  canvas.addEventListener("pointerleave", () => {
    view.cursor_s = null;
    view.changed();
  });
  const onWheel = (event) => {
    const pixels = event.deltaMode ? 30 : 1;
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) {
      const anchor = Math.max(0, Math.min(1, shareOfWidth(canvas, event)));
      view.zoom(view.span_s * ZOOM_FACTOR ** ((event.deltaY * pixels) / 250), anchor);
    } else if (Math.abs(sideways) >= Math.abs(event.deltaY)) {
      view.move(view.start_s + (sideways * pixels * view.span_s) / canvas.clientWidth);
    } else {
      return; // The page scrolls.
    }
    event.preventDefault();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

function listen(view, exclusions) {
  for (const canvas of document.querySelectorAll("figure > canvas")) listenToPlot(canvas, view, exclusions);
  for (const button of document.querySelectorAll("[data-action]")) {
    button.addEventListener("click", () => view.act(button.dataset.action));
  }
  const overview = document.getElementById("overview");
  const centre = (event) =>
    view.move(view.first_s + shareOfWidth(overview, event) * view.duration_s - view.span_s / 2);
  overview.addEventListener("pointerdown", centre);
  overview.addEventListener("pointermove", (event) => event.buttons === 1 && centre(event));
  const excludeView = () => exclusions.add(view.start_s, view.stop_s);
  document.getElementById("exclude-view").addEventListener("click", excludeView);
  document.addEventListener("keydown", (event) => {
    // A menu that has the focus keeps only ↑ and ↓.
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("td input")) return;
    if (event.key.toLowerCase() === "x") excludeView();
    const action = (event.shiftKey && SHIFTED_KEYS[event.key]) || KEYS[event.key];
    if (!action) return;
    event.preventDefault();
    view.act(action);
  });
  // A link to the stretch that is already in view changes no address.
  for (const link of document.querySelectorAll("#events a")) link.addEventListener("click", showPlots);
  document.getElementById("toggles").addEventListener("change", view.changed);
  window.addEventListener("resize", view.changed);
  window.addEventListener("hashchange", () => view.followAddress());
}

// The channels that a reason is about: the lines in that state, or else all lines or all leads.
function channelsOf(reason, data, time_s) {
  const inState = data.lines.filter((line) => stateAt(line, time_s) === data.state_of_reason[reason]);
  if (inState.length) return inState;
  if (/line|pulses/.test(reason)) return data.lines;
  return /ECG|complexes/.test(reason) ? data.channels.filter(({ kind }) => kind === "ecg") : [];
}

function readoutText(data, method, time_s, byClock) {
  if (time_s === null) return "";
  const event = data.events.find((each) => each.start_s <= time_s && time_s < each.stop_s);
  const reason = method?.reasons && nameAt(method.reasons, time_s);
  const parts = [`Cursor at ${time_s.toFixed(2)} s${byClock(time_s)}`, event?.name];
  const names = reason ? channelsOf(reason, data, time_s).map(({ name }) => name).join(", ") : "";
  return [...parts, reason && `${method.name}'s reason: ${reason}${names && ` (${names})`}`].filter(Boolean).join(" · ");
}

// The pressure, or where a line has no samples the ECG, or failing that any other channel.
function drawOverview(data, view, untrusted, exclusions) {
  const plot = new Plot(document.getElementById("overview"), view.first_s, view.end_s);
  plot.timeAxis(data.clock);
  plot.text("record", MARGIN.left - 6, (plot.top + plot.bottom) / 2, "right");
  plot.clip();
  if (untrusted) plot.shade(untrusted.trusted);
  const drawn_s = new Set();
  const rank = ({ kind }) => ["ecg", "abp"].indexOf(kind);
  for (const { series } of [...data.channels].sort((one, other) => rank(other) - rank(one))) {
    const points = plot.points(series).filter(({ known, time_s }) => known && !drawn_s.has(time_s));
    if (plot.fit(points, 0.01)) plot.band(points, ENVELOPE, 1);
    for (const { time_s } of points) drawn_s.add(time_s);
  }
  for (const each of exclusions) plot.hatch(each);
  plot.events(data.events, false);
  const [left, right] = [plot.x(view.start_s), plot.x(view.stop_s)];
  plot.pen.beginPath();
  plot.pen.rect(left + 1, plot.top + 1, Math.max(1, right - left - 2), plot.bottom - plot.top - 2);
  stroke(plot.pen, { colour: "#0072b2", width: 2 });
}

async function main() {
  const data = await unpackAll(JSON.parse(document.getElementById("data").textContent));
  const panels = buildPanels(data);
  const shadeBy = document.getElementById("shade-by");
  const names = data.methods.map((method) => method.name);
  shadeBy.append(...[...names, "no method"].map((name) => new Option(name)));
  shadeBy.selectedIndex = Math.max(0, names.indexOf(SHADE_BY.find((name) => names.includes(name))));

  const byClock = (...times_s) =>
    data.clock ? ` (${times_s.map((time_s) => clockText(data.clock, time_s)).join(" to ")})` : "";

  let addressTimer, addressed = "";
  const draw = () => {
    const method = data.methods[shadeBy.selectedIndex];
    const marked = exclusions.rows.filter(({ isRemoved }) => !isRemoved);
    if (view.marking) {
      const { from_s, to_s, channel } = view.marking;
      marked.push({ start_s: Math.min(from_s, to_s), stop_s: Math.max(from_s, to_s), channel });
    }
    drawOverview(data, view, method?.untrusted, marked);
    for (const panel of panels) panel(view, method?.untrusted, data.events, marked);
    document.getElementById("view").value = `${view.bounds.join(" to ")} s${byClock(...view.bounds)}`;
    document.getElementById("readout").value = readoutText(data, method, view.cursor_s, byClock);
    document.body.dataset.state = "drawn";
  };
  const view = new View(data, () => {
    if (document.body.dataset.state !== "stale") requestAnimationFrame(draw);
    document.body.dataset.state = "stale";
    // Browsers limit how often a page may rewrite its address.
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => {
      const fragment = `#t=${view.bounds}`;
      if (fragment !== addressed) history.replaceState(null, "", (addressed = fragment));
    }, 200);
  });
  const exclusions = new Exclusions(data, view.changed);
  listen(view, exclusions);
  view.followAddress();
}

main().catch((error) => {
  const textContent = `This browser cannot draw the plots: ${error}`;
  Object.assign(document.getElementById("failure"), { hidden: false, textContent });
  throw error;
});
