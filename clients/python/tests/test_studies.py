"""Building and loading studies."""

import gzip
import re

import numpy as np
import pandas
import pytest
from google.protobuf import json_format

import grpcscreen
from grpcscreen import Inequality, Rating, Redispatch, Study
from grpcscreen.v1.screening_service_pb2 import ScreenRequest
from support import PROFILE, SYNTHETIC, THREE_BUS, command_line, three_bus


def test_a_built_study_equals_its_file(client):
    built = three_bus()
    for branch in built.network.branches:
        branch.tap_ratio = 0
    assert built.request == client.load(THREE_BUS).request


def test_load_gives_what_convert_prints(client, tmp_path):
    ratings = tmp_path / "ratings.csv"
    ratings.write_text("branch,normal_mw,emergency_mw\n3,210,\n")
    study = client.load(SYNTHETIC, load_profile=PROFILE, ratings=ratings, emergency_ratio=1.4, load_uncertainty=0.05, committed=True)
    printed = command_line(
        "convert", SYNTHETIC, "--load-profile", PROFILE, "--ratings", ratings, "--emergency-ratio", 1.4, "--load-uncertainty", 0.05, "--committed")
    assert study.request == json_format.Parse(printed, ScreenRequest())


def test_a_file_of_many_chunks_or_compressed_reads_the_same(client, synthetic, tmp_path):
    (tmp_path / "long.m").write_bytes(b"% padding\n" * 600_000 + SYNTHETIC.read_bytes())
    (tmp_path / "réseau.m.gz").write_bytes(gzip.compress(SYNTHETIC.read_bytes()))
    assert client.load(tmp_path / "long.m").request == synthetic.request
    assert client.load(str(tmp_path / "réseau.m.gz")).request == synthetic.request


def pypower_case():
    text = SYNTHETIC.read_text()
    tables = {name: re.search(rf"mpc\.{name} = \[(.*?)\]", text, re.DOTALL)[1] for name in ("bus", "gen", "branch", "gencost")}
    return {"version": "2", "baseMVA": 100, **{name: np.loadtxt(table.replace(";", "").splitlines()) for name, table in tables.items()}}


def test_a_pypower_dict_reads_as_its_file_does(client, synthetic):
    case = pypower_case()
    case["branch"] = case["branch"].astype(complex)
    case["gen"][:, 3] = np.inf
    case["gen"][:, 4] = np.nan
    assert client.load(case).request == synthetic.request


def test_a_pypower_dict_may_count_buses_from_zero_and_hold_dc_lines(client):
    case = pypower_case()
    case["bus"][:, 0] -= 1
    case["gen"][:, 0] -= 1
    case["branch"][:, :2] -= 1
    case["dcline"] = [[0, 5, 1, 0, 0, 0, 0, 1, 1, -1e-5, 80, 0, 0, 0, 0, 0, 0]]
    network = client.load(case).network
    assert network.buses[0].id == "0"
    assert [(link.from_bus, link.to_bus, link.min_mw, link.max_mw) for link in network.links] == [("0", "5", -1e-5, 80)]


def test_bad_cases_are_named(client, tmp_path):
    (tmp_path / "bad.m").write_text(SYNTHETIC.read_text().replace("61.6", "6x.6", 1))
    with pytest.raises(grpcscreen.InvalidInputError, match=r"bad\.m.*10"):
        client.load(tmp_path / "bad.m")
    with pytest.raises(FileNotFoundError):
        client.load(tmp_path / "absent.m")
    with pytest.raises(ValueError, match="lacks gen, branch"):
        client.load({"baseMVA": 100, "bus": []})
    with pytest.raises(TypeError, match="emergency_ration"):
        client.load(SYNTHETIC, emergency_ration=2)


def test_numpy_and_pandas_columns_build_the_same_study():
    table = pandas.DataFrame({"from": [1.0, 1.0, 2.0], "to": [2, 3, 3], "normal": [30, 100, 100]}, index=[1, 2, 3])
    study = Study()
    study.add_branches(table.index, table["from"], table["to"].to_numpy(), np.float64(0.1), normal_mw=table["normal"],
                       emergency_mw=np.array([60, 110, 130], dtype=np.float32))
    assert list(study.network.branches) == list(three_bus().network.branches)


@pytest.mark.parametrize("arguments, message", [
    ({"normal_mw": [1, 2, 3]}, "normal_mw must be one value or 2"),
    ({"normal_mw": [100, None]}, "normal_mw"),
    ({"to_bus": [2, 2.5]}, "to_bus: An id must be"),
    ({"open": "no"}, "open: must be True or False"),
])
def test_a_bad_column_is_named_and_adds_nothing(arguments, message):
    study = Study()
    with pytest.raises(ValueError, match=message):
        study.add_branches(["a", "b"], **{"from_bus": 1, "to_bus": 2, "reactance_pu": 0.1, **arguments})
    assert not study.network.branches


def test_every_builder_reaches_its_field():
    study = Study(base_mva=10)
    study.add_branches("s", 1, 2, 0.2, normal_mw=np.inf, tap_ratio=0.9, phase_shift_degrees=1, phase_shift_range_degrees=5, open=True)
    study.add_generators(["on", "off", "free"], 1, min_mw=5, max_mw=9, committed=[True, False, None], participation=[0, None, 2])
    study.add_loads(["d", "shunt"], 2, 10, certain=[False, True])
    study.add_links("dc", 1, 2, min_mw=-3, max_mw=4)
    study.add_flowgate("gate", {"s": -1}, normal_mw=(-7, 8))
    study.set_single_outages(generators=False, links=True, independent_islands=True)
    study.add_contingency("c", loads="d", links=["dc"], closed_branches="s", ratings={"s": Rating(emergency_curve=[(9, 0.5)])},
                          redispatches=[Redispatch(("generator", "on"), 2, {("load", "d"): -1})])
    study.add_period(7, loads=[20, 20], load_uncertainty=0.1, generators={"on": (6, 7)}, links={"dc": 1}, ratings={"s": Rating(1, 2)},
                     side_constraints=[Inequality({("generator", "free"): 2}, 11)])
    unit = {"bus": "1", "minMw": 5, "maxMw": 9}
    assert json_format.MessageToDict(study.request) == {
        "network": {
            "baseMva": 10,
            "branches": [{"id": "s", "fromBus": "1", "toBus": "2", "reactancePu": 0.2, "tapRatio": 0.9, "open": True, "rating": {},
                          "phaseShiftDegrees": {"min": -4, "max": 6}}],
            "generators": [{"id": "on", **unit, "commitment": "COMMITMENT_ON", "participation": 0},
                           {"id": "off", **unit, "commitment": "COMMITMENT_OFF"}, {"id": "free", **unit, "participation": 2}],
            "loads": [{"id": "d", "bus": "2", "demandMw": 10}, {"id": "shunt", "bus": "2", "demandMw": 10, "certain": True}],
            "links": [{"id": "dc", "fromBus": "1", "toBus": "2", "minMw": -3, "maxMw": 4}],
            "flowgates": [{"id": "gate", "terms": [{"branch": "s", "coefficient": -1}], "normalMw": {"min": -7, "max": 8}}]},
        "singleOutages": {"branches": True, "links": True, "islandPolicy": "ISLAND_POLICY_INDEPENDENT"},
        "contingencies": [{"id": "c", "loads": ["d"], "links": ["dc"], "closedBranches": ["s"],
                           "ratings": [{"branch": "s", "rating": {"emergencyCurve": [{"limitMw": 9, "slope": 0.5}]}}],
                           "redispatches": [{"generator": "on", "offsetMw": 2, "terms": [{"load": "d", "coefficient": -1}]}]}],
        "periods": [{"id": "7", "loadUncertainty": 0.1,
                     "loads": [{"id": "d", "minMw": 18, "maxMw": 22}, {"id": "shunt", "minMw": 20, "maxMw": 20}],
                     "generators": [{"id": "on", "minMw": 6, "maxMw": 7}], "links": [{"id": "dc", "minMw": 1, "maxMw": 1}],
                     "ratings": [{"branch": "s", "rating": {"normalMw": 1, "emergencyMw": 2}}],
                     "sideConstraints": [{"terms": [{"generator": "free", "coefficient": 2}], "upperBound": 11}]}],
    }
