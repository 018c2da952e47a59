"""Leads that are given to `make_archive` are never misread as hours without a word."""

import numpy as np
import pytest

from bestmember.archive.layout import make_archive, valid_time
from bestmember.errors import InputWarning

START = np.array(["2024-01-30"], "datetime64[ns]")


@pytest.mark.parametrize("unit", ["D", "h", "ns"])
def test_leads_given_as_durations_become_hours(unit):
    lead = np.array([1, 2], "timedelta64[D]").astype(f"timedelta64[{unit}]")
    archive = make_archive(np.ones((1, 3, 2)), init=START, lead=lead)
    assert archive["lead"].values.tolist() == [24, 48]
    assert valid_time(archive).dt.day.values.tolist() == [[31, 1]]


def test_leads_in_days_beside_dates_give_a_warning():
    with pytest.warns(InputWarning, match="leads count as hours"):
        make_archive(np.ones((1, 3, 2)), init=START, lead=[1, 2], lead_units="days")
