"""A ReduceRequest as JSON, one variable or row a line."""
import json
from collections.abc import Iterable, Sequence

Row = dict[str, object]


def row(name: str, coefficients: Iterable[float], right_side: float) -> Row:
    entries = {at: rounded for at, value in enumerate(coefficients) if (rounded := round(float(value), 4))}
    return {
        "id": name,
        "variables": list(entries),
        "coefficients": list(entries.values()),
        "rightSide": round(float(right_side), 2),
    }


def reduce_request(ranges: Sequence[tuple[float, float] | None], equalities: list[Row], inequalities: list[Row]) -> str:
    variables: list[Row] = [{"range": {"min": ends[0], "max": ends[1]}} if ends else {} for ends in ranges]
    parts = {"variables": variables, "equalities": equalities, "inequalities": inequalities}
    lists = (
        f'  "{name}": [\n' + ",\n".join(f"    {json.dumps(item)}" for item in items) + "\n  ]"
        for name, items in parts.items()
    )
    return '{"system": {\n' + ",\n".join(lists) + "\n}}\n"
