// Pointing at the map names a municipality, and a click opens it.
function pointAt(event) {
  const tip = byId("map-tip");
  const index = placeIndex.get(event.target.dataset.code);
  tip.hidden = index === undefined;
  byId("map-outline").setAttribute("d", tip.hidden ? "" : event.target.getAttribute("d"));
  if (tip.hidden) return;
  tip.textContent = `${places.label[index]}: ${signedPercent(places.rate[index])} ${texts.a_year}`;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 24))}px`;
  tip.style.top = `${event.clientY + 16}px`;
}

byId("map")?.addEventListener("pointermove", pointAt);
byId("map")?.addEventListener("pointerleave", pointAt);
byId("map")?.addEventListener("click", (event) => openPlace(event.target.dataset.code));
