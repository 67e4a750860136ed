// Draws each figure that the page carries as JSON.

const axis = { automargin: true, exponentformat: "none", gridcolor: "#e4e8ed", zerolinecolor: "#6b7685" };
const holders = document.querySelectorAll(".plot");

for (const holder of holders) {
  const { data, layout } = JSON.parse(holder.previousElementSibling.textContent);
  // On a phone each entry of a legend takes a line, which must not come out of the plot's own height.
  const entries = layout.showlegend === false ? 0 : data.filter((trace) => trace.name && trace.showlegend !== false).length;
  if (holder.clientWidth < 500 && entries > 2) holder.style.height = `${340 + 21 * entries}px`;
  if (holder.clientWidth < 500 && layout.yaxis.type === "category") {
    // Long labels would leave the plot no width.
    const tickvals = [...new Set(data.flatMap((trace) => trace.y))];
    const ticktext = layout.meta?.short ?? tickvals.map((label) => String(label).replace(/(.{9,}?) (?=\S{3})/g, "$1<br>"));
    Object.assign(layout.yaxis, { tickmode: "array", tickvals, ticktext });
    if (!layout.meta?.short) holder.style.height = `${Math.max(300, 130 + 45 * tickvals.length)}px`;
  }
  const styled = {
    font: { family: getComputedStyle(document.body).fontFamily, size: holder.clientWidth < 500 ? 11 : 13, color: "#1b2430" },
    margin: { l: 10, r: 10, t: 10, b: 10 },
    legend: { orientation: "h", y: 1.02, yanchor: "bottom", maxheight: 0.5 },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger scrolls the page
    ...layout,
    xaxis: { ...axis, ...layout.xaxis },
    yaxis: { ...axis, ...layout.yaxis },
  };
  Plotly.newPlot(holder, data, styled, { responsive: true, displayModeBar: false });
  const figure = holder.closest(".figure");
  for (const button of figure.querySelectorAll("[data-save]")) {
    const filename = figure.querySelector("h2").textContent.replace(/\W+/g, "-").toLowerCase();
    button.addEventListener("click", () =>
      Plotly.downloadImage(holder, { format: button.dataset.save, filename, width: 900, height: 500, scale: button.dataset.save === "png" ? 3 : 1 }),
    );
  }
}

// A plot is drawn in pixels, so it has to be drawn again at the paper's width.
addEventListener("beforeprint", () => holders.forEach((holder) => Plotly.relayout(holder, { width: 670, height: holder.clientHeight })));
addEventListener("afterprint", () => holders.forEach((holder) => Plotly.relayout(holder, { width: null, height: null, autosize: true })));
