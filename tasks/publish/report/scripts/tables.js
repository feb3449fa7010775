// What an area and a municipality both show: tables, a pyramid, and the gap to the baseline.
const MOST_YEARS_PRINTED = 12;

// A row is a heading and its cells. A cell is a whole number, or a text that is ready.
function fillTable(id, rows) {
  const body = byId(id).querySelector("tbody");
  body.replaceChildren();
  byId(id).hidden = rows.length === 0;
  for (const [name, ...cells] of rows) {
    const row = append(body, "tr", "");
    append(row, "th", name, { scope: "row" });
    for (const cell of cells) append(row, "td", typeof cell === "string" ? cell : whole(cell));
  }
  return [...body.rows];
}

// A long series scrolls, and opens at the headline year. In print it keeps to its round years.
function fillYears(id, rows) {
  const box = byId(id).querySelector(".scroll");
  const step = [1, 5, 10, 20].find((years) => data.years.length / years <= MOST_YEARS_PRINTED) ?? 50;
  byId(id).classList.add("yearly");
  box.tabIndex = 0;
  fillTable(id, rows).forEach((row, i) => {
    const [year] = rows[i];
    const isPrinted = year % step === 0 || year === data.year || i === 0 || i === rows.length - 1;
    row.classList.toggle("marked", year === data.year);
    row.classList.toggle("on-screen", !isPrinted);
  });
  box.scrollTop = (box.querySelector(".marked")?.offsetTop ?? 0) - box.clientHeight / 2;
}

// Offers `years`, and returns the reader's choice among them.
function offerYears(select, years) {
  if (select.length !== years.length) {
    select.replaceChildren(...years.map((year) => new Option(year, year, false, year === data.year)));
  }
  return Number(select.value);
}

// Undoes `_packed_ages` in series.py.
function unpackedPyramid(groups, text = "") {
  const [female, excess] = text.split(" ").map((side) => unpacked(side, 1));
  return female[0] == null ? null : { age: groups, female, male: female.map((women, i) => women + excess[i]) };
}

// The outline is the headline year, or for that year itself, the one that is farthest from it.
function showPyramid(prefix, years, year, pyramidIn) {
  const distance = (other) => Math.abs(other - year);
  const farthest = years.reduce((a, b) => (distance(b) >= distance(a) ? b : a));
  const other = year !== data.year && years.includes(data.year) ? data.year : farthest;
  const [bars, outline] = [pyramidIn(year), other === year ? null : pyramidIn(other)];
  byId(`${prefix}bars-year`).textContent = year;
  byId(`${prefix}outline-year`).textContent = outline ? other : "";
  drawPyramid(byId(`${prefix}pyramid`), bars, outline);
  const { age, male, female } = bars;
  fillTable(`${prefix}counts`, age.map((_, i) => [ageGroup(age, i), male[i], female[i], male[i] + female[i]]));
  byId(`${prefix}counts`).querySelector("caption").textContent = say("ages_in", { year });
}

const baselineCells = ({ baseline, population }, i) => [baseline[i], signed(population[i] - baseline[i])];

function gapToBaseline(name, series) {
  const [year, people, baseline] = [series.year, series.population, series.baseline].map((values) => values.at(-1));
  const values = { name, year, people, baseline, gap: people - baseline, part: baseline ? people / baseline - 1 : 0 };
  return say(people === baseline ? "no_gap" : "gap", values);
}
