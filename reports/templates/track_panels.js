// The plots and their toggles. Names come from the record, so they only ever become text nodes.

// Okabe and Ito's palette, which colour-blind readers can tell apart; dashes and shapes repeat the distinction.
const MARK_STYLES = [
  { colour: "#0072b2", corners: 3 },
  { colour: "#d55e00", corners: 4 },
  { colour: "#009e73", corners: 12 },
  { colour: "#cc79a7", corners: 5 },
  { colour: "#000000", corners: 6 },
];
const QUALITY_STYLES = [{ colour: "#0072b2", width: 1.5 }, { colour: "#d55e00", width: 1.5, dash: [5, 3] }];
const LEAST_SPAN = { mV: 0.2, mmHg: 10, bpm: 10 };
const KIND_NAMES = { ecg: "ECG", abp: "Arterial pressure", pleth: "Plethysmogram", pulse: "Other pressure" };
const TRUST_OF = { hr: "hr_trusted", sbp: "bp_trusted", mbp: "mbp_trusted", dbp: "bp_trusted" };
const HEART_STYLE = { colour: "#000000", corners: 12 };
const CUFF_STYLE = { colour: "#000000", corners: 4 };
const SEEN_STYLE = { colour: "#0072b2", corners: 12 };

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function legendKey(style) {
  const canvas = Object.assign(element("canvas"), { className: "key" });
  const pen = sizedContext(canvas, 24, 12);
  if (style.corners) {
    drawMark(pen, 12, 6, style);
  } else {
    pen.moveTo(0, 6);
    pen.lineTo(24, 6);
    stroke(pen, style);
  }
  return canvas;
}

function addToggle(group, name, style) {
  const box = Object.assign(element("input"), { type: "checkbox", checked: true });
  document.getElementById(group).append(element("label", box, ...(style ? [legendKey(style)] : []), name));
  return box;
}

// An entry with a `reading` keeps room for `width_ch` characters, with the cursor or without it.
function captionEntry({ label, style, reading, width_ch }) {
  const span = element("span", ...(style ? [legendKey(style)] : []), `${label} ${reading ?? ""}`.trim());
  if (width_ch) {
    span.className = "reading";
    span.style.width = `calc(${label.length + width_ch + 1}ch + ${style ? 28 : 0}px)`;
  }
  return span;
}

// `trust` is the column that shades the plot. `draw` paints the content and returns the caption's entries.
function addPanel({ name, title = name, height_px = 115, lanes = 0, trust, channel = "" }, draw) {
  const canvas = Object.assign(element("canvas"), { role: "img", ariaLabel: title });
  canvas.style.height = `${height_px + lanes * LANE_PX}px`;
  canvas.dataset.channel = channel;
  const caption = element("figcaption");
  const figure = element("figure", caption, canvas);
  document.getElementById("panels").append(figure);
  const toggle = addToggle("panel-toggles", name);
  return ({ start_s, stop_s, cursor_s, clock }, untrusted, events, exclusions) => {
    figure.hidden = !toggle.checked;
    if (figure.hidden) return;
    const plot = new Plot(canvas, start_s, stop_s, lanes);
    plot.timeAxis(clock);
    const frame = (unit, hasData) => {
      if (hasData) plot.valueAxis(unit);
      else plot.text("nothing in view", MARGIN.left + plot.pixels / 2, (plot.top + plot.bottom) / 2, "center");
      plot.clip();
      if (untrusted) plot.shade(untrusted[trust]);
    };
    const at = (series, digits) => ({
      reading: cursor_s === null ? "" : textAt(series, cursor_s, digits),
      width_ch: series.high === series.low ? 5 : 13,
    });
    const entries = draw(plot, frame, at, cursor_s);
    plot.events(events, figure === figure.parentNode.querySelector("figure:not([hidden])"));
    for (const each of exclusions) if (!each.channel || each.channel === channel) plot.hatch(each);
    if (cursor_s !== null) plot.cursor(cursor_s);
    caption.replaceChildren(element("strong", title), ...entries.map(captionEntry));
  };
}

// `line` has an arterial line's states, which take a lane above the beats.
function waveformPanel({ name, kind, unit, series, excerpts }, beats, line) {
  const firstLane = line?.states ? 1.4 : 0;
  const [title, trust] = [`${name} · ${KIND_NAMES[kind]}`, kind === "abp" ? "bp_trusted" : "hr_trusted"];
  return addPanel({ name, title, lanes: firstLane + beats.length, trust, channel: name }, (plot, frame, at, cursor_s) => {
    const finestAt = (time_s) => excerpts.find((each) => covers(each, time_s)) ?? series;
    const isEnvelope = series.high !== series.low;
    const whole = plot.points(series);
    // Strokes packed more closely would form a moiré that looks like signal.
    const showsSamples = (plot.stop_s - plot.start_s) / plot.pixels < 0.5;
    const strokes = !showsSamples ? [] : isEnvelope ? excerpts.map((each) => plot.points(each)) : [whole];
    const blocks = !showsSamples ? whole : isEnvelope ? whole.filter(({ time_s }) => finestAt(time_s) === series) : [];
    frame(unit, plot.fit([...blocks, ...strokes.flat()], LEAST_SPAN[unit] ?? 0.01));
    plot.band(blocks, isEnvelope ? ENVELOPE : INK, 0.8);
    for (const points of strokes) plot.waveform(points, { colour: INK });
    const entries = beats.flatMap(({ detector, times, style, toggle }, lane) =>
      toggle.checked ? [{ label: `${detector}:`, reading: `${plot.marks(times, firstLane + lane, style)} marks`, width_ch: 11, style }] : [],
    );
    if (line?.states) plot.labelledRuns(line.states.series, line.states.names);
    if (line) {
      const reading = cursor_s === null ? "" : stateAt(line, cursor_s);
      entries.push({ label: "state:", style: { colour: FAINT, width: 8 }, reading, width_ch: 10 });
    }
    const digits = unit === "mmHg" ? 1 : 2;
    const [{ reading }, { width_ch }] = [at(finestAt(cursor_s), digits), at(series, digits)];
    return [...entries, { label: "", reading: reading && `${reading} ${unit}`, width_ch: width_ch + 9 }];
  });
}

// A lane for the heart, and under it one for each channel, with a mark at each beat that the channel saw.
function heartbeatPanel({ times, stride, confidence, channels }) {
  const panel = { name: "Heartbeats", height_px: 70, lanes: channels.length + 1, trust: "hr_trusted" };
  return addPanel(panel, (plot, frame, at) => {
    const lanes = [{ name: "heart", times }, ...channels];
    lanes.forEach(({ name }, lane) => {
      const label = name.length > 10 ? `${name.slice(0, 9)}…` : name;
      plot.text(label, MARGIN.left - 4, MARGIN.top + (lane + 0.6) * LANE_PX, "right");
    });
    frame("0 to 1", plot.fit([{ least: -0.03, most: 1.03 }], 1));
    plot.steps(plot.points(confidence), QUALITY_STYLES[1]);
    const [beats, ...seen] = lanes.map((each, lane) => plot.marks(each.times, lane, lane ? SEEN_STYLE : HEART_STYLE));
    return [
      { label: `${beats} beats${stride > 1 ? `, one in ${stride} shown` : ""}`, style: HEART_STYLE },
      ...channels.map(({ name }, i) => ({ label: `${name} saw ${seen[i]}`, style: SEEN_STYLE })),
      { label: "least confidence", style: QUALITY_STYLES[1], ...at(confidence, 2) },
    ];
  });
}

function cuffReadings(cuff, key, plot) {
  const [first, last] = [firstAtOrAfter(cuff.times, plot.start_s), firstAtOrAfter(cuff.times, plot.stop_s)];
  return [...cuff.times.subarray(first, last)]
    .map((time_s, i) => ({ time_s, least: cuff[key][first + i], most: cuff[key][first + i] }))
    .filter(({ least }) => !Number.isNaN(least));
}

// The last reading up to the cursor. It is the values' only source where no line has a sample.
function cuffEntry({ cuff, clock }, key, lines, cursor_s) {
  const i = cursor_s === null ? -1 : firstAtOrAfter(cuff.times, Math.floor(cursor_s) + 1) - 1;
  const entry = { label: "cuff", style: CUFF_STYLE, width_ch: 32 };
  if (i < 0 || Number.isNaN(cuff[key][i])) return entry;
  const isSource = lines.every(({ series }) => Number.isNaN(series.low[indexAt(series, cursor_s)]));
  const when = clock ? clockText(clock, cuff.times[i]).slice(-8) : `${Math.floor(cuff.times[i])} s`;
  const reading = `${cuff[key][i].toFixed(0)} at ${when}${isSource ? ", the source here" : ""}`;
  return { ...entry, reading };
}

function valuePanel({ key, name, unit }, data, bandsToggle) {
  const cuff = key === "hr" ? null : data.cuff;
  const lines = data.channels.filter(({ kind }) => kind === "abp");
  const title = cuff && !lines.length ? `${name} · from the cuff` : name;
  return addPanel({ name, title, trust: TRUST_OF[key] }, (plot, frame, at, cursor_s) => {
    const shown = data.methods
      .filter((method) => method.toggle.checked && method.values[key])
      .map(({ name, style, values, bands }) => {
        const band = bandsToggle?.checked ? bands[key] : null;
        return { name, style, band, series: values[key], points: plot.points(values[key]) };
      });
    const readings = cuff ? cuffReadings(cuff, key, plot) : [];
    // Intervals widen without bound during an artifact, so only the values set the scale.
    frame(unit, plot.fit([...shown.flatMap(({ points }) => points), ...readings], LEAST_SPAN[unit]));
    for (const { band, style } of shown) if (band) plot.band(plot.points(band), style.colour, 0.13);
    for (const { points, style } of shown) plot.steps(points, style);
    for (const { time_s, least } of readings) drawMark(plot.pen, plot.x(time_s), plot.y(least), CUFF_STYLE);
    const entries = shown.map(({ name, style, band, series }) => {
      const { reading, width_ch } = at(series, 1);
      const interval = band && reading ? ` (${at(band, 0).reading})` : "";
      return { label: name, style, reading: reading + interval, width_ch: width_ch + (band ? 12 : 0) };
    });
    return cuff ? [...entries, cuffEntry(data, key, lines, cursor_s)] : entries;
  });
}

function qualityPanel({ qualities, artifacts }) {
  const panel = { name: "Quality", title: "Signal quality", height_px: 80, lanes: artifacts ? 1 : 0, trust: "trusted" };
  return addPanel(panel, (plot, frame, at, cursor_s) => {
    frame("0 to 1", plot.fit([{ least: -0.03, most: 1.03 }], 1));
    const entries = qualities.map(({ name, series }, i) => {
      plot.steps(plot.points(series), QUALITY_STYLES[i]);
      return { label: name, style: QUALITY_STYLES[i], ...at(series, 2) };
    });
    if (!artifacts) return entries;
    plot.labelledRuns(artifacts.series, artifacts.names);
    const reading = cursor_s === null ? "" : (nameAt(artifacts, cursor_s) ?? "none");
    return [...entries, { label: "artifact:", style: { colour: FAINT, width: 8 }, reading, width_ch: 12 }];
  });
}

// Returns a function per panel that draws it for a view.
function buildPanels(data) {
  [...new Set(data.beats.map((group) => group.detector))].sort().forEach((detector, i) => {
    const style = MARK_STYLES[i % MARK_STYLES.length];
    const toggle = addToggle("detector-toggles", detector, style);
    for (const group of data.beats) if (group.detector === detector) Object.assign(group, { style, toggle });
  });
  for (const method of data.methods) {
    method.style.width = 1.6;
    method.toggle = addToggle("method-toggles", method.name, method.style);
    method.toggle.parentNode.title = method.style.text;
  }
  const hasBands = data.methods.some((method) => Object.values(method.bands).some(Boolean));
  const bandsToggle = hasBands ? addToggle("shading", "95 % intervals") : null;
  document.getElementById("detector-toggles").hidden = !data.beats.length;
  for (const id of ["method-toggles", "shading"]) document.getElementById(id).hidden = !data.methods.length;
  const beatsOf = (channel) => data.beats.filter((group) => group.channel === channel.name);
  const lineOf = (channel) => data.lines.find((line) => line.name === channel.name);
  return [
    ...data.channels.map((channel) => waveformPanel(channel, beatsOf(channel), lineOf(channel))),
    ...(data.heartbeats ? [heartbeatPanel(data.heartbeats)] : []),
    ...(data.qualities.length || data.artifacts ? [qualityPanel(data)] : []),
    ...data.variables
      .filter(({ key }) => data.cuff?.[key] || data.methods.some(({ values }) => values[key]))
      .map((variable) => valuePanel(variable, data, bandsToggle)),
  ];
}
