"""What a claim is recorded to rest on."""

import inspect

import pytest
import xarray as xr

from bestmember.claims.estimates import exactly
from bestmember.claims.verdicts import Claims
from bestmember.provenance.claim_sources import Function, note_opened


def opened(name):
    dataset = xr.Dataset({"x": 1.0})
    note_opened(dataset, name)
    return dataset


def add(claims, *given):
    claims.above("it", "It is positive", exactly(1.0))


def one_file(claims, a, b):
    add(claims, a)


def in_a_mapping(claims, a, b):
    add(claims, {"only": [b]}, "text", 2.0)


def derived(claims, a, b):
    add(claims, a, b["x"] * 2)


def a_bare_number(claims, a, b):
    add(claims, float(b["x"]))


def a_closure(claims, a, b):
    add(claims, a, lambda: b)


def an_iterator(claims, a, b):
    add(claims, a, iter([b]))


@pytest.mark.parametrize(
    ("study", "files", "functions"),
    [
        (one_file, ["a.nc"], ["add"]),
        (in_a_mapping, ["b.nc"], ["add"]),
        (a_closure, ["a.nc", "b.nc"], ["add"]),
        (derived, ["a.nc", "b.nc"], ["derived", "add"]),
        (a_bare_number, ["a.nc", "b.nc"], ["a_bare_number", "add"]),
        (an_iterator, ["a.nc", "b.nc"], ["an_iterator", "add"]),
    ],
)
def test_a_claim_rests_on_what_its_function_was_handed(study, files, functions):
    claims = Claims("A paper", "as published")
    study(claims, opened("a.nc"), opened("b.nc"))
    (row,) = claims.rows
    assert row.sources.inputs == files
    assert [function.name for function in row.sources.functions] == functions


def test_with_no_file_in_sight_it_may_rest_on_any():
    claims = Claims("A paper", "as published")
    one_file(claims, xr.Dataset(), xr.Dataset())
    assert claims.rows[0].sources.inputs is None


def test_a_function_is_found_where_it_stands_today():
    moved = Function("derived", "tests/provenance/test_claim_sources.py", 1)
    assert moved.locate().line == inspect.getsourcelines(derived)[1]
    gone = Function("derived", "tests/gone.py", 7)
    assert gone.locate() == gone
