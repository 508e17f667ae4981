"""`invlib sweep` in several processes, and on a Dask cluster that the test starts on loopback."""

import importlib
import multiprocessing
import socket

import pytest
from distributed import LocalCluster

from invtools import sweep as sweeping
from tests.support import skip_under_wine

ROWS = "sku,A,theta\n" + "".join(f"x{row},{200 + row},{'soon' if row == 17 else 0.1}\n" for row in range(40))


@pytest.fixture
def sweep(invlib, tmp_path, monkeypatch):
    monkeypatch.setattr(sweeping, "_PART", 4)
    (tmp_path / "in.csv").write_text(ROWS)
    return lambda *options: invlib("sweep", "yang", tmp_path / "in.csv", *options)


@pytest.fixture
def cluster():
    skip_under_wine()
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as local:
        yield local


@pytest.fixture
def fails(sweep, tmp_path):
    """Run a sweep that must fail with one last message, and leave the output as it was."""

    def message(*options):
        out = tmp_path / "out.csv"
        out.write_text("old")
        done = sweep("-o", out, *options)
        assert (done.returncode, out.read_text(), done.stderr.count("invlib: ")) == (2, "old", 1)
        assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.csv"]
        return done.stderr.splitlines()[-1]

    return message


def midway(monkeypatch, action):
    """Have `action` happen as the eighth of the ten parts is cut."""
    cut_part = sweeping.cut_part

    def cut(model, table, names, rows):
        if rows.start == 28:
            action()
        return cut_part(model, table, names, rows)

    monkeypatch.setattr(sweeping, "cut_part", cut)


def results(done):
    return done.returncode, done.stdout, [line for line in done.stderr.splitlines() if "solved" not in line]


def test_processes_give_what_one_gives(sweep):
    assert results(sweep("--workers", 2)) == results(sweep())
    assert not multiprocessing.active_children()


def test_a_process_that_is_killed_gets_one_message(fails, monkeypatch):
    def kill():
        for child in multiprocessing.active_children():
            child.kill()
            child.join()

    midway(monkeypatch, kill)
    assert "a worker process was ended" in fails("--workers", 2)


def test_a_cluster_gives_what_one_process_gives_though_it_loses_a_worker(sweep, cluster, monkeypatch):
    alone = sweep()
    scheduler = cluster.scheduler

    def lose_the_busiest():
        busiest = max(
            scheduler.workers.values(), key=lambda worker: len(worker.has_what) + len(worker.processing)
        )
        cluster.sync(scheduler.remove_worker, busiest.address, stimulus_id="lost")

    midway(monkeypatch, lose_the_busiest)
    assert results(sweep("--scheduler", cluster.scheduler_address))[:2] == results(alone)[:2]
    assert len(scheduler.workers) == 1


def test_a_cluster_that_loses_every_worker_is_not_waited_for_for_ever(fails, cluster, monkeypatch):
    monkeypatch.setattr("invtools.sweep.cluster._WITHOUT_WORKERS", 0.2)
    monkeypatch.setattr("invtools.sweep.cluster._POLL", 0.1)

    def lose_all():
        for address in list(cluster.scheduler.workers):
            cluster.sync(cluster.scheduler.remove_worker, address, stimulus_id="lost")

    midway(monkeypatch, lose_all)
    assert "has had no worker" in fails("--scheduler", cluster.scheduler_address)


def test_a_scheduler_that_is_lost_gets_one_message(fails, cluster, monkeypatch):
    monkeypatch.setattr("invtools.sweep.cluster._CONNECTING", 1)
    midway(monkeypatch, cluster.close)
    assert "nothing was written" in fails("--scheduler", cluster.scheduler_address)


def test_a_worker_with_another_version_is_named(fails, cluster, monkeypatch):
    versions = iter(["0.0"])
    monkeypatch.setattr("invtools.sweep.cluster.version", lambda name: next(versions, "9.9"))
    assert "has invlib 9.9, and this command has 0.0" in fails("--scheduler", cluster.scheduler_address)


def test_a_worker_that_lacks_our_modules_fails_the_sweep_and_lives(fails, cluster, monkeypatch):
    """As when a worker of an old release joins after the versions were compared."""
    cut_part = sweeping.cut_part
    monkeypatch.setattr(sweeping, "cut_part", lambda *where: cut_part(*where)._replace(model=Missing()))
    assert "No module named 'not_installed'" in fails("--scheduler", cluster.scheduler_address)
    assert len(cluster.scheduler.workers) == 2


class Missing:
    def __reduce__(self):
        return importlib.import_module, ("not_installed",)


def test_an_unreachable_scheduler_gets_one_message(fails, monkeypatch):
    skip_under_wine()
    monkeypatch.setattr("invtools.sweep.cluster._CONNECTING", 0.2)
    with socket.socket() as closed:  # ours, and never listening
        closed.bind(("127.0.0.1", 0))
        assert "cannot reach a Dask scheduler" in fails("--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--workers", 0], "1 or more"),
        (["--workers", 2, "--scheduler", ""], "not both"),
        (["--scheduler", ""], "needs an"),
    ],
)
def test_bad_options(fails, options, cause):
    assert cause in fails(*options)


def test_without_dask_the_extra_is_named(fails, monkeypatch):
    monkeypatch.setattr("invtools.sweep.workers.find_spec", lambda name: None)
    assert "invlib[dask]" in fails("--scheduler", "")
