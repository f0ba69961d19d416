/** A server component, so its spec is plain data. */
import { Plot } from "trellis-gl/react";
import { FromFile, Tag } from "./client";

export default function Page() {
  const x = Array.from({ length: 500 }, (_, i) => Math.sin(i));
  const y = x.map((value, i) => value + Math.cos(i / 3));
  return (
    <main style={{ width: 400 }}>
      <Plot id="from-server" spec={{ x, y, panel: { type: "kernelDensity", n: 64 } }} />
      <FromFile />
      <Tag />
    </main>
  );
}
