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
}
