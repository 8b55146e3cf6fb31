// Unpacks what workflow_lib/outputs/report/track_series.py packed, and looks values up in it.

async function unpack({ packed, step }, Values) {
  const text = atob(packed);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const inflater = new DecompressionStream("deflate");
  const writer = inflater.writable.getWriter();
  writer.write(deflated);
  writer.close();
  const bytes = new Uint8Array(await new Response(inflater.readable).arrayBuffer());
  const count = bytes.length / 4;
  const values = new Values(count);
  for (let i = 0, level = 0; i < count; i++) {
    const code = bytes[i] | (bytes[count + i] << 8) | (bytes[2 * count + i] << 16) | (bytes[3 * count + i] << 24);
    level += code & 1 ? code >>> 1 : -(code >>> 1);
    values[i] = code ? level * step : NaN;
  }
  return values;
}

async function unpackAll(node) {
  for (const [key, child] of Object.entries(node)) {
    if (child === null || typeof child !== "object") continue;
    if ("packed" in child) node[key] = await unpack(child, key === "times" ? Float64Array : Float32Array);
    else await unpackAll(child);
  }
  if ("low" in node) node.high ??= node.low;
  return node;
}

// The points of a series in view, at most one per pixel: each with its time and its least and greatest value.
function visible(series, start_s, stop_s, pixels) {
  const { low, high, interval_s, start_s: origin_s } = series;
  const first = Math.max(0, Math.floor((start_s - origin_s) / interval_s));
  const last = Math.min(low.length, Math.ceil((stop_s - origin_s) / interval_s) + 1);
  const stride = Math.max(1, Math.ceil((stop_s - start_s) / interval_s / pixels));
  const points = [];
  // Groups start at multiples of the stride, so that panning does not make the trace shimmer.
  for (let i = first - (first % stride); i < last; i += stride) {
    let least = Infinity, most = -Infinity, sum = 0;
    const end = Math.min(i + stride, low.length);
    for (let j = i; j < end; j++) {
      if (low[j] < least) least = low[j];
      if (high[j] > most) most = high[j];
      sum += low[j];
    }
    const span_s = (end - i) * interval_s;
    points.push({ time_s: origin_s + i * interval_s, span_s, least, most, mean: sum / (end - i), known: least <= most });
  }
  return points;
}

function indexAt(series, time_s) {
  return Math.min(series.low.length - 1, Math.floor((time_s - series.start_s) / series.interval_s));
}

function covers({ start_s, interval_s, low }, time_s) {
  return start_s <= time_s && time_s < start_s + low.length * interval_s;
}

// The record's own clock, whatever the time zone of the browser.
function clockText({ local_ms, dated }, time_s) {
  return new Date(local_ms + 1000 * time_s).toISOString().slice(dated ? 0 : 11, 19).replace("T", " ");
}

function textAt(series, time_s, digits) {
  const i = indexAt(series, time_s);
  if (Number.isNaN(series.low[i])) return "–";
  const [least, most] = [series.low[i].toFixed(digits), series.high[i].toFixed(digits)];
  return least === most ? least : `${least} to ${most}`;
}

function nameAt({ series, names }, time_s) {
  return names[series.low[indexAt(series, time_s)]];
}

function stateAt({ states }, time_s) {
  return (states && nameAt(states, time_s)) ?? "sound";
}

function firstAtOrAfter(sorted, value) {
  let [left, right] = [0, sorted.length];
  while (left < right) {
    const middle = (left + right) >> 1;
    if (sorted[middle] < value) left = middle + 1;
    else right = middle;
  }
  return left;
}
