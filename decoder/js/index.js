// The planar-labels decoder. It follows docs/format.md and docs/format-thorup.md.
// Every module keeps its working space between queries, so that a query creates no object or array.

import { Section } from "./bits.js";
import { compactDistance } from "./compact.js";
import { Envelope } from "./envelope.js";
import { MismatchedLabelsError, NoDistancesError, malformedIf } from "./errors.js";
import { sectionsReach } from "./reach.js";
import { thorupDistance } from "./thorup.js";

export {
  LabelError,
  MalformedLabelError,
  MismatchedLabelsError,
  NewerVersionError,
  NoDistancesError,
  TruncatedLabelError,
} from "./errors.js";

const source = new Envelope();
const target = new Envelope();
const sourceSection = new Section();
const targetSection = new Section();

export function distance(sourceLabel, targetLabel) {
  const sourceBytes = bytesOf(sourceLabel);
  const targetBytes = bytesOf(targetLabel);
  openEnvelopes(sourceBytes, targetBytes);
  if (!source.hasDistances() || !target.hasDistances()) throw new NoDistancesError();
  if (source.component !== target.component) return Infinity;
  malformedIf(source.compact.present !== target.compact.present);
  if (source.compact.present) {
    sourceSection.load(sourceBytes, source.compact);
    targetSection.load(targetBytes, target.compact);
    return compactDistance(sourceSection, targetSection);
  }
  sourceSection.load(sourceBytes, source.thorup);
  targetSection.load(targetBytes, target.thorup);
  return thorupDistance(sourceSection, targetSection);
}

export function reaches(sourceLabel, targetLabel) {
  const sourceBytes = bytesOf(sourceLabel);
  const targetBytes = bytesOf(targetLabel);
  openEnvelopes(sourceBytes, targetBytes);
  if (source.component !== target.component) return false;
  if (!source.reach.present && !target.reach.present) return true;
  sourceSection.load(sourceBytes, source.reach);
  targetSection.load(targetBytes, target.reach);
  return sectionsReach(sourceSection, targetSection);
}

function openEnvelopes(sourceBytes, targetBytes) {
  source.open(sourceBytes);
  target.open(targetBytes);
  if (source.build !== target.build) throw new MismatchedLabelsError();
}

function bytesOf(label) {
  if (label instanceof Uint8Array) return label;
  if (ArrayBuffer.isView(label)) return new Uint8Array(label.buffer, label.byteOffset, label.byteLength);
  // Unlike instanceof, this also knows the buffers of other frames.
  const type = Object.prototype.toString.call(label).slice("[object ".length, -1);
  if (type === "ArrayBuffer") return new Uint8Array(label);
  throw new TypeError(`a label must be a Uint8Array or an ArrayBuffer, not ${type}`);
}
