// Charts are drawn at the width that they are shown at, so that their text keeps its size.
const CHART_HEIGHT = 280;
const redraws = new Map();
const widthWatcher = new ResizeObserver((changes) => {
  for (const { target } of changes) redraws.get(target)();
});

function chart(container, draw) {
  const redraw = () => {
    const width = container.clientWidth;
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

// `series` has a value for each published year: `population`, and perhaps `lower` and `upper`.
// `official` has IBGE's figures, each as a year and its people.
function drawSeries(container, series, counts, official = []) {
  const known = (years, values = []) => years.map((year, i) => [year, values[i]]).filter(([, v]) => v != null);
  const [line, lower, upper] = ["population", "lower", "upper"].map((name) => known(data.years, series[name]));
  const dots = known(data.censuses, counts);
  const extent = (axis) => {
    const values = [...line, ...lower, ...upper, ...dots, ...official].map((point) => point[axis]);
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
    if (lower.length) append(svg, "path", "", { d: path([...upper, ...[...lower].reverse()]) + "Z", class: "band" });
    if (dots.length) append(svg, "path", "", { d: path(dots), class: "between" });
    append(svg, "path", "", { d: path(line), class: "line" });
    dot(line[data.years.indexOf(data.year)], "estimate");
    for (const count of dots) dot(count, "dot");
    for (const [year, people] of official) {
      const diamond = append(svg, "path", "", { d: `M${x(year)} ${y(people) - 3.5}l3.5 3.5-3.5 3.5-3.5-3.5Z`, class: "official" });
      append(diamond, "title", `${texts.official}, ${year}: ${whole(people)}`);
    }
  });
}

// The first pyramid as bars and the second, if there is one, as an outline; both in shares.
function drawPyramid(container, pyramids) {
  const [bars, outline] = pyramids.map(({ age, male, female }) => {
    const total = [...male, ...female].reduce((sum, people) => sum + people, 0) || 1;
    return { age, male: male.map((n) => n / total), female: female.map((n) => n / total) };
  });
  const largest = Math.max(...[bars, outline ?? bars].flatMap(({ male, female }) => [...male, ...female]));
  const shares = ticks(0, largest, 5, 0.01);

  chart(container, (svg, width) => {
    const y = scale(0, bars.age.length, CHART_HEIGHT - 26, 10);
    for (const [sex, side] of [["male", -1], ["female", 1]]) {
      const x = scale(0, shares.at(-1), width / 2 + side * 16, width / 2 + side * (width / 2 - 14));
      for (const share of shares) {
        append(svg, "path", "", { d: `M${x(share)} 10V${y(0)}`, class: "grid" });
        append(svg, "text", roundPercent(share), { x: x(share), y: CHART_HEIGHT - 10 });
      }
      bars[sex].forEach((share, i) => {
        const bar = append(svg, "path", "", { d: `M${x(0)} ${y(i)}H${x(share)}V${y(i + 1) + 1}H${x(0)}Z`, class: sex });
        append(bar, "title", `${texts[sex]}, ${ageGroup(bars.age, i)}: ${whole(pyramids[0][sex][i])}`);
      });
      const steps = outline?.[sex].flatMap((share, i) => [[x(share), y(i)], [x(share), y(i + 1)]]);
      if (steps) append(svg, "path", "", { d: pathThrough(steps), class: "outline" });
      append(svg, "text", texts[sex], { x: x(shares.at(-1)) - side * 4, y: 18, class: side < 0 ? "start" : "end" });
    }
    bars.age.forEach((age, i) => {
      const text = i === bars.age.length - 1 ? ageGroup(bars.age, i) : age;
      if (age % 10 === 0) append(svg, "text", text, { x: width / 2, y: y(i + 0.5) });
    });
  });
}

const ageGroup = (ages, i) => (i === ages.length - 1 ? `${ages[i]}+` : `${ages[i]}–${ages[i + 1] - 1}`);
