// The search box: a state, or a municipality by its code or its name, with or without its state.
const MATCHES_SHOWN = 8;
const query = byId("query");
const matchList = byId("matches");
let matches = [];
let active = 0;
let searchable;

const folded = (text) =>
  text.normalize("NFD").replace(/[\p{M}'’]/gu, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim();

function searchableOf(label, index) {
  const code = places.municipality_code[index];
  const { uf, name: state } = data.states[stateOf(code)];
  const name = folded(label).slice(0, -3);
  return {
    label,
    code: String(code),
    name,
    inFull: [name, folded(label), `${name} ${folded(state)}`],
    stateWords: folded(`${state} ${uf}`).split(" "),
    size: places.later_count[index] ?? 0,
    open: () => goToPlace(code),
  };
}

// The very name comes first, then names that start so, then the rest; among equals, the larger.
function searchPlaces(wanted) {
  searchable ??= places.label.map(searchableOf);
  const words = wanted.split(" ");
  const has = (place, word) =>
    place.name.includes(word) || place.code.startsWith(word) || place.stateWords.some((one) => one.startsWith(word));
  const rank = ({ name, inFull }) =>
    inFull.includes(wanted) ? 0 : inFull.some((one) => one.startsWith(wanted)) ? 1 : name.includes(words[0]) ? 2 : 3;
  return searchable
    .filter((place) => words.every((word) => has(place, word)))
    .sort((a, b) => rank(a) - rank(b) || b.size - a.size);
}

// A state that is named in full, or as “CE”, leads. One that may be meant comes last.
function search(text) {
  const wanted = folded(text);
  if (!wanted) return [];
  const states = Object.entries(data.states).map(([code, { uf, name }]) => ({
    label: name,
    code: say("state"),
    isNamed: folded(name) === wanted || text.trim() === uf,
    open: () => goToState(Number(code)),
  }));
  const named = states.filter(({ isNamed }) => isNamed);
  const others = states.filter(({ label, isNamed }) => !isNamed && wanted.length > 2 && folded(label).startsWith(wanted));
  return [...named, ...searchPlaces(wanted).slice(0, MATCHES_SHOWN - named.length - others.length), ...others];
}

function listMatches(found) {
  matches = found;
  matchList.replaceChildren();
  matchList.hidden = found.length === 0;
  query.setAttribute("aria-expanded", found.length > 0);
  query.setAttribute("aria-activedescendant", found.length ? `match-${active}` : "");
  found.forEach((match, position) => {
    const attributes = { id: `match-${position}`, role: "option", "aria-selected": position === active };
    const option = append(matchList, "li", match.label, attributes);
    append(option, "small", match.code);
    option.addEventListener("click", () => choose(match));
  });
}

function choose(match) {
  query.value = "";
  listMatches([]);
  match.open();
}

query.addEventListener("input", () => {
  active = 0;
  listMatches(search(query.value));
  byId("no-match").hidden = matches.length > 0 || query.value.trim() === "";
});

query.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (matches.length === 0) return;
  if (event.key === "Enter") choose(matches[active]);
  if (event.key === "Escape" || event.key === "Tab") listMatches([]);
  if (step) {
    event.preventDefault();
    active = (active + step + matches.length) % matches.length;
    listMatches(matches);
  }
});
