"""Runs the program and the baseline as whole processes."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Optional

REPOSITORY = Path(__file__).resolve().parents[1]


@dataclass
class Measured:
    seconds: float
    peak_mb: float
    output: str

    def responses(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.output.splitlines()]

    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = json.loads(self.output.splitlines()[-1])["summary"]
        return summary

    def stage_seconds(self) -> dict[str, float]:
        return {stage["name"]: float(stage["elapsed"][:-1]) for stage in self.summary()["stages"]}


def measure(command: list[str], environment: Optional[dict[str, str]] = None) -> Measured:
    """Wall time and peak memory by GNU time: a child forked from Python would count Python's memory as its own."""
    with tempfile.NamedTemporaryFile("r") as usage, tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        run = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", usage.name, *command], stdout=output, stderr=subprocess.PIPE,
                             text=True, env=os.environ | (environment or {}))
        seconds = time.perf_counter() - start
        if run.returncode != 0:
            sys.exit(f"{' '.join(command)} ended with {run.returncode}:\n{run.stderr[-2000:]}")
        output.seek(0)
        return Measured(seconds, int(usage.read()) * 1024 / 1e6, output.read())


class Program:
    """The published `grpcscreen`."""

    def __init__(self, path: Optional[str]) -> None:
        if path is None:
            folder = REPOSITORY / "artifacts/benchmark"
            subprocess.run(["dotnet", "publish", str(REPOSITORY / "src/GrpcScreen.Cli"), "-c", "Release", "-o", str(folder)],
                           check=True, stdout=sys.stderr)
            path = str(folder / "grpcscreen")
        self.path = path

    def screen(self, arguments: list[str], runs: int = 1) -> Measured:
        """The run of median time."""
        measured = [measure([self.path, "screen", *arguments, "--format", "json"]) for _ in range(runs)]
        return sorted(measured, key=lambda run: run.seconds)[runs // 2]

    def convert(self, arguments: list[str]) -> dict[str, Any]:
        request: dict[str, Any] = json.loads(measure([self.path, "convert", *arguments]).output)
        return request


def common_arguments(description: Optional[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--shared", type=Path, default=REPOSITORY.parent / "shared", help="the folder with cases/, paper/ and baseline/")
    parser.add_argument("--program", help="a published grpcscreen; by default one is published now")
    return parser


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def print_header(title: str, columns: list[str]) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print_row(["---"] + ["---:"] * (len(columns) - 1))
