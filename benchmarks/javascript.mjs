// The timed half of javascript.py. Usage: node javascript.mjs FOLDER REPEATS; prints the least seconds.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { distance } from "../decoder/js/index.js";

const [folder, repeats] = process.argv.slice(2);
const read = (name, Type) => new Type(new Uint8Array(readFileSync(join(folder, name))).buffer);

const blob = read("blob", Uint8Array);
const ends = read("ends", Uint32Array);
const pairs = read("pairs", Uint32Array);
// As in C, the labels lie in one blob. Finding a label and making its view are part of the time.
const label = (row) => blob.subarray(row === 0 ? 0 : ends[row - 1], ends[row]);
const answers = new Float64Array(pairs.length / 2);

function seconds() {
  const started = performance.now();
  for (let pair = 0; pair < answers.length; pair++) {
    answers[pair] = distance(label(pairs[2 * pair]), label(pairs[2 * pair + 1]));
  }
  return (performance.now() - started) / 1000;
}

console.log(Math.min(...Array.from({ length: Number(repeats) }, seconds)));
writeFileSync(join(folder, "answers"), answers);
