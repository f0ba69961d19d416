/** Copies the shared canvas to a picture's stage. */
import type { Device } from "../../gl/device.js";
import { checkErrors } from "../../gl/failure.js";
import { readBack } from "../../gl/read.js";
import { unionOf } from "../../scale/axis.js";
import type { Box } from "../../trellis/figure.js";
import type { Picture } from "../canvas/figure.js";
import { unmultiply } from "../pixel.js";

function boundsOf(boxes: Box[]): Box {
  const [left, right] = unionOf(boxes.map(({ x, width }) => [x, x + width]));
  const [top, bottom] = unionOf(boxes.map(({ y, height }) => [y, y + height]));
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/**
 * Nothing is drawn outside `boxes`. A software driver hands over its pixels ten times as fast as the
 * browser draws its canvas.
 */
export async function copyToStage(device: Device, { stage, size }: Picture, boxes: Box[]) {
  const { gl, canvas, isSoftware } = device;
  if (!isSoftware) {
    stage.drawImage(canvas, 0, 0);
    return checkErrors(gl, "paint the picture");
  }
  const { x, y, width, height } = boundsOf(boxes);
  const image = new ImageData(width, height);
  // WebGL's rows run upwards.
  await readBack(gl, new Uint8Array(image.data.buffer), () =>
    gl.readPixels(x, size.height - y - height, width, height, gl.RGBA, gl.UNSIGNED_BYTE, 0),
  );
  unmultiply(new Int32Array(image.data.buffer));
  const bitmap = await createImageBitmap(image, { imageOrientation: "flipY" });
  stage.drawImage(bitmap, x, y);
  bitmap.close();
}
