/** What every bundler builds. The test calls the library through `window.library`. */
import { kernelDensity, plot } from "trellis-gl";
import "trellis-gl/element";
import { readTable } from "trellis-gl/io";

window.library = { kernelDensity, plot, readTable };
