"""The benchmark instances, as arguments of `grpcscreen screen`."""
import csv
import json
from pathlib import Path
from typing import Any


class Instances:
    """The paper's ten grids and their settings, from the folder that holds the public cases."""

    def __init__(self, shared: Path) -> None:
        self.shared = shared
        self.specs: dict[str, Any] = json.loads((shared / "paper/instances.json").read_text())
        with open(shared / "paper/counts.csv", newline="") as file:
            self.counts = {row["case"]: row for row in csv.DictReader(file)}

    def path(self, case: str) -> str:
        return str(self.shared / "cases/matpower" / f"{case}.m")

    def arguments(self, setting: str, case: str) -> list[str]:
        spec, paper = self.specs[case], self.shared / "paper"
        arguments = [self.path(case)]
        if setting != "uncommitted":
            arguments += ["--committed"]
        if setting == "table4":
            arguments += ["--emergency-ratio", str(spec["random_contingency_ratio"])]
            arguments += ["--contingencies", str(paper / f"{case}.contingencies.json")]
        else:
            arguments += ["--emergency-ratio", str(spec["regular_ratio"])]
            arguments += ["--ratings", str(paper / f"{case}.ratings.csv")]
        if setting in ("table3", "table4"):
            arguments += ["--load-uncertainty", "0.1"]
        return arguments


def tied_copies(request: dict[str, Any], copies: int) -> dict[str, Any]:
    """Copies of one network in a chain, each tied to the next by three lines between its strongest buses."""
    network = request["network"]
    strength: dict[str, float] = {}
    for branch in network["branches"]:
        for end in ("fromBus", "toBus"):
            strength[branch[end]] = strength.get(branch[end], 0) + branch.get("rating", {}).get("normalMw", 0)
    hubs = sorted(strength, key=lambda bus: -strength[bus])[:3]

    def renamed(element: dict[str, Any], copy: int) -> dict[str, Any]:
        return {key: f"{copy}/{value}" if key in ("id", "bus", "fromBus", "toBus") else value
                for key, value in element.items()}

    tied = {kind: [renamed(element, copy) for copy in range(copies) for element in network[kind]]
            for kind in ("buses", "branches", "generators", "loads")}
    tied["branches"] += [{"id": f"tie {copy}/{hub}", "fromBus": f"{copy}/{hub}", "toBus": f"{copy + 1}/{hub}",
                          "reactancePu": 0.05, "rating": {"normalMw": 500, "emergencyMw": 650}}
                         for copy in range(copies - 1) for hub in hubs]
    return request | {"network": network | tied}
