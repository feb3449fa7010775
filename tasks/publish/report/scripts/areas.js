// The trend and the pyramid of the country, or of the state that the reader chooses.
function showArea() {
  const [option] = byId("area").selectedOptions;
  const area = data.areas[option.value];
  for (const name of document.querySelectorAll(".area-name")) name.textContent = option.text;
  byId("ages").hidden = area.pyramids.length === 0;
  drawSeries(byId("area-chart"), area, area.counts);
  if (byId("ages").hidden) return;
  byId("bars-year").textContent = area.pyramids[0].year;
  byId("outline-year").textContent = area.pyramids[1]?.year ?? "";
  drawPyramid(byId("pyramid"), area.pyramids);
}

byId("area").addEventListener("change", showArea);
showArea();
