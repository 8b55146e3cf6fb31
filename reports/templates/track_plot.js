// Drawing on a canvas whose horizontal axis is time.

const MARGIN = { left: 60, right: 12, top: 4, bottom: 18 };
const LANE_PX = 11;
const INK = "#1b1f23", FAINT = "#555d66", GRID = "#e6e9ec", EVENT = "#b2182b", ENVELOPE = "#8a9199";
const APPLIED = "#7b52ab", NEW = "#0072b2";
const CLOCK_STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 10800, 21600, 43200, 86400];
const LONGEST_IN_SECONDS = 3600;

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * 0.999);
}

function ticks(from, to, step) {
  const found = [];
  for (let i = Math.ceil(from / step); i * step <= to && found.length < 100; i++) found.push(i * step);
  return found;
}

function tidy(value) {
  return String(Number(value.toPrecision(10)));
}

function elapsedText(time_s) {
  const minutes = Math.round(time_s / 60);
  return `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
}

function sizedContext(canvas, width, height) {
  const ratio = window.devicePixelRatio || 1;
  canvas.width = Math.round(width * ratio);
  canvas.height = Math.round(height * ratio);
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.font = "11px system-ui, sans-serif";
  pen.lineJoin = "round";
  return pen;
}

function stroke(pen, style) {
  pen.strokeStyle = style.colour;
  pen.lineWidth = style.width ?? 1;
  pen.setLineDash(style.dash ?? []);
  pen.stroke();
  pen.setLineDash([]);
}

// A polygon with `corners` corners, so that detectors differ in more than colour.
function drawMark(pen, x, y, { colour, corners }) {
  pen.beginPath();
  for (let i = 0; i < corners; i++) {
    const angle = (2 * Math.PI * i) / corners;
    pen.lineTo(x + 4.5 * Math.sin(angle), y + 4.5 * Math.cos(angle));
  }
  pen.fillStyle = colour;
  pen.fill();
}

class Plot {
  constructor(canvas, start_s, stop_s, lanes = 0) {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    Object.assign(this, { start_s, stop_s, pen: sizedContext(canvas, width, height) });
    this.pixels = Math.max(1, width - MARGIN.left - MARGIN.right);
    this.top = MARGIN.top + lanes * LANE_PX;
    this.bottom = height - MARGIN.bottom;
  }

  x(time_s) {
    return MARGIN.left + ((time_s - this.start_s) / (this.stop_s - this.start_s)) * this.pixels;
  }

  y(value) {
    const share = (value - this.least) / (this.most - this.least);
    return this.bottom - Math.max(-10, Math.min(10, share)) * (this.bottom - this.top);
  }

  points(series) {
    return visible(series, this.start_s, this.stop_s, this.pixels);
  }

  // Fits the vertical axis to the points, but no closer than `leastSpan`: noise must not look like signal.
  fit(points, leastSpan) {
    let [least, most] = [Infinity, -Infinity];
    for (const point of points) [least, most] = [Math.min(least, point.least), Math.max(most, point.most)];
    if (least > most) return false;
    const half = 0.55 * Math.max(most - least, leastSpan, Math.abs(most) * 1e-4);
    [this.least, this.most] = [(least + most) / 2 - half, (least + most) / 2 + half];
    return true;
  }

  rule(x0, y0, x1, y1, style) {
    this.pen.beginPath();
    this.pen.moveTo(x0, y0);
    this.pen.lineTo(x1, y1);
    stroke(this.pen, style);
  }

  text(text, x, y, align, colour = FAINT) {
    Object.assign(this.pen, { fillStyle: colour, textAlign: align, textBaseline: "middle" });
    this.pen.fillText(text, x, y);
  }

  // Each tick's time and label: at round times of the record's clock, if it has one.
  timeTicks(clock) {
    const span_s = this.stop_s - this.start_s;
    const least_s = (span_s * 95) / this.pixels;
    const inSeconds = clock ? least_s <= 0.5 : span_s <= LONGEST_IN_SECONDS;
    const step_s = inSeconds
      ? roundStep(least_s)
      : (CLOCK_STEPS_S.find((step) => step >= least_s) ?? 86400 * Math.ceil(least_s / 86400));
    const origin_s = clock ? (clock.local_ms % 86400000) / 1000 : 0;
    const label = (time_s) => {
      if (!clock) return inSeconds ? `${tidy(time_s)} s` : step_s % 3600 ? elapsedText(time_s) : `${time_s / 3600} h`;
      const moment = new Date(Math.round(clock.local_ms + 1000 * time_s)).toISOString();
      if (clock.dated && moment.includes("T00:00:00.000")) return moment.slice(0, 10);
      return moment.slice(11, step_s >= 60 ? 16 : step_s >= 1 ? 19 : 22);
    };
    return ticks(origin_s + this.start_s, origin_s + this.stop_s, step_s)
      .map((each) => [each - origin_s, label(each - origin_s)]);
  }

  timeAxis(clock) {
    for (const [time_s, label] of this.timeTicks(clock)) {
      const x = Math.round(this.x(time_s)) + 0.5;
      this.rule(x, MARGIN.top, x, this.bottom + 3, { colour: GRID });
      this.text(label, x, this.bottom + 10, x > MARGIN.left + this.pixels - 25 ? "right" : "center");
    }
    this.pen.strokeStyle = "#b6bdc4";
    this.pen.strokeRect(MARGIN.left + 0.5, MARGIN.top + 0.5, this.pixels, this.bottom - MARGIN.top);
  }

  valueAxis(unit) {
    const step = roundStep(((this.most - this.least) * 18) / (this.bottom - this.top));
    for (const value of ticks(this.least, this.most, step)) {
      const y = Math.round(this.y(value)) + 0.5;
      this.rule(MARGIN.left - 3, y, MARGIN.left + this.pixels, y, { colour: GRID });
      this.text(tidy(value), MARGIN.left - 6, y, "right");
    }
    this.pen.save();
    this.pen.translate(9, (this.top + this.bottom) / 2);
    this.pen.rotate(-Math.PI / 2);
    this.text(unit, 0, 0, "center", INK);
    this.pen.restore();
  }

  // From here on nothing is drawn over the axes.
  clip() {
    this.pen.beginPath();
    this.pen.rect(MARGIN.left, MARGIN.top, this.pixels, this.bottom - MARGIN.top);
    this.pen.clip();
  }

  waveform(points, style) {
    const { pen } = this;
    let previous = null;
    pen.beginPath();
    for (const point of points) {
      if (!point.known) {
        previous = null;
        continue;
      }
      const x = this.x(point.time_s);
      const falling = previous !== null && previous > (point.least + point.most) / 2;
      const [from, to] = falling ? [point.most, point.least] : [point.least, point.most];
      if (previous === null) pen.moveTo(x - 0.5, this.y(from));
      pen.lineTo(x, this.y(from));
      if (to !== from) pen.lineTo(x, this.y(to));
      previous = to;
    }
    stroke(pen, style);
  }

  // Values that hold for their interval. Where a point covers several, its least and its greatest get a line
  // each: filling between them would hide the other methods.
  steps(points, style) {
    const spread = points.some(({ known, least, most }) => known && least < most);
    for (const edge of spread ? ["least", "most"] : ["least"]) {
      this.pen.beginPath();
      points.forEach((point, i) => {
        if (!point.known) return;
        const y = this.y(point[edge]);
        this.pen[points[i - 1]?.known ? "lineTo" : "moveTo"](this.x(point.time_s), y);
        this.pen.lineTo(this.x(point.time_s + point.span_s), y);
      });
      stroke(this.pen, style);
    }
  }

  // Fills from each point's least to its greatest value, in one path so that no line shows between neighbours.
  band(points, colour, opacity) {
    const { pen } = this;
    pen.beginPath();
    for (const { known, time_s, span_s, least, most } of points) {
      const [left, right] = [Math.round(this.x(time_s)), Math.round(this.x(time_s + span_s))];
      if (known) pen.rect(left, this.y(most) - 0.5, Math.max(1, right - left), this.y(least) - this.y(most) + 1);
    }
    Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
    pen.fill();
    pen.globalAlpha = 1;
  }

  shade(shares) {
    for (const { time_s, span_s, mean } of this.points(shares)) {
      if (!(mean > 0)) continue;
      const [left, right] = [Math.round(this.x(time_s)), Math.round(this.x(time_s + span_s))];
      this.pen.fillStyle = `rgb(230 159 0 / ${6 + 16 * mean}%)`;
      this.pen.fillRect(left, MARGIN.top, right - left, this.bottom - MARGIN.top);
    }
  }

  // Returns how many beats are in view. Where marks would overlap they become thin ticks.
  marks(times, lane, style) {
    const [first, last] = [firstAtOrAfter(times, this.start_s), firstAtOrAfter(times, this.stop_s)];
    const y = MARGIN.top + (lane + 0.6) * LANE_PX;
    const crowded = last - first > this.pixels / 8;
    this.pen.fillStyle = style.colour;
    for (let i = first, drawn = -1; i < last; i++) {
      const x = this.x(times[i]);
      if (!crowded) drawMark(this.pen, x, y, style);
      else if (Math.round(x) !== drawn) this.pen.fillRect((drawn = Math.round(x)), y - 3, 1, 6);
    }
    return last - first;
  }

  // A bar along the bottom for each event, so that none is lost however far the view is zoomed out.
  events(episodes, labelled) {
    const height = labelled ? LANE_PX + 2 : 4;
    for (const { name, start_s, stop_s } of episodes) {
      if (stop_s <= this.start_s || start_s >= this.stop_s) continue;
      const left = this.x(Math.max(start_s, this.start_s));
      const width = this.x(Math.min(stop_s, this.stop_s)) - left;
      this.pen.fillStyle = EVENT;
      this.pen.fillRect(left, this.bottom - height, Math.max(2, width - 1), height);
      if (labelled && this.pen.measureText(name).width + 6 < width) {
        this.text(name, left + 3, this.bottom - height / 2, "left", "#fff");
      }
    }
  }

  // A bar for each run of one code, named where the name fits.
  labelledRuns(series, names) {
    const runs = [];
    for (const { known, most, time_s, span_s } of this.points(series)) {
      const run = runs.at(-1);
      if (known && run?.code === most && run.stop_s >= time_s) run.stop_s = time_s + span_s;
      else if (known) runs.push({ code: most, start_s: time_s, stop_s: time_s + span_s });
    }
    for (const { code, start_s, stop_s } of runs) {
      const left = this.x(Math.max(start_s, this.start_s));
      const width = this.x(Math.min(stop_s, this.stop_s)) - left;
      this.pen.fillStyle = FAINT;
      this.pen.fillRect(left, MARGIN.top + 1, Math.max(1, width - 1), LANE_PX + 2);
      if (this.pen.measureText(names[code]).width + 6 < width) {
        this.text(names[code], left + 3, MARGIN.top + 8, "left", "#fff");
      }
    }
  }

  hatch({ start_s, stop_s, isApplied }) {
    const colour = isApplied ? APPLIED : NEW;
    const [left, right] = [this.x(Math.max(start_s, this.start_s)), this.x(Math.min(stop_s, this.stop_s))];
    if (!(right > left)) return;
    const { pen } = this, height = this.bottom - MARGIN.top;
    pen.save();
    pen.beginPath();
    pen.rect(left, MARGIN.top, Math.max(2, right - left), height);
    stroke(pen, { colour });
    pen.clip();
    for (let x = left - height; x < right; x += 12) this.rule(x, this.bottom, x + height, MARGIN.top, { colour });
    pen.restore();
  }

  cursor(time_s) {
    this.rule(this.x(time_s), MARGIN.top, this.x(time_s), this.bottom, { colour: FAINT, dash: [2, 3] });
  }
}
