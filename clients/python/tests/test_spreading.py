"""Periods and scenarios over executors, and replicas behind nginx."""

import multiprocessing
import os
import shutil
import socket
import subprocess
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import distributed
import pytest

import grpcscreen
from support import ROOT, free_ports, serve, three_bus, wait_until, with_periods


def listed(results):
    return [(period, result.outcome, list(result)) for period, result in results.items()]


class CountingExecutor(ThreadPoolExecutor):
    """Passes tasks on to another executor, or runs them on one thread."""

    def __init__(self, inner=None):
        super().__init__(1)
        self.inner, self.submitted = inner or super(), 0

    def submit(self, *arguments):
        self.submitted += 1
        return self.inner.submit(*arguments)


def test_scenarios_over_processes_with_private_servers_equal_plain_calls(client):
    studies = {("winter", 1): with_periods(three_bus(), 3), "plain": three_bus(periods=False)}
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        found = grpcscreen.spread_scenarios(studies, executor, periods_per_task=2, shift_factors=True)
    assert {key: listed(each) for key, each in found.items()} == {
        key: listed(client.screen(study, shift_factors=True)) for key, study in studies.items()}


def test_bad_input_is_not_retried(address):
    study = three_bus()
    study.add_period("other", loads={"absent": 1})
    with CountingExecutor() as executor:
        with pytest.raises(grpcscreen.InvalidInputError, match="absent"):
            grpcscreen.spread_periods(study, executor, server=address)
        study.add_period("peak")
        with pytest.raises(grpcscreen.InvalidInputError, match="'peak' is used twice"):
            grpcscreen.spread_periods(study, executor, server=address, periods_per_task=1)
    assert executor.submitted == 1


def test_retries_are_bounded():
    with socket.socket() as deaf, CountingExecutor() as executor:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(grpcscreen.UnavailableError, match="'peak' is unfinished after 2 retries"):
            grpcscreen.spread_periods(three_bus(), executor, server=f"127.0.0.1:{deaf.getsockname()[1]}", retries=2)
    assert executor.submitted == 3


@contextmanager
def replicas_behind_nginx(folder):
    """deploy/nginx.conf as shipped, but for its ports."""
    configuration, ports = (ROOT / "deploy" / "nginx.conf").read_text(), free_ports(3)
    for shipped, port in zip((50051, 50061, 50062), ports):
        configuration = configuration.replace(f"127.0.0.1:{shipped}", f"127.0.0.1:{port}")
    (folder / "nginx.conf").write_text(configuration)
    nginx = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    with ExitStack() as stack:
        replicas = [stack.enter_context(serve(port=port)) for port in ports[1:]]
        balancer = stack.enter_context(subprocess.Popen([nginx, "-p", folder, "-c", folder / "nginx.conf"]))
        stack.callback(balancer.terminate)
        wait_until((folder / "nginx.pid").exists)
        yield f"http://127.0.0.1:{ports[0]}", replicas


def test_96_periods_over_dask_survive_the_loss_of_a_replica(client, synthetic, tmp_path):
    study = with_periods(synthetic, 96)
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None, worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, local_directory=str(tmp_path))
    with cluster, distributed.Client(cluster) as dask, replicas_behind_nginx(tmp_path) as (address, replicas):
        assert len(grpcscreen.spread_periods(with_periods(synthetic, 8), dask, server=address, periods_per_task=1)) == 8
        # Three long calls and a short one. nginx balances by open calls, so when the short one ends, each replica is in a long one.
        executor = CountingExecutor(dask.get_executor())
        results = grpcscreen.spread_periods(
            study, executor, server=address, periods_per_task=31, timeout=120, progress=lambda _: replicas[0].kill())
    assert executor.submitted > 4, "the replica was lost between calls"
    assert listed(results) == listed(client.screen(study))
