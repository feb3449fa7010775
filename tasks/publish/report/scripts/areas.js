// The whole run, or the state that the reader chose: area 0, or the state's code.
const WHOLE = 0;
let area;

const areaName = (code) => byId("area").querySelector(`[value="${code}"]`).text;
const stateOf = (code) => Math.floor(code / 100000);

// Each narrowed part of the page is followed by its version for every state.
const wholes = new Map([...document.querySelectorAll(".narrowed")].map((part) => [part, [...part.childNodes]]));

function narrowParts() {
  for (const [part, whole] of wholes) {
    let version = part.nextElementSibling;
    while (area !== WHOLE && Number(version.dataset.area) !== area) version = version.nextElementSibling;
    part.replaceChildren(...(area === WHOLE ? whole : [version.content.cloneNode(true)]));
  }
}

function showAreaAges() {
  const { pyramids } = data.areas[area];
  byId("ages").hidden = !pyramids;
  if (!pyramids) return;
  const { years, groups, ages } = pyramids;
  const year = offerYears(byId("area-year"), years);
  showPyramid("", years, year, (one) => unpackedPyramid(groups, ages[years.indexOf(one)]));
}

// Thousands of rows, so they are written only when they are asked for.
function showEveryPlace() {
  if (!byId("every-place")?.open) return;
  const { municipality_code: codes, label, first, last, rate } = data.places;
  const shown = [...codes.keys()].filter((i) => area === WHOLE || stateOf(codes[i]) === area);
  const rows = fillTable("places", shown.map((i) => ["", first[i], last[i], signedPercent(rate[i])]));
  shown.forEach((i, at) => append(rows[at].cells[0], "a", label[i], { href: `#${codes[i]}` }));
}

function showArea(code) {
  if (code === area) return;
  area = code;
  const [name, { series, counts }] = [areaName(area), data.areas[area]];
  byId("area").value = area;
  document.body.dataset.subject = name;
  document.querySelector("h1").textContent = say("title", { area: name, year: data.year });
  for (const node of document.querySelectorAll(".area-name")) node.textContent = name;
  for (const link of document.querySelectorAll("#states a")) {
    link.closest("tr").classList.toggle("marked", link.text === name);
  }
  narrowParts();
  drawSeries(byId("area-chart"), series, counts);
  const cells = (i) => [series.population[i], ...(series.baseline ? baselineCells(series, i) : []), series.total_lower[i], series.total_upper[i]];
  fillYears("area-series", series.year.map((year, i) => [year, ...cells(i)]));
  if (series.baseline) byId("area-gap").textContent = gapToBaseline(name, series);
  byId("area-extrapolated").textContent = aboutExtrapolation(series);
  byId("area-chart").parentElement.querySelector(".key .band").hidden = series.total_lower.at(-1) === null;
  showAreaAges();
  showEveryPlace();
  frameMap();
}

byId("area-year").addEventListener("change", showAreaAges);
byId("every-place")?.addEventListener("toggle", showEveryPlace);
