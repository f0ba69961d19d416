import { binPlot, crossfilter, histogram, plot } from "trellis-gl";
import { byId, say } from "../common/dom.js";
import { currentTheme, watchTheme } from "../common/theme.js";
import { generateDocuments } from "./documents.js";

watchTheme((theme) => charts.forEach((chart) => void chart.update({ theme })));

const documents = crossfilter(generateDocuments(2_000_000));
const shared = { data: documents, groups: "topic", key: false, theme: currentTheme() };

const charts = [
  plot(byId("map"), {
    ...shared,
    formula: "~ x * y",
    panel: binPlot({ statistic: "count", pointsBelow: 5000 }),
    scales: { z: { type: "log" } },
    tooltip: ["id", "score"],
  }),
  // The key is a chart of its own. Its clicks select, which leaves the map's drags free to pan.
  plot(byId("key"), {
    ...shared,
    formula: "~ topic",
    panel: histogram({ horizontal: true }),
    scales: { x: { format: "~s" }, y: { reverse: true } },
    ylab: "",
    drag: "y",
  }),
];
for (const chart of charts) chart.on("error", ({ message }) => say(byId("error"), message));

async function showCount(): Promise<void> {
  byId<HTMLButtonElement>("all").disabled = documents.filter.length === 0;
  byId("count").textContent = `${(await documents.count()).toLocaleString("en")} documents`;
}
documents.on("change", showCount);
byId("all").addEventListener("click", () => documents.clear());
await showCount();
