#!/bin/sh
# Encode the example town, then answer a pair in a process that has nothing but two labels.
# Usage: demo.sh OUTPUT_DIR, with planarlabels and its python on the PATH.
set -eu

town="$(cd "$(dirname "$0")" && pwd)/town.csv"
mkdir -p "${1:?usage: demo.sh OUTPUT_DIR}"
cd "$1"

echo "== Encode a town with one-way streets, a river and a flyover"
planarlabels encode "$town" -o town.labels

echo "== Check every pair against exact distances"
planarlabels verify town.labels "$town"

echo "== Take out the labels of two crossroads, 206 and 219"
python - <<'PYTHON'
from pathlib import Path

import planarlabels as pl

labels = pl.load("town.labels")
for name, vertex in [("home", 206), ("station", 219)]:
    Path(f"{name}.label").write_bytes(labels[vertex])
    print(f"{name}.label: {len(labels[vertex])} bytes, {labels[vertex].hex()}")
PYTHON

echo "== Answer from those two files alone, with the decoder alone"
python - <<'PYTHON'
from pathlib import Path

from planarlabels_decoder import distance

home, station = Path("home.label").read_bytes(), Path("station.label").read_bytes()
print(f"home to station: {distance(home, station):.0f} m")
print(f"station to home: {distance(station, home):.0f} m")
PYTHON
