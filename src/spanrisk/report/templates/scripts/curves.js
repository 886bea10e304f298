// The curves that spanrisk.report.seismic.chart_data wrote, and the reader's intensity.
const fits = dataOf("curves");
fits.curves = fits.curves.map(([fit, seen, ...key]) => {
  const [shared, median, beta, parts] = fits.fits[fit], [status, run] = fits.statuses[shared];
  return { key, seen, status, run, median, beta, parts };
});
const KEYS = Object.keys(fits.names);
const WEIGHTED = 0, LOADED = 1; // Places in the names of `train`, if the study weights it.
const weighs = fits.names.train.length > 1;
const curvesByKey = new Map(fits.curves.map((curve) => [String(curve.key), curve]));

// `choice` gives a place for some of KEYS; the others take their defaults.
const curveOf = (choice) => curvesByKey.get(String(KEYS.map((key) => choice[key] ?? 0)));
// Running safety is never weighted: it counts with the train.
const defaultCurve = (component, state) => curveOf({ component, state }) ?? curveOf({ component, state, train: LOADED });

// The normal distribution, within 1e-7 (Abramowitz & Stegun 26.2.17).
function normal(z) {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const series = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153]
    .reduce((sum, term) => (sum + term) * t, 0);
  const tail = (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  return z < 0 ? tail : 1 - tail;
}

// As spanrisk.fragility.curve has it: a lognormal, with a logistic collapse where there is one.
// A curve is a weighted sum of parts. Each part is the highest of its own law and the worse states'.
function probability({ parts }, im) {
  if (!parts) return null;
  if (im <= 0) return 0;
  const law = ([median, beta, intercept, slope]) => {
    const collapse = slope === undefined ? 0 : 1 / (1 + Math.exp(-intercept - slope * Math.log(im)));
    return collapse + (1 - collapse) * normal(Math.log(im / median) / beta);
  };
  return parts.reduce((sum, [weight, ...laws]) => sum + weight * Math.max(...laws.map(law)), 0);
}

const chance = (p) => (p < 0.001 ? "< 0.1%" : p > 0.999 ? "> 99.9%" : `${(100 * p).toFixed(1)}%`);
const isBeyond = (curve, im) => curve.status === "extrapolated" || im < curve.run[0] || im > curve.run[1];
const withUnit = (im) => `${plain(im)}${["", "-", "1"].includes(fits.unit) ? "" : `\u00a0${fits.unit}`}`;

// [text, flag, detail, probability] for no state, then for each state: as explore.py has them.
function stateCells(states, im) {
  const own = states.map((state) => probability(state, im));
  const reached = own.map((p, place) => (p === null ? null : Math.max(...own.slice(place))));
  const beyond = states.map((state) => isBeyond(state, im));
  const none = reached[0] === null ? ["–"] : [chance(1 - reached[0]), beyond[0] && "extrapolated"];
  return [none, ...reached.map((p, place) => {
    if (p === null) return ["no curve", "", states[place].status, null];
    const worse = place + 1 < reached.length ? reached[place + 1] : 0;
    const flags = [beyond[place] && "extrapolated", p - own[place] >= 0.0005 && "curves cross"];
    const detail = worse === null ? "" : `${chance(p - worse)} in this state`;
    return [chance(p), flags.filter(Boolean).join(", "), detail, p];
  })];
}

// What `chart` needs to draw curves over their observed shares, from `low` to `high`.
function probabilityChart(curves, names, low, high, im) {
  const STEPS = 240, runs = curves.map((curve) => curve.run).filter((run) => run[1] !== null);
  const grid = Array.from({ length: STEPS + 1 }, (_, step) => low + ((high - low) * step) / STEPS);
  return {
    x: { label: fits.label, low, high },
    y: { label: "Probability of reaching", low: 0, high: 1 },
    shaded: [[low, Math.max(...runs.map((run) => run[0]))], [Math.min(...runs.map((run) => run[1])), high]],
    rules: im === null ? [] : [[im, ""]],
    series: curves.map((curve, index) => ({
      name: names[index] + (curve.status === "ok" ? "" : ` (${curve.status})`),
      line: curve.parts ? grid.map((at) => [at, probability(curve, at)]) : [],
      dots: fits.observed[curve.seen],
      colour: COLOURS[index % COLOURS.length],
      dashes: DASHES[index % DASHES.length],
    })),
  };
}

// One intensity for the whole page. Each box has a slider, and the arrow keys step both alike.
const intensity = { value: null, listeners: [], problem: "Give an intensity above zero, such as 0.4 or 0,4." };
{
  const boxes = all("input.intensity"), sliders = boxes.map((box) => byId(`${box.id}-slide`));
  const step = 10 ** Math.floor(Math.log10(sliders[0].max / 40));
  const update = (source = boxes[0]) => {
    const typed = typedNumber(source.value);
    intensity.value = typed > 0 && typed < Infinity ? typed : null;
    for (const box of boxes) {
      if (box !== source) box.value = source.value;
      box.ariaInvalid = String(intensity.value === null);
    }
    if (intensity.value !== null) for (const slider of sliders) slider.value = typed;
    for (const listener of intensity.listeners) listener();
  };
  boxes.forEach((box, place) => {
    const slider = Object.assign(sliders[place], { min: plain(step), step: plain(step), autocomplete: "off" });
    slider.addEventListener("input", () => choose(box, plain(Number(slider.value))));
    box.addEventListener("keydown", (event) => {
      const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!way) return;
      event.preventDefault();
      choose(box, plain(Math.max(step, (intensity.value ?? 0) + way * step)));
    });
  });
  watch(boxes, update);
}
