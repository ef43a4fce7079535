#!/usr/bin/python3
"""Rebuilds Tables II to IV of Madani, Lavaei and Baldick as Markdown, with the published figures in brackets."""
import re

from instances import Instances
from processes import Program, common_arguments, print_header, print_row

TABLES = {"table2": "Table II", "table3": "Table III", "table4": "Table IV"}


def published(paper: str, case: str) -> dict[str, list[str]]:
    """For each table, the paper's survivors of the cheap bounds, survivors of the accurate bounds, and minimal count."""
    name = re.sub(r"case(\d+)pegase", r"PEGASE \1", case).replace("case", "Polish ")
    _, second, third, fourth = (line.split("\t") for line in paper.splitlines() if line.startswith(name + "\t"))
    return {"table2": [second[3], second[4], second[6]], "table3": third[1:4], "table4": fourth[2:5]}


def main() -> None:
    args = common_arguments(__doc__).parse_args()
    program, instances = Program(args.program), Instances(args.shared)
    paper = (args.shared / "paper/paper.md").read_text()
    for setting, title in TABLES.items():
        print_header(title, ["Grid", "Constraints", "After cheap bounds", "After accurate bounds", "Minimal", "Accurate bounds s"])
        for case in instances.specs:
            runs = [program.screen([*instances.arguments(setting, case), "--method", method]) for method in ("cheap", "accurate", "minimal")]
            counts = [f"{int(run.summary()['kept']):,} ({theirs})" for run, theirs in zip(runs, published(paper, case)[setting])]
            print_row([case, f"{int(runs[0].summary()['total']):,}", *counts, f"{runs[1].seconds:.1f}"])


if __name__ == "__main__":
    main()
