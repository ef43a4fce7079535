"""The example. Its full set comes from NumPy alone, so agreement also checks the server."""

import itertools

import numpy as np
import pytest

import compare
from support import ROOT

CASE118 = ROOT.parent / "shared" / "cases" / "pglib" / "pglib_opf_case118_ieee.m"


def test_three_ways_agree_on_the_shipped_grid():
    everything, loop, screened = runs = compare.compare(["--first-hour", "18", "--hours", "1", "--time-limit", "200"])
    assert compare.agree(runs)
    assert everything.model.security_rows > 1000 * screened.model.security_rows
    assert (screened.model.solves, loop.model.solves > 1) == (1, True)


@pytest.mark.skipif(not CASE118.exists(), reason="the public cases are not beside the checkout")
def test_a_day_on_118_buses_keeps_the_rules_of_the_units():
    runs = compare.compare([str(CASE118), "--emergency-ratio", "2", "--first-hour", "0", "--hours", "24", "--ways", "screened"])
    assert compare.agree(runs)
    model, slack = runs[0].model, 1e-4
    on, units = model.on.round().astype(bool), model.units
    assert model.output_mw.sum(axis=1) == pytest.approx(model.loads_mw.sum(axis=1))
    assert np.all(model.output_mw <= on * units.max_mw + slack) and np.all(model.output_mw >= on * units.min_mw - slack)
    assert np.all((np.abs(np.diff(model.output_mw, axis=0)) <= units.ramp_mw + slack)[on[1:] & on[:-1]])
    spells = [[len(list(hours)) for _, hours in itertools.groupby(states)] for states in on.T]
    assert any(len(each) > 1 for each in spells)
    assert all(length >= least for each, least in zip(spells, units.min_hours) for length in each[1:-1])
    starts = on[1:] & ~on[:-1]
    cost = (model.output_mw * units.cost_per_mwh + on * units.cost_per_hour).sum() + (starts * units.cost_per_start).sum()
    assert model.objective == pytest.approx(cost, rel=1e-3)
