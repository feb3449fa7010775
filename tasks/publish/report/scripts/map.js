// The map shows the chosen area alone.
const wholeMap = byId("map")?.getAttribute("viewBox");

function frameMap() {
  if (!wholeMap) return;
  const state = byId(`state-${area}`);
  byId("map").parentElement.hidden = area !== WHOLE && !state;
  for (const group of byId("map").querySelectorAll("g")) group.toggleAttribute("hidden", area !== WHOLE && group !== state);
  const box = state?.getBBox();
  const margin = box && Math.max(box.width, box.height) / 50;
  const framed = box && [box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin];
  byId("map").setAttribute("viewBox", framed?.join(" ") ?? wholeMap);
}

// Pointing at the map names a municipality, and a click opens it.
function pointAt(event) {
  const tip = byId("map-tip");
  const index = placeIndex.get(event.target.dataset.code);
  tip.hidden = index === undefined;
  byId("map-outline").setAttribute("d", tip.hidden ? "" : event.target.getAttribute("d"));
  if (tip.hidden) return;
  tip.textContent = `${places.label[index]}: ${signedPercent(places.rate[index])} ${say("a_year")}`;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 24))}px`;
  tip.style.top = `${event.clientY + 16}px`;
}

byId("map")?.addEventListener("pointermove", pointAt);
byId("map")?.addEventListener("pointerleave", pointAt);
byId("map")?.addEventListener("click", ({ target }) => {
  if (placeIndex.has(target.dataset.code)) goToPlace(target.dataset.code);
});
