"use client";
import { useEffect, useState } from "react";
import { kernelDensity } from "trellis-gl";
import "trellis-gl/element";
import { readTable, type TableColumns } from "trellis-gl/io";
import { Plot } from "trellis-gl/react";

/** The test reads the chart through `window.fromFile`. */
export function FromFile() {
  const [data, setData] = useState<TableColumns>();
  useEffect(() => void readTable("/meuse.csv").then(setData), []);
  if (!data) return null;
  return (
    <Plot
      id="from-file"
      spec={{ data, formula: "~ x * y", panel: kernelDensity({ n: 64 }), backend: "gpu" }}
      ref={(fromFile) => void Object.assign(window, { fromFile })}
    />
  );
}

export function Tag() {
  const spec = JSON.stringify({ panel: { type: "hexBin" } });
  return <trellis-plot src="/meuse.csv" formula="zinc ~ x * y" spec={spec} />;
}
