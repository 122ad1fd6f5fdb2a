/** One vertex's serialized label. A `Uint8Array`, which includes Node's `Buffer`, is the fastest. */
export type Label = ArrayBuffer | ArrayBufferView;

/**
 * The distance from one vertex to another, within the labels' epsilon; `Infinity` where there is no path.
 * @throws {LabelError} if the two labels cannot be answered from.
 */
export function distance(source: Label, target: Label): number;

/**
 * Whether there is a path from one vertex to another. The answer is exact.
 * @throws {LabelError} if the two labels cannot be answered from.
 */
export function reaches(source: Label, target: Label): boolean;

/** Base of every error about a label. */
export class LabelError extends Error {}
/** A label ends too early. */
export class TruncatedLabelError extends LabelError {}
/** A label breaks the format. */
export class MalformedLabelError extends LabelError {}
/** The labels were not encoded together. */
export class MismatchedLabelsError extends LabelError {}
/** A label needs a newer decoder. */
export class NewerVersionError extends LabelError {}
/** A distance was asked of reach-only labels. */
export class NoDistancesError extends LabelError {}
