// The search box: by name, with or without accents and the state, or by code.
const MATCHES_SHOWN = 8;
const query = byId("query");
const matchList = byId("matches");
let matches = [];
let active = 0;
let searchable;

const folded = (text) =>
  text.normalize("NFD").replace(/[\p{M}'’]/gu, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim();

// The very name comes first, then names that start so, then the rest; among equals, the larger.
function search(text) {
  const wanted = folded(text);
  if (!wanted) return [];
  searchable ??= places.label.map(folded);
  const words = wanted.split(" ");
  const rank = (i) => (searchable[i].slice(0, -3) === wanted ? 0 : searchable[i].startsWith(wanted) ? 1 : 2);
  const size = (i) => places.later_count[i] ?? 0;
  return [...searchable.keys()]
    .filter((i) => words.every((word) => searchable[i].includes(word) || String(places.municipality_code[i]).startsWith(word)))
    .sort((i, j) => rank(i) - rank(j) || size(j) - size(i))
    .slice(0, MATCHES_SHOWN);
}

function listMatches(found) {
  matches = found;
  matchList.replaceChildren();
  matchList.hidden = found.length === 0;
  query.setAttribute("aria-expanded", found.length > 0);
  query.setAttribute("aria-activedescendant", found.length ? `match-${active}` : "");
  found.forEach((index, position) => {
    const attributes = { id: `match-${position}`, role: "option", "aria-selected": position === active };
    const option = append(matchList, "li", places.label[index], attributes);
    append(option, "small", places.municipality_code[index]);
    option.addEventListener("click", () => choose(index));
  });
}

function choose(index) {
  query.value = "";
  listMatches([]);
  showPlace(index);
  openPlace(places.municipality_code[index]);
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
  if (step) {
    event.preventDefault();
    active = (active + step + matches.length) % matches.length;
    listMatches(matches);
  }
});
