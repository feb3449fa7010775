// One municipality's card.
const places = data.places;
const placeIndex = new Map(places.municipality_code.map((code, index) => [String(code), index]));
// An estimate that is further than this from its own census calls for a word.
const SURPRISING = 0.001;
let shownPlace;

// One row's figures, by `year`, out of what `_packed_columns` in series.py made.
function seriesOf({ years, columns }, index) {
  const figures = Object.entries(columns).map(([name, texts]) => [name, unpacked(texts[index])]);
  return { year: years, ...Object.fromEntries(figures) };
}

// IBGE's figures, by year.
function officialOf(index) {
  const { year: years, population } = seriesOf(data.official, index);
  return new Map(years.map((year, i) => [year, population[i]]).filter(([, figure]) => figure != null));
}

const urbanAndRural = (people, urban) => [urban, urban == null ? null : people - urban];

// A figure that is not known is hidden, with its label.
function fillFigure(node, value, format) {
  node.parentElement.hidden = value == null;
  node.textContent = format(value);
}

function showFigures(index, series, official) {
  const at = series.year.indexOf(data.year);
  const [people, urban] = [series.population[at], series.urban[at]];
  const [bracket, isOfficial] = [places.coefficient[index], places.is_official[index]];
  fillFigure(byId("place-official"), official.get(data.year), whole);
  fillFigure(byId("place-official-bracket"), isOfficial ? bracket : null, tenths);
  fillFigure(byId("place-people"), people, whole);
  fillFigure(byId("place-band"), series.total_lower[at], (low) => `${whole(low)}–${whole(series.total_upper[at])}`);
  fillFigure(byId("place-urban"), urban == null || !people ? null : urban / people, percent);
  fillFigure(byId("place-bracket"), isOfficial ? null : bracket, tenths);
  fillFigure(byId("place-rise").lastElementChild, places.people_to_rise[index], whole);
  fillFigure(byId("place-fall").lastElementChild, places.people_to_fall[index], whole);
}

function showSeries(index, series, official) {
  const hasBand = byId("place").querySelector(".key .band") !== null;
  const yearly = (cells) => series.year.map((year, i) => [year, ...cells(i, year)]);
  const people = series.population;
  const rows = yearly((i, year) => [
    ...(data.official.years.length ? [official.get(year)] : []),
    people[i],
    ...(hasBand ? [series.total_lower[i], series.total_upper[i]] : []),
    ...urbanAndRural(people[i], series.urban[i]),
  ]);
  fillYears("place-series", rows);
  byId("place-extrapolated").textContent = aboutExtrapolation(series);
  if (series.baseline) {
    fillYears("place-baseline", yearly((i) => [people[i], ...baselineCells(series, i)]));
    byId("place-gap").textContent = gapToBaseline(places.label[index], series);
  }
  drawSeries(byId("place-chart"), series, [places.earlier_count[index], places.later_count[index]], [...official]);
}

function showComponents({ year: years, births, deaths, net_migration: migration }) {
  if (!births) return;
  const rows = years.flatMap((year, i) =>
    births[i] === null ? [] : [[year, births[i], deaths[i], signed(migration[i]), signed(births[i] - deaths[i] + migration[i])]],
  );
  fillYears("place-components", rows);
}

function againstCensus(index) {
  const [count, estimate] = [places.later_count[index], places.at_census[index]];
  const part = estimate / count - 1;
  if (!count || Math.abs(part) < SURPRISING) return "";
  return say(part > 0 ? "above_census" : "below_census", { year: data.censuses[1], count, estimate, part: Math.abs(part) });
}

function pyramidOf(index, year) {
  const { years, groups, ages } = data.parts;
  return unpackedPyramid(groups, ages[years.indexOf(year)][index]);
}

function districtsOf(index, year) {
  const { municipality_code: parents, name } = data.parts.districts;
  const at = data.parts.years.indexOf(year);
  return parents.flatMap((parent, i) => {
    if (parent !== places.municipality_code[index]) return [];
    const { population, urban } = seriesOf(data.parts, i);
    return population[at] === null ? [] : [[name[i], population[at], ...urbanAndRural(population[at], urban[at])]];
  });
}

// Why the card has gaps where a reader expects districts, or urban and rural figures.
function aboutGaps(index, year, districts) {
  const values = { year, census: data.censuses[1] };
  if (seriesOf(data.series, index).urban.every((urban) => urban === null)) return say("no_split", values);
  if (districts.some(([, , urban]) => urban === null)) return say("no_district_split");
  return districts.length === 0 && districtsOf(index, data.year).length ? say("no_districts", values) : "";
}

// The pyramid and the districts, in the year that the reader chose.
function showParts() {
  const [index, { years }] = [shownPlace, data.parts];
  const year = offerYears(byId("place-year"), years);
  const hasAges = pyramidOf(index, year) !== null;
  byId("place-ages").hidden = !hasAges;
  if (hasAges) showPyramid("place-", years, year, (one) => pyramidOf(index, one));
  const districts = districtsOf(index, year);
  fillTable("place-districts", districts);
  byId("place-districts").querySelector("caption").textContent = say("districts_in", { year });
  byId("place-split").textContent = aboutGaps(index, year, districts);
}

// A field that is the same for every place is given once.
function showLead(index) {
  const { sentences, kinds, kind, fields } = data.lead;
  const sentence = (key) => filled(sentences[key], (name) => fields[name].split(",", index + 1).at(-1));
  byId("place-lead").replaceChildren();
  for (const keys of kinds[kind[index]]) append(byId("place-lead"), "p", keys.map(sentence).join(" "));
}

function showPlace(index) {
  shownPlace = index;
  byId("place").hidden = index === undefined;
  if (index === undefined) return;
  const code = places.municipality_code[index];
  const [series, official] = [seriesOf(data.series, index), officialOf(index)];
  byId("place-name").textContent = byId("place").dataset.subject = places.label[index];
  byId("place-code").textContent = byId("place-argument").textContent = code;
  for (const note of document.querySelectorAll("#place-notes .own")) note.remove();
  for (const note of data.notes[code] ?? []) append(byId("place-notes"), "li", note, { class: "own" });
  byId("place-census").textContent = againstCensus(index);
  showLead(index);
  showFigures(index, series, official);
  showSeries(index, series, official);
  showComponents(series);
  showParts();
}

byId("series-thinned").hidden = data.series.years.length === data.years.length;
byId("parts-thinned").hidden = data.parts.years.length === data.years.length;
byId("print-thinned").hidden = data.years.length <= MOST_YEARS_PRINTED;
byId("place-years").hidden = data.years.length === 1 || data.parts.groups.length + data.parts.districts.name.length === 0;
byId("place-year").addEventListener("change", showParts);
byId("print").addEventListener("click", () => print());
