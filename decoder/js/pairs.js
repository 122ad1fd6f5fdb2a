/** A list of pairs of doubles, which keeps its storage when it is emptied. */
export class Pairs {
  first = new Float64Array(64);
  second = new Float64Array(64);
  length = 0;

  push(first, second) {
    if (this.length === this.first.length) this.grow();
    this.first[this.length] = first;
    this.second[this.length++] = second;
  }

  grow() {
    this.first = doubled(this.first);
    this.second = doubled(this.second);
  }
}

function doubled(values) {
  const longer = new Float64Array(2 * values.length);
  longer.set(values);
  return longer;
}
