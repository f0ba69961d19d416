import { readTable } from "trellis-gl/io";

const ZIP_CODES = new URL("../../node_modules/vega-datasets/data/zipcodes.csv", import.meta.url);

/** About normal, with a standard deviation of 1. */
const noise = () => 2 * (Math.random() + Math.random() + Math.random() - 1.5);

/** Made-up orders near zip codes. They peak at noon and in the evening, by the local sun. */
export async function generateOrders(count: number) {
  const { longitude, latitude } = (await readTable(ZIP_CODES)) as Record<string, Float64Array>;
  const [lon, lat, hour] = [0, 1, 2].map(() => new Float32Array(count));
  for (let i = 0; i < count; i++) {
    const zip = Math.floor(Math.random() * longitude.length);
    const spread = 0.02 + 0.25 * Math.random() ** 3;
    lon[i] = longitude[zip] + spread * noise();
    lat[i] = latitude[zip] + 0.8 * spread * noise();
    const localHour = Math.random() < 0.4 ? 12 + 2.5 * noise() : 19 + 2 * noise();
    hour[i] = (localHour - (lon[i] + 75) / 15 + 48) % 24;
    if (i % 250_000 === 0) await new Promise((resume) => setTimeout(resume));
  }
  return { lon, lat, hour };
}
