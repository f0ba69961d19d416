import { binPlot, plot } from "trellis-gl";
import { byId, say } from "../common/dom.js";
import { currentTheme, watchTheme } from "../common/theme.js";
import { errorText } from "../common/wording.js";
import { requestsBetween } from "./service.js";

const KEPT_MS = 180_000;
const SHOWN_MS = 120_000;
const TICK_MS = 100;

/** The window ends a second ago, so that every bin in it is complete. */
const windowAt = (now: number) => [now - 1000 - SHOWN_MS, now - 1000];

let latest = Date.now();
let added = 0;
let isPaused = false;

const chart = plot(byId("plot"), {
  formula: "~ time * latency",
  data: requestsBetween(latest - KEPT_MS, latest),
  keep: { column: "time", last: KEPT_MS },
  panel: binPlot({ statistic: "count", xStep: "1s", yBreaks: 90 }),
  xlim: windowAt(latest),
  ylim: [1, 2000],
  scales: { x: { type: "time" }, y: { type: "log" }, z: { type: "sqrt", hold: true } },
  timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  xlab: "",
  ylab: "Latency (ms)",
  zlab: "Requests",
  theme: currentTheme(),
});
chart.on("error", (error) => say(byId("error"), errorText(error)));
watchTheme((theme) => void chart.update({ theme }));

function show(id: string, rows: number): void {
  byId(id).textContent = rows.toLocaleString("en-US");
}

function tick(): void {
  const now = Date.now();
  if (isPaused || document.hidden || now <= latest) return;
  // After a long pause, only the requests that would be kept are worth making up.
  const rows = requestsBetween(Math.max(latest, now - KEPT_MS), now);
  void chart.append(rows);
  void chart.update({ xlim: windowAt(now) });
  latest = now;
  show("added", (added += rows.time.length));
  void chart.read().then(({ panels }) => show("kept", panels[0].rows));
}

byId("pause").addEventListener("click", () => {
  isPaused = !isPaused;
  byId("pause").textContent = isPaused ? "Resume" : "Pause";
});
setInterval(tick, TICK_MS);
