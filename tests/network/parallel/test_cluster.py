"""A scheduler on loopback, and workers in processes and folders of their own."""

import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import halfway
from halfway.cli.app import main
from halfway.jobs import trips as batch_trips
from halfway.network.parallel import cluster
from halfway.network.results import nearest, trips
from tests.network.scattered import scattered

ORIGINS, DESTINATIONS = scattered(600, 5), scattered(600, 6)


@pytest.fixture(scope="module")
def net():
    return halfway.load("sample", cache=False, max_snap_m=300)


@pytest.fixture(scope="module")
def scheduler():
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True) as local:
        yield local


@pytest.fixture(scope="module")
def start_worker(scheduler, tmp_path_factory):
    with ExitStack() as stack:

        def start():
            folder = tmp_path_factory.mktemp("worker")
            options = ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--local-directory=."]
            command = [sys.executable, "-m", "dask", "worker", scheduler.scheduler_address, *options]
            worker = stack.enter_context(subprocess.Popen(command, cwd=folder))
            stack.callback(worker.kill)
            return worker

        yield start


@pytest.fixture(scope="module")
def workers(start_worker):
    return [start_worker(), start_worker()]


@pytest.fixture
def client(scheduler, workers, monkeypatch):
    monkeypatch.setattr(trips, "_ROWS_A_PIECE_ON_A_CLUSTER", 30)
    with Client(scheduler.scheduler_address, set_as_default=False) as client:
        client.wait_for_workers(len(workers), timeout=120)
        yield client


def eventually(holds):
    for _ in range(1200):
        if holds():
            return True
        time.sleep(0.05)
    return False


def networks_on_workers(client):
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [sorted(name for name in names if name.startswith("halfway")) for names in plugins.values()]


def test_a_cluster_gives_the_numbers_of_this_machine_and_gets_the_network_once(net, client):
    places = ["Bulevardi 7", None, *ORIGINS[2:]]
    pd.testing.assert_frame_equal(
        net.route_many(places, DESTINATIONS, client=client), net.route_many(places, DESTINATIONS)
    )
    sent = networks_on_workers(client)
    found, expected = net.matrix(places[:40], DESTINATIONS, client=client), net.matrix(places[:40], DESTINATIONS)
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())
    assert networks_on_workers(client) == sent
    assert [len(names) for names in sent] == [1, 1]


@pytest.mark.filterwarnings("ignore:.*cannot be placed")
def test_a_cluster_finds_the_same_nearest_and_access(net, client, monkeypatch):
    monkeypatch.setattr(nearest, "_ROWS_A_PIECE", 500)
    for ask, more in ((net.nearest, 3), (net.access, [1, 2])):
        pd.testing.assert_frame_equal(ask(ORIGINS, DESTINATIONS, more, client=client), ask(ORIGINS, DESTINATIONS, more))


def test_workers_drop_the_network_when_its_client_leaves(net, scheduler, client):
    with Client(scheduler.scheduler_address, set_as_default=False) as other:
        net.route_many(ORIGINS[:2], DESTINATIONS[:2], client=other)
        assert all(networks_on_workers(client))
    assert eventually(lambda: not any(networks_on_workers(client)))


def test_the_commands_write_the_same_files_on_a_cluster(scheduler, client, tmp_path, monkeypatch):
    monkeypatch.setattr(batch_trips, "_ROWS_WITH_PATHS", 7)
    table = tmp_path / "trips.csv"
    pd.DataFrame(np.hstack([ORIGINS, DESTINATIONS])[:30], columns=["lat1", "lon1", "lat2", "lon2"]).to_csv(table)
    compare = ["batch", "sample", str(table), "--compare", "--close", "Kaivokatu", "--avoid", "tunnel"]
    for command in (["batch", "sample", str(table), "--geometry"], ["matrix", "sample", str(table)], compare):
        assert main([*command, "-o", str(tmp_path / "here.csv")]) == 0
        assert main([*command, "-o", str(tmp_path / "there.csv"), "--scheduler", scheduler.scheduler_address]) == 0
        assert (tmp_path / "there.csv").read_bytes() == (tmp_path / "here.csv").read_bytes()


def test_a_job_outlives_all_its_workers_once_another_joins(net, client, workers, start_worker, monkeypatch):
    started, start = [], cluster.Cluster.start

    def start_and_kill(self, *arguments):
        started.append(start(self, *arguments))
        if len(started) == 10:
            for worker in workers:
                worker.kill()
                worker.wait()
            workers[:] = [start_worker()]
        return started[-1]

    monkeypatch.setattr(cluster.Cluster, "start", start_and_kill)
    found = net.route_many(ORIGINS, DESTINATIONS, client=client)
    assert len(started) == 20
    pd.testing.assert_frame_equal(found, net.route_many(ORIGINS, DESTINATIONS))


def test_a_scheduler_that_is_not_there_is_reported(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(halfway.ServiceError, match="dask scheduler"), cluster.connected(address):
            pass


@pytest.mark.parametrize("was_used", [False, True])
def test_a_closed_client_is_reported(net, client, was_used):
    if was_used:
        net.route_many(ORIGINS[:2], DESTINATIONS[:2], client=client)
    client.close()
    with pytest.raises(halfway.ServiceError, match="client is closed"):
        net.route_many(ORIGINS, DESTINATIONS, client=client)


def test_a_client_must_be_a_client(net):
    with pytest.raises(halfway.InputError, match=r"distributed\.Client"):
        net.route_many(ORIGINS, DESTINATIONS, client="an address")
