/** Small tables of the kinds that trip a figure up. */
import { csvOf, SHOPS } from "./support.js";

const clockOf = (i) => `${8 + (i % 11)}:${10 + ((i * 7) % 50)}`;
const timeOf = (i) => new Date(Date.UTC(2024, 0, 1, 7 * i)).toISOString();

export const AWKWARD = {
  shops: SHOPS,
  "text only": csvOf("kind,name", 60, (i) => ["abc"[i % 3], `n${i}`]),
  "one column": "v\n1\n5\n2\n",
  "one row": "a,b,c\n1,2,3\n",
  "no rows": "a,b\n",
  constants: csvOf("a,b,blank,yes", 9, () => [7, 0, "", true]),
  negatives: csvOf("loss,change,cost", 40, (i) => [-1 - ((i * 7) % 13), (i % 9) - 4, i * 1.5]),
  receipts: csvOf("Receipt No,day,time,total,paid", 60, (i) => [
    ...[5000 + 3 * i, `2024-02-${10 + (i % 9)}`, clockOf(i)],
    ...[((i * 37) % 41) / 2, i % 3 > 0],
  ]),
  winds: csvOf("when,ws,wd,lon,lat", 80, (i) => [
    ...[timeOf(i), ((i * 7) % 23) / 2, 10 * ((i * 5) % 36)],
    ...[170 + ((i * 3) % 19), i === 5 ? 999 : -40 + ((i * 11) % 17)],
  ]),
  vast: csvOf("a,b", 20, (i) => [`${i % 13}e300`, `${i % 7}e299`]),
  degrees: csvOf("lon,lat,heat", 30, (i) => [60 * (i % 6), 30 * Math.floor(i / 6) - 60, i % 7]),
  grid: csvOf("x,y,h,land", 48, (i) => [i % 8, i >> 3, (i * i) % 17, "uv"[i % 5 ? 0 : 1]]),
};
