// One municipality's figures. The address ends in its code, so a link can lead to it.
const places = data.places;
const placeIndex = new Map(places.municipality_code.map((code, index) => [String(code), index]));
let columns;
let officialFigures;

// Undoes `packed` in script_data.py.
function unpacked(text) {
  let step = 0;
  let value = 0;
  return text.split(",").map((item) => (item === "" ? null : (value += step += Number(item))));
}

function seriesOf(index) {
  columns ??= Object.entries(data.series).map(([name, text]) => [name, unpacked(text)]);
  const count = data.years.length;
  return Object.fromEntries(columns.map(([name, all]) => [name, all.slice(index * count, (index + 1) * count)]));
}

// IBGE's figures, by year.
function officialOf(index) {
  const { years, people } = data.official;
  officialFigures ??= unpacked(people);
  const figures = years.map((year, i) => [year, officialFigures[index * years.length + i]]);
  return new Map(figures.filter(([, figure]) => figure != null));
}

const urbanAndRural = (people, urban) => [urban, urban == null ? null : people - urban];

function fillTable(id, rows) {
  const body = byId(id).querySelector("tbody");
  body.replaceChildren();
  byId(id).hidden = rows.length === 0;
  for (const [name, ...figures] of rows) {
    const row = append(body, "tr", "", name === data.year ? { class: "marked" } : {});
    append(row, "th", name, { scope: "row" });
    for (const figure of figures) append(row, "td", whole(figure));
  }
}

// A figure that is not known is hidden, with its label.
function fillFigure(node, value, format) {
  node.parentElement.hidden = value == null;
  node.textContent = format(value);
}

function showFigures(index, series, official) {
  const at = data.years.indexOf(data.year);
  const [people, urban] = [series.population[at], series.urban[at]];
  const [bracket, isOfficial] = [places.coefficient[index], places.is_official[index]];
  fillFigure(byId("place-official"), official.get(data.year), whole);
  fillFigure(byId("place-official-bracket"), isOfficial ? bracket : null, tenths);
  fillFigure(byId("place-people"), people, whole);
  fillFigure(byId("place-band"), series.lower[at], (low) => `${whole(low)}–${whole(series.upper[at])}`);
  fillFigure(byId("place-urban"), urban == null || !people ? null : urban / people, percent);
  fillFigure(byId("place-bracket"), isOfficial ? null : bracket, tenths);
  fillFigure(byId("place-rise").lastElementChild, places.people_to_rise[index], whole);
  fillFigure(byId("place-fall").lastElementChild, places.people_to_fall[index], whole);
}

function showTables(code, series, official) {
  const hasBand = document.querySelector(".key .band") !== null;
  const years = data.years.map((year, i) => [
    year,
    ...(data.official.years.length ? [official.get(year)] : []),
    series.population[i],
    ...(hasBand ? [series.lower[i], series.upper[i]] : []),
    ...urbanAndRural(series.population[i], series.urban[i]),
  ]);
  fillTable("place-series", years);
  // A long series scrolls, and opens at the headline year.
  const box = byId("place-series");
  box.scrollTop = box.querySelector(".marked").offsetTop - box.clientHeight / 2;
  const { municipality_code: parents, name, population, urban } = data.districts;
  const districts = parents.flatMap((parent, i) =>
    parent === code ? [[name[i], population[i], ...urbanAndRural(population[i], urban[i])]] : [],
  );
  fillTable("place-districts", districts);
}

function showAges(code) {
  const { codes, groups, years, people } = data.ages;
  const start = codes.indexOf(code) * 2 * groups.length;
  byId("place-ages").hidden = start < 0;
  if (start < 0) return;
  const pyramids = people.map((text) => {
    const counts = text.split(",", start + 2 * groups.length).slice(start).map(Number);
    return { age: groups, female: counts.slice(0, groups.length), male: counts.slice(groups.length) };
  });
  byId("place-bars-year").textContent = years[0];
  byId("place-outline-year").textContent = years[1] ?? "";
  drawPyramid(byId("place-pyramid"), pyramids);
}

// Fills in a text of `[lead]` as Python would: `{name}`, `{name:,}`, `{name:+,}` or `{name:.1f}`.
// A field that is the same for every place is given once.
function sentence(key, index) {
  const { sentences, fields } = data.lead;
  return sentences[key].replace(/\{(\w+):?([^}]*)\}/g, (_, name, format) => {
    const value = fields[name].split(",", index + 1).at(-1);
    const options = { minimumFractionDigits: format.match(/\d/)?.[0], signDisplay: format[0] === "+" ? "always" : "auto" };
    return format ? formatter(options)(Number(value)) : value;
  });
}

function showLead(index) {
  byId("place-lead").replaceChildren();
  for (const keys of data.lead.kinds[data.lead.kind[index]]) {
    append(byId("place-lead"), "p", keys.map((key) => sentence(key, index)).join(" "));
  }
}

function showPlace(index) {
  const code = places.municipality_code[index];
  const [series, official] = [seriesOf(index), officialOf(index)];
  byId("place").hidden = false;
  byId("place-name").textContent = places.label[index];
  byId("place-code").textContent = byId("place-argument").textContent = code;
  for (const note of document.querySelectorAll("#place-notes .own")) note.remove();
  for (const note of data.notes[code] ?? []) append(byId("place-notes"), "li", note, { class: "own" });
  showLead(index);
  showFigures(index, series, official);
  showTables(code, series, official);
  showAges(code);
  drawSeries(byId("place-chart"), series, [places.earlier_count[index], places.later_count[index]], [...official]);
  byId("search").scrollIntoView();
}

function showAddressed() {
  const index = placeIndex.get(location.hash.slice(1));
  if (index !== undefined) showPlace(index);
}

function openPlace(code) {
  if (!placeIndex.has(String(code))) return;
  // Going to the address that the page is already at announces no change.
  if (location.hash === `#${code}`) showAddressed();
  else location.hash = code;
}

addEventListener("hashchange", showAddressed);
addEventListener("click", (event) => {
  if (event.target.hash === location.hash) showAddressed();
});
showAddressed();
