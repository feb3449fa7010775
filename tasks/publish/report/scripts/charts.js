// Charts are drawn at the width that they are shown at, so that their text keeps its size.
const CHART_HEIGHT = 280;
const PRINTED_WIDTH = 420;
let isPrinting = false;
const redraws = new Map();
const widthWatcher = new ResizeObserver((changes) => {
  for (const { target } of changes) redraws.get(target)();
});

for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    isPrinting = event === "beforeprint";
    for (const redraw of redraws.values()) redraw();
  });
}

function chart(container, draw) {
  const redraw = () => {
    const width = isPrinting ? PRINTED_WIDTH : container.clientWidth;
    if (!width) return;
    const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    svg.setAttribute("viewBox", `0 0 ${width} ${CHART_HEIGHT}`);
    container.replaceChildren(svg);
    draw(svg, width);
  };
  redraws.set(container, redraw);
  widthWatcher.observe(container);
  redraw();
}

const scale = (low, high, from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
const pathThrough = (points) => "M" + points.map((xy) => xy.map((n) => n.toFixed(1))).join("L");

// About `count` round numbers, from at most `low` to at least `high`.
function ticks(low, high, count, smallest) {
  const rough = Math.max((high - low) / count, smallest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

const isExtrapolated = (series) => series.year.at(-1) > data.tested_until && series.total_lower.at(-1) != null;

const aboutExtrapolation = (series) =>
  isExtrapolated(series) ? say("extrapolated", { year: data.tested_until, years: data.tested_until - data.censuses[1] }) : "";

// `series` has a value for each `year`: `population`, and perhaps a band and a `baseline`.
// `official` has IBGE's figures, each as a year and its people.
function drawSeries(container, series, counts, official = []) {
  const known = (years, values = []) => years.map((year, i) => [year, values[i]]).filter(([, v]) => v != null);
  const [line, lower, upper, baseline] = ["population", "total_lower", "total_upper", "baseline"].map((name) => known(series.year, series[name]));
  const dots = known(data.censuses, counts);
  const extent = (axis) => {
    const values = [...line, ...lower, ...upper, ...baseline, ...dots, ...official].map((point) => point[axis]);
    return [Math.min(...values), Math.max(...values)];
  };
  const [first, last] = extent(0);
  const levels = ticks(...extent(1), 5, 1);
  const labels = levels.map(levels.at(-1) >= 1e6 ? compact : whole);

  chart(container, (svg, width) => {
    const left = 8 + 7 * Math.max(...labels.map((label) => label.length));
    const x = scale(first - 0.5, last + 0.5, left, width - 12);
    const y = scale(levels[0], levels.at(-1), CHART_HEIGHT - 26, 10);
    const path = (points) => pathThrough(points.map(([year, people]) => [x(year), y(people)]));
    const dot = ([year, people], kind) => {
      const circle = append(svg, "circle", "", { cx: x(year), cy: y(people), r: 4, class: kind });
      append(circle, "title", `${year}: ${whole(people)}`);
    };
    levels.forEach((level, i) => {
      append(svg, "path", "", { d: `M${left} ${y(level)}H${width}`, class: "grid" });
      append(svg, "text", labels[i], { x: left - 6, y: y(level), class: "end" });
    });
    for (const year of ticks(first, last, width / 70, 1).filter((t) => t >= first && t <= last)) {
      append(svg, "text", year, { x: x(year), y: CHART_HEIGHT - 10 });
    }
    const band = (isIn, kind) => {
      const outline = [...upper.filter(isIn), ...lower.filter(isIn).reverse()];
      if (outline.length) append(svg, "path", "", { d: path(outline) + "Z", class: kind });
    };
    const tested = lower.findLast(([year]) => year <= data.tested_until)?.[0] ?? 0;
    band(([year]) => year <= tested, "band");
    if (isExtrapolated(series)) band(([year]) => year >= tested, "extrapolated");
    if (dots.length) append(svg, "path", "", { d: path(dots), class: "between" });
    append(svg, "path", "", { d: path(line), class: "line" });
    if (baseline.length) append(svg, "path", "", { d: path(baseline), class: "baseline" });
    dot(line[series.year.indexOf(data.year)], "estimate");
    for (const count of dots) dot(count, "dot");
    for (const [year, people] of official) {
      const diamond = append(svg, "path", "", { d: `M${x(year)} ${y(people) - 3.5}l3.5 3.5-3.5 3.5-3.5-3.5Z`, class: "official" });
      append(diamond, "title", `${say("official")}, ${year}: ${whole(people)}`);
    }
  });
}

// People by age and sex as bars, and those of another year, if there is one, as an outline.
function drawPyramid(container, bars, outline) {
  const largest = Math.max(...[bars, outline ?? bars].flatMap(({ male, female }) => [...male, ...female]));
  const counts = ticks(0, largest, 5, 1);
  const label = counts.at(-1) >= 1e4 ? compact : whole;

  chart(container, (svg, width) => {
    const y = scale(0, bars.age.length, CHART_HEIGHT - 26, 10);
    for (const [sex, side] of [["male", -1], ["female", 1]]) {
      const x = scale(0, counts.at(-1), width / 2 + side * 16, width / 2 + side * (width / 2 - 24));
      const labelled = Math.ceil((8 * label(counts.at(-1)).length) / Math.abs(x(counts[1]) - x(0)));
      counts.forEach((count, i) => {
        append(svg, "path", "", { d: `M${x(count)} 10V${y(0)}`, class: "grid" });
        if (i % labelled === 0) append(svg, "text", label(count), { x: x(count), y: CHART_HEIGHT - 10 });
      });
      bars[sex].forEach((people, i) => {
        const bar = append(svg, "path", "", { d: `M${x(0)} ${y(i)}H${x(people)}V${y(i + 1) + 1}H${x(0)}Z`, class: sex });
        append(bar, "title", `${say(sex)}, ${ageGroup(bars.age, i)}: ${whole(people)}`);
      });
      const steps = outline?.[sex].flatMap((people, i) => [[x(people), y(i)], [x(people), y(i + 1)]]);
      if (steps) append(svg, "path", "", { d: pathThrough(steps), class: "outline" });
      append(svg, "text", say(sex), { x: x(counts.at(-1)) - side * 4, y: 18, class: side < 0 ? "start" : "end" });
    }
    bars.age.forEach((age, i) => {
      const isOpen = i === bars.age.length - 1;
      if (isOpen || age % 10 === 0) append(svg, "text", isOpen ? ageGroup(bars.age, i) : age, { x: width / 2, y: y(i + 0.5) });
    });
  });
}

const ageGroup = (ages, i) => (i === ages.length - 1 ? `${ages[i]}+` : `${ages[i]}–${ages[i + 1] - 1}`);
