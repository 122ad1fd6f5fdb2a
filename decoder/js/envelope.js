// The protobuf message around the sections: "The envelope" in docs/format.md.

import { MalformedLabelError, NewerVersionError, TruncatedLabelError, malformedIf } from "./errors.js";

const FORMAT_VERSION = 1;
const DEEPEST_GROUP = 100;
const [SHORT_VARINT, LONG_VARINT] = [5, 10]; // the most bytes of a tag or length, and of a value

const [VARINT, FIXED64, BYTES, GROUP, GROUP_END, FIXED32] = [0, 1, 2, 3, 4, 5];
const VERSION = (1 << 3) | VARINT;
const COMPONENT = (2 << 3) | VARINT;
const REACH = (3 << 3) | BYTES;
const COMPACT = (4 << 3) | BYTES;
const THORUP = (5 << 3) | BYTES;
const BUILD = (15 << 3) | FIXED32;

/** Where a section lies in its label. An absent one is empty. */
class Span {
  present = false;
  start = 0;
  end = 0;

  clear() {
    this.present = false;
    this.start = this.end = 0;
  }
}

export class Envelope {
  version = 0;
  component = 0; // this and `build` are signed, which is as good for comparing
  build = 0;
  hasBuild = false;
  reach = new Span();
  compact = new Span();
  thorup = new Span();
  at = 0;
  overflowed = false; // whether the last varint had a 1 past its 32nd bit

  open(bytes) {
    this.version = this.component = this.at = 0;
    this.hasBuild = false;
    this.reach.clear();
    this.compact.clear();
    this.thorup.clear();
    while (this.at < bytes.length) this.readField(bytes);
    if (this.version >>> 0 > FORMAT_VERSION) throw new NewerVersionError();
    if (!this.hasBuild) throw new TruncatedLabelError();
    malformedIf(this.version === 0 || (this.compact.present && this.thorup.present));
  }

  hasDistances() {
    return this.compact.present || this.thorup.present;
  }

  readField(bytes) {
    const tag = this.tag(bytes);
    if (tag === VERSION) this.version = this.varint(bytes, LONG_VARINT);
    else if (tag === COMPACT) this.readSpan(bytes, this.compact);
    else if (tag === BUILD) this.readBuild(bytes);
    else if (tag === COMPONENT) this.component = this.varint(bytes, LONG_VARINT);
    else if (tag === REACH) this.readSpan(bytes, this.reach);
    else if (tag === THORUP) this.readSpan(bytes, this.thorup);
    else this.skipField(bytes, tag, 0);
  }

  readSpan(bytes, span) {
    span.start = this.skip(bytes, this.length(bytes));
    span.end = this.at;
    span.present = true;
  }

  readBuild(bytes) {
    const at = this.skip(bytes, 4);
    this.build = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    this.hasBuild = true;
  }

  skipField(bytes, tag, depth) {
    const type = tag & 7;
    if (type === VARINT) this.varint(bytes, LONG_VARINT);
    else if (type === FIXED64) this.skip(bytes, 8);
    else if (type === BYTES) this.skip(bytes, this.length(bytes));
    else if (type === FIXED32) this.skip(bytes, 4);
    else if (type === GROUP && depth < DEEPEST_GROUP) this.skipGroup(bytes, tag, depth + 1);
    else throw new MalformedLabelError();
  }

  skipGroup(bytes, opening, depth) {
    const closing = opening - GROUP + GROUP_END;
    for (let tag = this.tag(bytes); tag !== closing; tag = this.tag(bytes)) this.skipField(bytes, tag, depth);
  }

  /** Passes over `count` bytes, and returns where they start. */
  skip(bytes, count) {
    if (count > bytes.length - this.at) throw new TruncatedLabelError();
    this.at += count;
    return this.at - count;
  }

  tag(bytes) {
    const tag = this.varint(bytes, SHORT_VARINT);
    malformedIf(this.overflowed || tag >>> 3 === 0);
    return tag;
  }

  length(bytes) {
    const length = this.varint(bytes, SHORT_VARINT);
    if (this.overflowed || length < 0) throw new TruncatedLabelError();
    return length;
  }

  /** The low 32 bits, signed, of a varint of at most `mostBytes`. */
  varint(bytes, mostBytes) {
    let value = 0;
    this.overflowed = false;
    for (let shift = 0; shift < 7 * mostBytes; shift += 7) {
      const byte = bytes[this.skip(bytes, 1)];
      const digit = byte & 0x7f;
      if (shift < 32) value |= digit << shift;
      if (shift >= 28 && digit >> Math.max(32 - shift, 0) !== 0) this.overflowed = true;
      if (byte < 0x80) return value;
    }
    throw new MalformedLabelError();
  }
}
