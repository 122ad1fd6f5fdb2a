"""The example page, clicked on in headless Chromium."""

import csv
import json
import re
from pathlib import Path

import networkx as nx
import planarlabels as pl
import pytest
from planarlabels_decoder import distance
from support.tools import require_module

from examples.map.build import build

TOWN = Path(__file__).parents[2] / "examples" / "town.csv"
HOME, STATION = "206", "219"
MARKUP = "<img src=x onerror=alert(1)>"
ON_SCREEN = """
    const point = new DOMPoint(...arguments).matrixTransform(document.getElementById("map").getScreenCTM());
    return [Math.round(point.x), Math.round(point.y)];
"""


class Page:
    def __init__(self, browser, serve, graph_file, site):
        build(graph_file, site, "m")
        self.browser, self.site = browser, site
        self.map = json.loads((site / "map.json").read_text())
        url, self.requested = serve(site)
        browser.get(url)
        self.wait_for("Click where to start")

    def text(self, element_id):
        return self.browser.find_element("id", element_id).text

    def wait_for(self, pattern):
        wait = require_module("selenium.webdriver.support.wait").WebDriverWait(self.browser, 60, 0.05)
        return wait.until(lambda _: re.search(pattern, self.text("answer")), f"never showed {pattern}")

    def click(self, *names):
        for name in names:
            point = self.browser.execute_script(ON_SCREEN, *self.map["points"][self.map["names"].index(name)])
            actions = require_module("selenium.webdriver").ActionChains(self.browser, duration=0)
            actions.w3c_actions.pointer_action.move_to_location(*point).click()
            actions.perform()

    def label_file(self, name):
        return self.site / "labels" / f"{self.map['names'].index(name)}.bin"

    def shown_distance(self, source, target):
        self.click(source, target)
        route = re.escape(f"From {source} to {target}")
        return float(self.wait_for(rf"^{route}: ([\d,.]+) m$")[1].replace(",", ""))


@pytest.fixture
def town(browser, serve, tmp_path):
    return Page(browser, serve, TOWN, tmp_path / "site")


def true_distance(source, target):
    streets = nx.MultiDiGraph()
    for row in csv.DictReader(TOWN.read_text().splitlines()):
        streets.add_edge(row["source"], row["target"], weight=float(row["length"]))
        if row["oneway"] == "no":
            streets.add_edge(row["target"], row["source"], weight=float(row["length"]))
    return nx.dijkstra_path_length(streets, source, target)


def test_two_clicks_fetch_two_labels_and_show_the_distance(town):
    assert not [path for path in town.requested if "labels" in path]
    town.requested.clear()
    shown = town.shown_distance(HOME, STATION)
    files = [town.label_file(HOME), town.label_file(STATION)]
    assert sorted(town.requested) == sorted(f"/labels/{file.name}" for file in files)
    assert shown == distance(*(file.read_bytes() for file in files))
    assert 1 <= shown / true_distance(HOME, STATION) <= 1.1


def test_a_third_click_starts_again_and_one_way_streets_count(town):
    there, back = town.shown_distance(HOME, STATION), town.shown_distance(STATION, HOME)
    assert there != back
    assert 1 <= back / true_distance(STATION, HOME) <= 1.1


def test_a_damaged_or_missing_label_is_reported(town):
    town.label_file(HOME).write_bytes(town.label_file(HOME).read_bytes()[:-1])
    town.label_file("1").unlink()
    for source, cause in (HOME, "a label is truncated"), ("1", "could not be fetched (404)"):
        town.click(source, STATION)
        town.wait_for("No answer")
        assert cause in town.text("detail")


def test_names_stay_text(browser, serve, tmp_path):
    graph_file = tmp_path / "<b>lane&amp;.csv"
    graph_file.write_text(f"source,target,length,x1,y1,x2,y2\n{MARKUP},../inn,5,0,0,400,300\n")
    page = Page(browser, serve, graph_file, tmp_path / "site")
    assert page.text("title").endswith(": <b>lane&amp;")
    assert page.shown_distance(MARKUP, "../inn") == 5
    assert not browser.find_elements("css selector", "img, b")
    page.click("../inn", MARKUP)
    page.wait_for("no way there")


def test_the_builder_overwrites_nothing_and_needs_coordinates(tmp_path):
    graph_file = tmp_path / "plain.csv"
    graph_file.write_text("source,target,length\n1,2,5\n")
    with pytest.raises(pl.InputError, match="not empty"):
        build(TOWN, tmp_path, "m")
    with pytest.raises(pl.InputError, match="coordinates"):
        build(graph_file, tmp_path / "site", "m")
    assert list(tmp_path.iterdir()) == [graph_file]
