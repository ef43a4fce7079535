#!/usr/bin/python3
"""Times grpcscreen against the baseline, side by side as whole processes, and prints Markdown tables."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from instances import Instances, tied_copies
from processes import REPOSITORY, Measured, Program, common_arguments, measure, print_header, print_row

PARTS = ("table2", "table3", "table4", "warm", "large", "tied")
STAGES = ("interval", "centre", "tighten", "clarkson", "prune")
RUNS = 5


def against_baseline(program: Program, instances: Instances, setting: str, recorded: dict[str, float]) -> None:
    """`recorded` holds baseline seconds by "setting,case"; the baseline runs wherever it has none."""
    print_header(setting, ["Grid", "Kept", "Baseline s", "GrpcScreen s", "Ratio", "Peak MB", *(f"{s} ms" for s in STAGES), "Back-end LPs"])
    theirs = ours = 0.0
    for case in instances.specs:
        baseline = recorded.get(f"{setting},{case}") or measure(
            [sys.executable, "-B", str(instances.shared / "baseline/run.py"), setting, case], {"OPENBLAS_NUM_THREADS": "1"}).seconds
        run = program.screen(instances.arguments(setting, case), RUNS)
        kept, expected = minimal_count(run), int(instances.counts[case][setting])
        theirs, ours = theirs + baseline, ours + run.seconds
        print_row([case, kept if kept == expected else f"{kept} (baseline {expected})", f"{baseline:.1f}", f"{run.seconds:.2f}",
                   f"{baseline / run.seconds:.0f}", f"{run.peak_mb:.0f}", *(f"{1000 * run.stage_seconds()[s]:.0f}" for s in STAGES),
                   sum(int(stage.get("lpSolves", 0)) for stage in run.summary()["stages"])])
    print_row(["**All ten**", "", f"{theirs:.1f}", f"{ours:.2f}", f"**{theirs / ours:.0f}**"] + [""] * (2 + len(STAGES)))


def minimal_count(run: Measured) -> int:
    if run.summary()["outcome"] != "OUTCOME_MINIMAL":
        sys.exit(f"not a minimal set: {run.summary()['outcome']}")
    return int(run.summary()["kept"])


def warm(program: Program, instances: Instances, scratch: Path) -> None:
    profile = scratch / "day.csv"
    profile.write_text("period,scale\n" + "".join(f"{hour},{0.8 + 0.2 * hour / 23}\n" for hour in range(24)))
    hour, pegase = instances.arguments("table2", "case3120sp"), instances.arguments("table2", "case2869pegase")
    studies = {"case3120sp": hour, "case3120sp, 24 periods": [*hour, "--load-profile", str(profile)], "case2869pegase": pegase}
    paths = [scratch / f"{i}.json" for i in range(len(studies))]
    for path, arguments in zip(paths, studies.values()):
        path.write_text(json.dumps(program.convert(arguments)))
    folder = REPOSITORY / "artifacts/kernels"
    subprocess.run(["dotnet", "build", str(REPOSITORY / "benchmarks/GrpcScreen.Benchmarks"), "-c", "Release", "-o", str(folder)],
                   check=True, stdout=sys.stderr)
    calls: list[dict[str, Any]] = measure([str(folder / "GrpcScreen.Benchmarks"), "warm", *map(str, paths)]).responses()

    print_header("Periods and threads", ["Study", "Engine s, 1 thread", "Engine s, 2 threads", "Gain",
                                         "Process s, 1 thread", "Process s, 2 threads", "Gain", "Identical"])
    for (name, arguments), call in zip(studies.items(), calls):
        one, two = (program.screen([*arguments, "--threads", threads], RUNS) for threads in "12")
        first, second = ([r for r in run.responses() if "summary" not in r] for run in (one, two))
        print_row([name, f"{call['oneThread']:.3f}", f"{call['twoThreads']:.3f}", f"{call['oneThread'] / call['twoThreads']:.2f}",
                   f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{one.seconds / two.seconds:.2f}", "yes" if first == second else "NO"])
    flows, check = int(instances.counts["case2869pegase"]["total"]) / 2, calls[2]["check"]
    print(f"\n24 periods take {calls[1]['twoThreads'] / calls[0]['twoThreads']:.1f} times the engine time of one.")
    print(f"A later check of case2869pegase takes {1000 * check:.1f} ms, {check / calls[2]['twoThreads']:.3f} of its screening's engine time:"
          f" {flows / check / 1e6:.0f} million flows a second.")


def sizes(program: Program, title: str, studies: dict[str, list[str]]) -> None:
    print_header(title, ["Grid", "Constraints", "Kept", "Process s", "Stages s", "Process s per billion", "Peak MB"])
    for name, arguments in studies.items():
        run = program.screen(arguments)
        total = int(run.summary()["total"])
        print_row([name, f"{total:,}", minimal_count(run), f"{run.seconds:.2f}", f"{sum(run.stage_seconds().values()):.2f}",
                   f"{run.seconds / total * 1e9:.1f}", f"{run.peak_mb:.0f}"])


def tied(program: Program, instances: Instances, scratch: Path) -> None:
    request = program.convert(instances.arguments("table2", "case2383wp"))
    studies = {}
    for copies in (1, 2, 5, 10):
        path = scratch / f"tied{copies}.json"
        path.write_text(json.dumps(tied_copies(request, copies)))
        studies[f"{copies} x case2383wp"] = [str(path), "--relax"]
    sizes(program, "Tied copies", studies)


def main() -> None:
    parser = common_arguments(__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--baseline-times", type=Path, help="lines of setting,case,count,seconds as the baseline prints them, to use instead")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    lines = [line.split(",") for line in args.baseline_times.read_text().split()] if args.baseline_times else []
    recorded = {f"{setting},{case}": float(seconds) for setting, case, _, seconds in lines}
    program, instances = Program(args.program), Instances(args.shared)
    with tempfile.TemporaryDirectory() as scratch:
        for part in args.parts:
            if part == "warm":
                warm(program, instances, Path(scratch))
            elif part == "tied":
                tied(program, instances, Path(scratch))
            elif part == "large":
                sizes(program, "Large grids", {case: [instances.path(case), "--committed", "--emergency-ratio", ratio]
                                               for case, ratio in (("case9241pegase", "2.5"), ("case_ACTIVSg10k", "1.5"))})
            else:
                against_baseline(program, instances, part, recorded)


if __name__ == "__main__":
    main()
