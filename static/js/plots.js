// Draws each figure that the page carries as JSON.
const axis = { automargin: true, gridcolor: "#e4e8ed", zerolinecolor: "#6b7685" };

for (const holder of document.querySelectorAll(".plot")) {
  const { data, layout } = JSON.parse(holder.previousElementSibling.textContent);
  const styled = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#1b2430" },
    margin: { l: 10, r: 10, t: 10, b: 10 },
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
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
