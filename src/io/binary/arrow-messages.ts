/**
 * Cuts Arrow bytes into a schema, dictionaries and batches, through flechette. That believes every
 * length that it meets, and reads zeros past the end, so a damaged length would fill the memory.
 */
import { decodeIPC } from "@uwdata/flechette/src/decode/decode-ipc.js";
import { startsWith } from "../format.js";

export type Messages = ReturnType<typeof decodeIPC>;

/** A file starts with this, and a stream does not. A file ends with its footer's length, and this. */
const MAGIC = "ARROW1";
const ENDING_BYTES = 4 + MAGIC.length;
/** Fields may share a description, so that a byte is read several times, but not nearly so often. */
const MOST_READS_A_BYTE = 64;

type Cut = (start: number, end: number) => Uint8Array;

/** Bytes that throw when they are read past their end, or more than `mostReads` times in all. */
function guarded(bytes: Uint8Array, mostReads: number, subarray: Cut): Uint8Array {
  let reads = 0;
  return new Proxy(bytes, {
    get(target, key) {
      if (key === "subarray") return subarray;
      const value = Reflect.get(target, key);
      if (value === undefined || ++reads > mostReads) throw new Error("a list's length is wrong");
      return value;
    },
  });
}

/** What is cut from a message is a text or a buffer, which must be plain bytes. */
function guardedMessage(bytes: Uint8Array): Uint8Array {
  const mostReads = MOST_READS_A_BYTE * (bytes.length + 1);
  return guarded(bytes, mostReads, (start, end) => bytes.subarray(start, end));
}

function decodeFile(bytes: Uint8Array): Messages {
  if (!startsWith(bytes.subarray(-MAGIC.length), MAGIC)) throw new Error("its footer is missing");
  const footerEnd = bytes.length - ENDING_BYTES;
  const footerBytes = new DataView(bytes.buffer, bytes.byteOffset).getUint32(footerEnd, true);
  // Messages lie before the footer, and what is cut from the footer itself is a text.
  const cut: Cut = (start, end) => {
    const part = bytes.subarray(start, end);
    return start < footerEnd - footerBytes ? guardedMessage(part) : part;
  };
  return decodeIPC(guarded(bytes, MOST_READS_A_BYTE * footerBytes, cut));
}

/** A stream has no list outside its messages, and may end without a mark. */
function decodeStream(bytes: Uint8Array): Messages {
  const cut: Cut = (start, end) => guardedMessage(bytes.subarray(start, end));
  const get = (target: Uint8Array, key: PropertyKey) =>
    key === "subarray" ? cut : Reflect.get(target, key);
  return decodeIPC(new Proxy(bytes, { get }));
}

/** Reads none of the values. */
export function decodeMessages(bytes: Uint8Array): Messages {
  const messages = startsWith(bytes, MAGIC) ? decodeFile(bytes) : decodeStream(bytes);
  const dictionaries = (messages.dictionaries ?? []).map(({ data }) => data);
  const batches = [...(messages.records ?? []), ...dictionaries];
  for (const { length, nodes = [], regions = [], variadic = [] } of batches) {
    const hasItsRows = nodes.length === 0 || nodes[0].length === length;
    const hasItsBuffers = variadic.every((count) => count <= regions.length);
    if (!hasItsRows || !hasItsBuffers) throw new Error("a batch's sizes are wrong");
  }
  return messages;
}
