// The address holds what is on show: `#AM`, `#1303403`, or both as `#AM/1303403`.
const ADDRESS = /^#(?:([a-z]{2}|\d{2})(?:\/(\d*))?|(\d+))$/i;
const stateCodes = new Map(Object.entries(data.states).flatMap(([code, { uf }]) => [[uf, +code], [code, +code]]));
const titleEnd = document.title.slice(document.querySelector("h1").textContent.length);
let shownAddress;

// A run of one state has no other area than the whole.
const asArea = (state) => (byId("area").length > 1 ? state : WHOLE);

function reveal(heading, top = heading) {
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
  top.scrollIntoView();
}

function showAddressed() {
  shownAddress = location.hash;
  const [, uf, inState, alone] = location.hash.match(ADDRESS) ?? [];
  const code = inState || alone;
  const [state, index] = [stateCodes.get(uf?.toUpperCase()), placeIndex.get(code)];
  const lacks = code && index === undefined ? say("unknown_code", { code }) : uf && !state ? say("unknown_state", { uf }) : "";
  byId("unknown").hidden = !lacks;
  byId("unknown").textContent = lacks;
  // A card of another state takes the page with it.
  showArea(state ? asArea(index === undefined ? state : stateOf(code)) : WHOLE);
  showPlace(index);
  const names = index === undefined ? [areaName(area)] : [places.label[index], ...(area ? [areaName(area)] : [])];
  document.title = say("title", { area: names.join(" · "), year: data.year }) + titleEnd;
}

function revealAddressed() {
  if (shownPlace !== undefined) reveal(byId("place-heading"), byId("search"));
  else if (!byId("unknown").hidden) reveal(byId("search"));
}

function goTo(state, code) {
  // An empty address would scroll the page to its top.
  const { scrollY } = window;
  location.hash = [data.states[state]?.uf, code].filter(Boolean).join("/");
  showAddressed();
  scrollTo(0, scrollY);
}

function goToPlace(code) {
  goTo(area && stateOf(code), code);
  revealAddressed();
}

function goToState(state) {
  goTo(asArea(state));
  reveal(document.querySelector("h1"), document.body);
}

addEventListener("hashchange", () => {
  if (location.hash === shownAddress) return;
  showAddressed();
  revealAddressed();
});

// A link keeps the chosen state, and one to a section keeps the whole address.
addEventListener("click", (event) => {
  const target = event.target.closest("a[href^='#']")?.hash.slice(1);
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (byId(target)) reveal(byId(target));
  else if (stateCodes.has(target)) goToState(stateCodes.get(target));
  else goToPlace(target);
});

byId("area").addEventListener("change", ({ target }) => {
  const [state, code] = [Number(target.value), places.municipality_code[shownPlace]];
  goTo(state, state === WHOLE || stateOf(code) === state ? code : null);
});

byId("close").addEventListener("click", () => {
  goTo(area);
  byId("query").focus();
});

showAddressed();
revealAddressed();
