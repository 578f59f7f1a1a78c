import csv
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from types import SimpleNamespace

import pytest

import symrel as sr
from symrel import workers as executors
from symrel.runs import batch
from symrel.runs.table_file import TableFile
from tests.cli.running import error_of, result_of, run
from tests.networks import BACKBONE


def rows_of(path):
    with path.open(newline="") as file:
        return sorted(csv.DictReader(file), key=lambda row: row["key"])


RING = ("cycle:10", "--p", "0.9")


@pytest.fixture(
    scope="module",
    params=[RING, pytest.param((BACKBONE,), marks=pytest.mark.slow)],
    ids=["ring", "backbone"],
)
def network(request):
    return request.param


@pytest.fixture(scope="module")
def serial(network, tmp_path_factory):
    path = tmp_path_factory.mktemp("batch") / "pairs.csv"
    rows = result_of("batch", *network, "--pairs", "-o", path)["rows"]
    assert rows == (45 if network is RING else 1128)
    return rows_of(path)


@pytest.fixture
def only_elsewhere(network, serial, monkeypatch):
    """This process can solve nothing, and hands out the items a part at a time."""
    monkeypatch.setattr(batch, "probabilities", None)
    if network is RING:
        monkeypatch.setattr(batch, "_IN_FLIGHT", 8)


def test_all_pairs(network, serial):
    values = {
        frozenset((row["source"], row["target"])): float(row["reliability"]) for row in serial
    }
    assert set(values) == set(map(frozenset, combinations(sr.read(network[0]).nodes, 2)))
    if network is RING:
        for (first, second), value in values.items():
            hops = abs(int(first) - int(second))
            assert value == pytest.approx(0.9**hops + 0.9 ** (10 - hops) - 0.9**10, rel=1e-12)
    else:
        assert values[frozenset(("Frankfurt", "Hong Kong"))] == pytest.approx(0.998052, abs=1e-6)


@pytest.mark.usefixtures("only_elsewhere")
def test_local_processes_give_the_same(network, serial, tmp_path):
    result_of("batch", *network, "--pairs", "-o", tmp_path / "pairs.csv", "--jobs", "2")
    assert rows_of(tmp_path / "pairs.csv") == serial


@pytest.mark.filterwarnings("ignore")
@pytest.mark.usefixtures("only_elsewhere")
@pytest.mark.parametrize("loses_a_worker", [False, True])
@pytest.mark.slow
def test_a_cluster_gives_the_same(network, serial, tmp_path, monkeypatch, loses_a_worker):
    distributed, path = pytest.importorskip("distributed"), tmp_path / "pairs.csv"
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(
        **options, scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    ) as cluster:
        append, written = TableFile.append, []
        worker = cluster.workers[0].process.process._process

        def append_and_stop_a_worker(table, row):
            append(table, row)
            written.append(row)
            if loses_a_worker and len(written) == len(serial) // 4:
                worker.kill()

        monkeypatch.setattr(TableFile, "append", append_and_stop_a_worker)
        result_of(
            "batch", *network, "--pairs", "-o", path, "--scheduler", cluster.scheduler_address
        )
        assert worker.is_alive() != loses_a_worker
    assert rows_of(path) == serial


@pytest.mark.parametrize("name", ["pairs.csv", "pairs.jsonl"])
def test_an_interrupted_run_resumes(tmp_path, name):
    network = sr.Network([("=1+1", 'a,"b"', 0.9), ('a,"b"', "é\n", "1/3"), ("é\n", " c", 0.5)])
    asked = []

    def event(network, terminals):
        asked.append(terminals)
        if len(asked) == 4:
            raise KeyboardInterrupt
        return sr.connected(network, terminals)

    with pytest.raises(KeyboardInterrupt):
        sr.batch(network, path := tmp_path / name, pairs=True, event=event, exact=True)
    path.write_bytes(path.read_bytes()[:-9])
    result = sr.batch(network, path, pairs=True, event=event, exact=True)
    assert (result.rows, result.resumed, result.failed, len(asked)) == (6, 2, 0, 8)
    sr.batch(network, whole := tmp_path / f"whole-{name}", pairs=True, event=event, exact=True)
    assert path.read_bytes() == whole.read_bytes()


def test_a_failed_item_is_recorded_and_the_rest_go_on(tmp_path):
    path, late = tmp_path / "files.jsonl", tmp_path / "late.csv"
    arguments = (
        "batch",
        "bridge",
        late,
        "grid:30x30",
        "cycle:3",
        "--p",
        "0.5",
        "-o",
        path,
        "--exact",
    )
    assert run(*arguments).exit_code == 1
    rows = [json.loads(line) for line in path.read_text().splitlines()]
    assert [row["exact_reliability"] for row in rows] == ["7/16", None, None, "1/2"]
    assert ("late.csv" in rows[1]["error"], "limit" in rows[2]["error"]) == (True, True)
    late.write_text("source,target\na,b\n")
    assert "3 were there already; 1 failed" in run(*arguments).stdout
    assert "4 were there already" in run(*arguments).stdout
    assert "3 were there already" in run(*arguments, "--retry").stdout
    assert len(path.read_text().splitlines()) == 4


def test_any_executor_and_any_event(tmp_path):
    threads = set()

    def restored(network, terminals):
        threads.add(threading.current_thread())
        return sr.restored(network, terminals)

    with ThreadPoolExecutor(2) as pool:
        sr.batch("bridge", path := tmp_path / "two.csv", pairs=True, event=restored, executor=pool)
    assert threading.current_thread() not in threads
    (ends,) = (row for row in rows_of(path) if (row["source"], row["target"]) == ("1", "4"))
    assert float(ends["reliability"]) == pytest.approx(0.9**4)
    assert (
        result_of(
            "batch", "path:3", "--p", "0.5", "--directed", "--pairs", "-o", tmp_path / "d.csv"
        )["rows"]
        == 6
    )


def test_nothing_else_is_written_over(tmp_path):
    path = tmp_path / "pairs.csv"
    result_of("batch", "bridge", "--pairs", "-o", path)
    before = path.read_bytes()
    for other in (("--p", "0.5"), ("--max-hops", "2")):
        assert "another network or other options" in error_of(
            "batch", "bridge", "--pairs", "-o", path, *other
        )
    assert path.read_bytes() == before
    for name, text in (
        ("mine.csv", "a,b\n1,2\n"),
        ("one.csv", "a,b"),
        ("mine.jsonl", '{"network": 1}\n'),
    ):
        (tmp_path / name).write_text(text)
        assert "not the table of a batch" in error_of("batch", "bridge", "-o", tmp_path / name)
        assert (tmp_path / name).read_text() == text
    assert ".csv or .jsonl" in error_of("batch", "bridge", "-o", tmp_path / "pairs.xlsx")


def test_a_table_answers_one_question_about_one_state_of_each_network(tmp_path):
    def within(hops):
        return lambda network, terminals: sr.connected(network, terminals, max_hops=hops)

    odd, path = sr.Network([("a\tb", "c", 0.9)]), tmp_path / "rows.csv"
    sr.batch(odd, path, pairs=True, event=within(1))
    for network, options in (
        (odd, {"pairs": True, "event": within(2)}),
        (odd, {"event": within(1)}),
        (odd.with_probabilities(0.5), {"pairs": True, "event": within(1)}),
    ):
        with pytest.raises(sr.InputError, match="another network or other options"):
            sr.batch(network, path, **options)
    assert sr.batch({"more": odd}, path, pairs=True, event=within(1)).resumed == 0
    assert len(rows_of(path)) == 2


def test_the_error_of_a_file_goes_once_it_is_mended(tmp_path):
    links, path = tmp_path / "links.csv", tmp_path / "rows.csv"
    for p in ("oops", "0.9"):
        links.write_text(f"source,target,p\na,b,{p}\nb,c,0.9\n")
        sr.batch(links, path, pairs=True)
    assert [row["error"] for row in rows_of(path)] == ["", "", ""]


def test_a_batch_of_endless_pairs_writes_rows_and_stops(tmp_path, clock):
    clock.step = 0.005
    path = tmp_path / "pairs.csv"
    limits = ["--memory-limit", "100MB", "--time-limit", 1]
    error = error_of("batch", "path:3000", "--p", 0.9, "--pairs", "-o", path, *limits, status=3)
    assert "4,498,500 pairs" in error
    assert {"source": "0", "target": "1", "reliability": "0.9"}.items() <= min(
        rows_of(path), key=lambda row: int(row["target"])
    ).items()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_a_cluster_without_workers_is_said_to_have_none(tmp_path, clock):
    clock.step = 0.25
    with pytest.importorskip("distributed").LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        options = ["--scheduler", cluster.scheduler_address, "--time-limit", 2]
        error = error_of(
            "batch", "bridge", "--p", 0.9, "-o", tmp_path / "t.csv", *options, status=3
        )
    assert "waiting for the cluster to have workers" in error


@pytest.mark.parametrize(
    ("platform", "cores", "wanted", "started"),
    [("win32", 128, 100, 61), ("linux", 128, 100, 100), ("linux", 2, 10**5, 8), ("win32", 2, 3, 3)],
)
def test_no_more_processes_than_the_machine_takes(monkeypatch, platform, cores, wanted, started):
    monkeypatch.setattr(executors, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(executors.os, "cpu_count", lambda: cores)
    assert executors.process_count(wanted) == started
