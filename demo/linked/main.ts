import { binPlot, crossfilter, plot, type Spec } from "trellis-gl";
import { byId, element, say } from "../common/dom.js";
import { readFlights } from "../common/flights.js";
import { currentTheme, watchTheme } from "../common/theme.js";
import { countText, dayText } from "../common/wording.js";

const BARS: Spec = { drag: "x", ylab: "Flights" };
const MAP: Spec = { drag: "box", xlim: [0, 2800], xlab: "Miles", "scales.z.hold": true };
const VIEWS: Record<string, Spec> = {
  delay: { ...BARS, formula: "~ delay", xlim: [-60, 180], xlab: "Minutes late" },
  hour: { ...BARS, formula: "~ clock(date)", xlab: "Departure" },
  distance: { ...BARS, formula: "~ distance", xlim: [0, 2800], xlab: "Miles" },
  shares: {
    ...MAP,
    formula: "~ distance * delay",
    panel: binPlot({ xStep: 50, yStep: 5, normalize: "panel" }),
    ylim: [-60, 180],
    ylab: "Minutes late",
    zlab: "Flights",
  },
  means: {
    ...MAP,
    formula: "delay ~ distance * clock(date)",
    panel: binPlot({ xStep: 100, yStep: 0.5, minCount: 5 }),
    ylim: [5, 24],
    ylab: "Departure",
    zlab: "Minutes late",
  },
};

const table = await readFlights(["date", "origin", "destination", "distance", "delay"]);
const flights = crossfilter(table ?? []);
const charts = Object.entries(VIEWS).map(([id, view]) =>
  plot(byId(id), { ...view, data: flights, theme: currentTheme() }),
);
for (const chart of charts) chart.on("error", ({ message }) => say(byId("error"), message));
watchTheme((theme) => charts.forEach((chart) => chart.update({ theme })));

async function showSelected(): Promise<void> {
  byId("count").textContent = countText(await flights.count());
  const rows = await flights.rows({ limit: 8, orderBy: { column: "delay", descending: true } });
  const lines = rows.map(({ date, origin, destination, distance, delay }) => {
    const cells = [dayText(Number(date)), `${origin} → ${destination}`, distance, delay];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, String(cell))));
  });
  byId("rows").replaceChildren(...lines);
}
flights.on("change", showSelected);
void showSelected();

const slider = byId<HTMLInputElement>("week");
const play = byId<HTMLInputElement>("play");

/** Shows the week that starts on a day of 2001. Day 0 stands for all dates. */
function showWeek(day: number): void {
  const range = [Date.UTC(2001, 0, day), Date.UTC(2001, 0, day + 7) - 1];
  flights.set("week", day > 0 ? [{ column: "date", range }] : null);
  slider.valueAsNumber = day;
  slider.ariaValueText = day > 0 ? range.map(dayText).join(" to ") : "All dates";
  byId("dates").textContent = slider.ariaValueText;
}
slider.addEventListener("input", () => showWeek(slider.valueAsNumber));

let turn = 0;
play.addEventListener("change", async () => {
  const mine = ++turn;
  while (play.checked && mine === turn) {
    showWeek((slider.valueAsNumber % Number(slider.max)) + 1);
    await Promise.all([flights.settled(), new Promise((resolve) => setTimeout(resolve, 120))]);
  }
});

byId("clear").addEventListener("click", () => {
  play.checked = false;
  showWeek(0);
  flights.clear();
});
