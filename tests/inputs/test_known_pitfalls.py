"""Kinds of mistake that users have reported against other routing libraries, from file to answer."""

from math import inf

import planarlabels as pl
import pytest
from planarlabels.errors import InputError

HEADER = "from,to,cost\n"
PITFALLS = {
    "no route is inf, not a large number": ("p,q,3\nr,s,8\n", False, {("q", "s"): inf, ("s", "r"): 8}),
    "tiny weights are not rounded away": ("p,q,3e-10\nq,r,1e-10\np,r,9e-10\n", False, {("r", "p"): 4e-10}),
    "leading zeros make another id": ("042,42,5\n", None, {("042", "42"): 5, ("42", "042"): inf}),
    "ids do not pass through floats": (f"{2**60},{2**60 + 1},2\n", None, {(2**60, 2**60 + 1): 2}),
    "a cycle of zeros ends": ("p,q,0\nq,r,0\nr,p,0\nr,s,9\n", False, {("q", "p"): 0, ("s", "q"): 9}),
    "joined is not reachable": ("hub,p,2\nhub,q,2\n", None, {("p", "q"): inf, ("q", "q"): 0}),
    "parallel arcs are not added up": ("p,q,2\np,q,6\nq,r,8\nq,r,1\n", None, {("p", "r"): 3}),
    "sums do not overflow": ("p,q,4000000000\nq,r,4000000000\n", None, {("p", "r"): 8e9}),
    "one step back is all the way round": ("p,q,2\nq,r,30\nr,p,40\n", None, {("q", "p"): 70}),
}


def assert_answers(graph, distances):
    sources, targets = zip(*distances, strict=True)
    answers = pl.encode(graph, epsilon=0.01).distances(sources, targets)
    for answer, exact in zip(answers, distances.values(), strict=True):
        assert exact * (1 - 1e-9) <= answer <= exact * 1.01 * (1 + 1e-9)


@pytest.mark.parametrize(("rows", "directed", "distances"), PITFALLS.values(), ids=PITFALLS)
def test_pitfall(read, rows, directed, distances):
    assert_answers(read(HEADER + rows, directed=directed), distances)


def test_the_text_false_is_not_true(read):
    graph = read("from,to,cost,oneway\np,q,2,True\nq,r,6,False\n")
    assert_answers(graph, {("r", "q"): 6, ("q", "p"): inf})


def test_nan_is_refused_with_its_line(read):
    with pytest.raises(InputError, match=r"line 4: arc 'r' -> 's' has a NaN"):
        read(HEADER + "p,q,1\nq,r,2\nr,s,nan\n")


def test_a_misspelt_weight_does_not_mean_unweighted(read):
    with pytest.raises(InputError, match=r"no column 'cots'.*'cost'"):
        read(HEADER + "p,q,5\n", weight="cots")
