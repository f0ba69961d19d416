import { Map, NavigationControl, setWorkerUrl } from "maplibre-gl";
import workerUrl from "maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url";
import { binPlot } from "trellis-gl";
import { addPlot } from "trellis-gl/maplibre";
import { byId, say } from "../common/dom.js";
import { currentTheme, watchTheme } from "../common/theme.js";
import { errorText } from "../common/wording.js";
import { generateOrders } from "./orders.js";
import { styleFor } from "./style.js";

const HOURS_SHOWN = 3;
const slider = byId<HTMLInputElement>("hour");

const clock = (hours: number) => new Date(hours * 3_600_000).toISOString().slice(11, 16);

/** Names the slider's hours, and gives the filter that keeps them. */
function chooseHours() {
  const range = [slider.valueAsNumber, slider.valueAsNumber + HOURS_SHOWN];
  slider.ariaValueText = byId("hours").textContent = `${range.map(clock).join(" to ")} Eastern`;
  return [{ column: "hour", range }];
}

const data = await generateOrders(5_000_000);
watchTheme((theme) => {
  map.setStyle(styleFor(theme));
  void chart.update({ theme });
});

setWorkerUrl(workerUrl);
const map = new Map({
  container: "map",
  style: styleFor(currentTheme()),
  bounds: [-125, 24.5, -66.5, 49.5],
  fitBoundsOptions: { padding: 16 },
  attributionControl: false,
});
map.addControl(new NavigationControl({ visualizePitch: true }));

const chart = addPlot(
  map,
  {
    formula: "~ lon * lat",
    data,
    panel: binPlot({ statistic: "count" }),
    filter: chooseHours(),
    scales: { z: { type: "log" } },
    zlab: "Orders",
    key: true,
    theme: currentTheme(),
  },
  { beforeId: "borders" },
);
chart.on("error", (error) => say(byId("error"), errorText(error)));
// The map is there well before five million rows are counted, and would seem to have no plot.
void Promise.allSettled([chart.settled()]).then(() => (byId("counting").hidden = true));
slider.addEventListener("input", () => void chart.update({ filter: chooseHours() }));
