import json
from pathlib import Path

import pytest

VILLAGE = "source,target,weight\nmill,inn,4\ninn,ford,3\nmill,ford,9\n"


@pytest.mark.parametrize("flags", [[], ["--reach-only"]])
def test_path_prints_ids_or_unreachable(cli, flags):
    labels = cli.encode(VILLAGE.replace("mill,ford,9\n", ""), *flags)
    assert cli.run("path", labels, "graph.csv", "mill", "ford") == (
        0,
        "mill\ninn\nford\n",
        "arcs: 2, length: 7\n",
    )
    assert cli("path", labels, "graph.csv", "ford", "mill") == "unreachable\n"


def test_path_reads_the_graph_as_encode_did(cli):
    Path("places.csv").write_text("id,x,y\nmill,0,0\ninn,1,0\nford,1,1\nisle,5,5\n")
    labels = cli.encode(VILLAGE, "--undirected", "--coords", "places.csv")

    def feature(*ends):
        return json.loads(cli("path", labels, "graph.csv", *ends, "--geojson"))

    assert feature("ford", "mill") == {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": [[1, 1], [1, 0], [0, 0]]},
        "properties": {"length": 7, "ids": ["ford", "inn", "mill"]},
    }
    assert feature("inn", "inn")["geometry"]["coordinates"] == [[1, 0], [1, 0]]
    assert feature("inn", "isle")["geometry"] is None


def test_path_mistakes(cli):
    labels = cli.encode(VILLAGE)
    Path("other.csv").write_text(VILLAGE.replace("9", "1"))
    assert "not made from this graph" in cli.mistake("path", labels, "other.csv", "mill", "ford")
    assert "castle" in cli.mistake("path", labels, "graph.csv", "mill", "castle")
    assert "--coords" in cli.mistake("path", labels, "graph.csv", "mill", "ford", "--geojson")


def test_an_oracle_is_queried_verified_and_inspected(cli, town_csv, town):
    cli("encode", town_csv, "-o", "town.oracle", "--oracle", "--epsilon", 0)
    cli("encode", town_csv, "-o", "town.labels", "--epsilon", 0)
    Path("pairs.csv").write_text("206,219\n219,130\n130,130\n")
    for question in [206, 219], [206, 219, "--reach"], ["--pairs", "pairs.csv"]:
        assert cli("query", "town.oracle", *question) == cli("query", "town.labels", *question)
    assert "120,409 (all)" in cli("verify", "town.oracle", town_csv)
    facts = json.loads(cli("inspect", "town.oracle", "--json"))
    assert facts["kind"] == "oracle" and 0 < facts["boundary_vertices"] < facts["vertices"] / 2
    assert facts["file_bytes"] < town.stat().st_size
    assert f"{facts['pieces']} pieces" in cli("inspect", "town.oracle")


def test_oracle_mistakes(cli):
    oracle = cli.encode(VILLAGE, "--oracle")
    assert "--reach-only" in cli.mistake("encode", "graph.csv", "-o", "other", "--oracle", "--reach-only")
    assert "no coordinates" in cli.mistake("query", oracle, "--from", "0,0", "inn")
    assert "no labels" in cli.mistake("inspect", oracle, "--vertex", "inn")
    assert "not labels" in cli.mistake("export", oracle, "--to", "sqlite", "village.db")
    assert "not labels" in cli.mistake("path", oracle, "graph.csv", "mill", "inn")
