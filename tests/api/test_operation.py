"""Flags, the token, metrics, logs and shutdown."""
import json
import os
import pathlib
import re
import subprocess
import sys
import types

import jsonschema
import pytest

from support.contract import DESCRIPTION
from support.daemon import RVGD
from support.process import PATIENCE, wait_until
from support.service import ROOT
from worlds import (ACROSS, ENDLESS, ENDLESS_MAP, ROOMY, WAREHOUSE, after_mounting, connect,
                    pending, read_answer, request_bytes, room, writer_held)


def run(*arguments, cwd=None, **variables):
    return subprocess.run([RVGD, *arguments], capture_output=True, text=True, timeout=PATIENCE,
                          cwd=cwd, env={**os.environ, **variables})


def test_help_gives_each_flag_its_variable_and_default():
    text = run("--help").stdout
    defaults = {"listen": "127.0.0.1:8080", "max-body-mb": 32, "max-vertices": 500000,
                "max-resolution": 720, "max-matrix-cells": 250000, "max-path-poses": 100000,
                "queue": 1024, "allow-origin": "none", "store-mb": 8192, "token-file": "none"}
    for flag, value in defaults.items():
        variable = "RVGD_" + flag.upper().replace("-", "_")
        assert re.search(rf"--{flag} .*\n +{variable}, default {value}\n", text)
    assert run("--version").stdout == f"rvgd {DESCRIPTION['info']['version']}\n"
    manual = (ROOT / "docs/operation.md").read_text()
    assert [flag for flag in re.findall(r"^  (--[a-z-]+) ", text, re.M) if flag not in manual] == []


@pytest.mark.parametrize("arguments, variables, status, words", [
    (["--worker", "2"], {}, 2, "did you mean --workers?"),
    (["serve"], {}, 2, 'unknown command "serve"'),
    (["--db"], {}, 2, "--db needs a value"),
    (["--workers=0"], {}, 2, "--workers must be a whole number from 1"),
    (["--allow-origin", "example.com"], {}, 2, "--allow-origin must be a scheme and a host"),
    (["--allow-origin", "https://example.com/app"], {}, 2, "with no path"),
    (["--queue", "-1"], {}, 2, "--queue must be"),
    ([], {"RVGD_MEMORY_MB": "2G"}, 2, "RVGD_MEMORY_MB must be"),
    (["--listen", "localhost"], {}, 1, "HOST:PORT"),
    (["--listen", "127.0.0.1:99999"], {}, 1, "HOST:PORT"),
    (["--listen", "0", "--token-file", "none"], {}, 1, "cannot read --token-file"),
    (["--listen", "0", "--token-file", "/dev/null"], {}, 1, "must hold one token"),
    (["--listen", "0", "--environments", "/dev/null"], {}, 1, "Not a directory"),
])
def test_bad_start_says_why(tmp_path, arguments, variables, status, words):
    result = run(*arguments, cwd=tmp_path, **variables)
    assert result.returncode == status and words in result.stderr
    assert "Sanitizer" not in result.stderr


@pytest.mark.parametrize("files, cores, total_mb", [
    ({"memory.max": "524288000", "cpu.max": "50000 100000"}, 1, 450),
    ({"memory.limit_in_bytes": "1048576000", "cpu.cfs_quota_us": "100000",
      "cpu.cfs_period_us": "100000"}, 1, 900),
    ({"memory.max": "max", "memory.high": "209715200", "cpu.max": "max 100000"},
     len(os.sched_getaffinity(0)), 180),
])
def test_defaults_follow_the_containers_limits(tmp_path, files, cores, total_mb):
    # The daemon's own groups are not in this tree, as in a container, so its root counts.
    for name, value in files.items():
        (tmp_path / name).write_text(value + "\n")
    for line in pathlib.Path("/proc/self/cgroup").read_text().splitlines():
        if controllers := line.split(":")[1]:
            (tmp_path / controllers).symlink_to(".")
    launcher = after_mounting(f"--bind '{tmp_path}' /sys/fs/cgroup")
    if not launcher:
        pytest.skip("this system allows no mount namespace")
    text = subprocess.check_output([*launcher, RVGD, "--help"], text=True)
    defaults = dict(re.findall(r"RVGD_(\w+), default (\d+)", text))
    assert [int(defaults[name]) for name in ("WORKERS", "TOTAL_MEMORY_MB", "MEMORY_MB")] == \
        [cores, total_mb, total_mb // 2]


def test_taken_port_says_so(daemon, tmp_path):
    result = run("--listen", f"127.0.0.1:{daemon.port}", cwd=tmp_path)
    assert result.returncode == 1 and "Address already in use" in result.stderr


def test_flag_wins_over_its_variable(start_daemon, tmp_path):
    daemon = start_daemon("--queue=7", "--db", tmp_path / "a/b/cache.db",
                          environments=tmp_path / "c/d",
                          env={"RVGD_QUEUE": "nonsense", "RVGD_MEMORY_MB": "3"})
    assert daemon.metric("rvgd_queue_limit") == 7
    assert daemon.metric("rvgd_cache_limit_bytes") == 3 << 20
    assert (tmp_path / "a/b/cache.db").is_file() and (tmp_path / "c/d").is_dir()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_token_guards_all_but_health_and_the_viewer(start_daemon, tmp_path, encoding):
    (tmp_path / "token").write_text("open-sesame\r\n", encoding=encoding)
    daemon = start_daemon("--token-file", tmp_path / "token")
    for pattern, operations in DESCRIPTION["paths"].items():
        for method in operations.keys() - {"parameters"}:
            answer = daemon.call(method.upper(), pattern.replace("{name}", "room"))
            assert answer.status == (200 if pattern in ("/", "/healthz", "/readyz") else 401)
    assert daemon.call("GET", "/viewer/index.html").status != 401
    assert daemon.call("GET", "/unknown").status == 401
    for wrong in ("Bearer open-sesam", "Bearer open-sesame2", "Bearer ", "open-sesame",
                  "Basic open-sesame", "Bearer " + "x" * 5000):
        answer = daemon.call("PUT", "/environments/room", room(), {"Authorization": wrong})
        assert answer.error == (401, "unauthorized")
        assert answer.headers["WWW-Authenticate"].startswith("Bearer")
    assert daemon.call("PUT", "/environments/room", b" " * (8 << 20)).status == 401
    right = {"Authorization": "bearer open-sesame"}
    assert daemon.call("PUT", "/environments/room", room(), right).status == 201
    assert "sesam" not in daemon.log.read_text()


def test_open_address_without_a_token_warns(start_daemon, tmp_path):
    # In a network namespace of its own, where nothing can reach it.
    alone = ("unshare", "--map-root-user", "--net")
    if subprocess.run([*alone, "true"], capture_output=True).returncode:
        pytest.skip("this system allows no network namespace")
    (tmp_path / "token").write_text("secret")
    wide = ("--listen", "0.0.0.0:0")
    assert start_daemon(*wide, launcher=alone).events("no_token")[0]["level"] == "warning"
    guarded = start_daemon(*wide, "--token-file", tmp_path / "token", launcher=alone)
    assert guarded.events("no_token") == start_daemon().events("no_token") == []


def test_metrics_count_and_satisfy_promtool(daemon):
    daemon.put("room", room())
    for _ in range(3):
        daemon.plan("room", **ACROSS)
    daemon.plan('no"such\n', **ACROSS)
    daemon.call("BREW", '/x"%0A}')
    text = daemon.call("GET", "/metrics").body
    promtool = os.environ.get("PROMTOOL", ROOT / "build/promtool")
    result = subprocess.run([promtool, "check", "metrics"], input=text, capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
    plan = 'method="POST",route="/plan"'
    for sample, value in {f'requests_total{{{plan},status="200"}}': 3,
                          f'request_duration_seconds_bucket{{{plan},le="+Inf"}}': 4,
                          'requests_total{method="other",route="other",status="404"}': 1,
                          'errors_total{code="unknown_environment"}': 1,
                          "builds_total": 1, "cache_hits_total": 2, "cache_misses_total": 1,
                          "cache_bytes": daemon.graphs("room")[0]["bytes"], "store_up": 1}.items():
        assert daemon.metric("rvgd_" + sample) == value, sample


def test_each_request_has_one_log_line_with_its_id(daemon):
    answers = [daemon.put("room", room()), daemon.plan("room", **ACROSS),
               daemon.call("GET", "/a%0A%22%FF", None, {"X-Request-Id": "not plain"}),
               daemon.call("GET", "/healthz", None, {"X-Request-Id": "fleet-7"})]
    lines = daemon.events("request")
    assert [(line["request_id"], line["status"]) for line in lines] == \
        [(answer.headers["X-Request-Id"], answer.status) for answer in answers]
    assert len({line["request_id"] for line in lines} - {"not plain"}) == 4
    assert (lines[1]["path"], lines[1]["environment"]) == ("/plan", "room")
    assert (lines[2]["path"], lines[2]["code"]) == ('/a\n"\ufffd', "not_found")
    assert lines[3]["request_id"] == "fleet-7"


def test_log_that_nobody_reads_stalls_nothing(tmp_path):
    with subprocess.Popen([RVGD, "--listen", "0"], cwd=tmp_path, stderr=subprocess.PIPE) as process:
        try:
            port = int(json.loads(process.stderr.readline())["address"].split(":")[1])
            with connect(types.SimpleNamespace(port=port)) as connection:
                for _ in range(500):
                    connection.sendall(request_bytes("/" + "x" * 200, {}))
                    assert read_answer(connection)[0] == 404
        finally:
            process.terminate()
        assert process.wait(PATIENCE) == 0


@pytest.mark.concurrency
def test_sigterm_finishes_running_requests(start_daemon):
    daemon = start_daemon("--drain-timeout-ms", 600000, *ROOMY)
    daemon.put("room", room())
    with connect(daemon), connect(daemon) as running:
        with writer_held(daemon, "room"):
            running.sendall(request_bytes("/environments/room", room(4), "PUT"))
            wait_until(lambda: daemon.metric("rvgd_requests_in_flight") == 1)
            daemon.process.terminate()
            wait_until(lambda: daemon.call("GET", "/environments").error == (503, "shutting_down"))
        assert read_answer(running)[0] == 200
        assert daemon.process.wait(PATIENCE) == 0


@pytest.mark.concurrency
def test_shutdown_goes_through_its_phases(start_daemon):
    daemon = start_daemon("--shutdown-delay-ms", 600000, "--drain-timeout-ms", 600000, *ROOMY)
    daemon.put("huge", ENDLESS_MAP)
    with pending(daemon, "/plan", {"environment": "huge", **ENDLESS}) as running:
        wait_until(lambda: daemon.metric("rvgd_queue_waiting_for_graphs") == 1)
        daemon.process.terminate()
        wait_until(lambda: daemon.call("GET", "/readyz").error == (503, "shutting_down"))
        served = daemon.call("GET", "/environments")
        assert (served.status, served.headers["Connection"]) == (200, "close")
        daemon.process.terminate()
        wait_until(lambda: daemon.call("GET", "/environments").error == (503, "shutting_down"))
        assert daemon.call("GET", "/healthz").status == 200
        daemon.process.terminate()
        status, problem = read_answer(running)
    assert (status, problem["code"], daemon.process.wait(PATIENCE)) == (503, "shutting_down", 0)


def test_drain_ends_by_itself_for_endless_and_stalled_requests(start_daemon):
    daemon = start_daemon("--drain-timeout-ms", 100, "--client-timeout-ms", 600000, *ROOMY)
    daemon.put("huge", ENDLESS_MAP)
    with connect(daemon) as stalled:
        stalled.sendall(request_bytes("/plan", ENDLESS)[:-5])
        with pending(daemon, "/plan", {"environment": "huge", **ENDLESS}) as running:
            wait_until(lambda: daemon.metric("rvgd_queue_waiting_for_graphs") == 1)
            assert daemon.stop() == 0
            assert read_answer(running)[1]["code"] == "shutting_down"


def test_descriptions_are_served_and_agree(daemon):
    assert daemon.call("GET", "/openapi.yaml").body == (ROOT / "openapi.yaml").read_bytes()
    codes = re.findall(r'X\(\w+, "(\w+)"', (ROOT / "server/base/problem.h").read_text())
    assert codes == DESCRIPTION["components"]["schemas"]["Code"]["enum"]

    answer = daemon.call("GET", "/environment.schema.json")
    assert answer.body == subprocess.check_output(
        [sys.executable, ROOT / "scripts/environment_schema.py"])
    validator = jsonschema.Draft202012Validator(answer.json)
    validator.validate(WAREHOUSE)
    assert not validator.is_valid(room(robot={"defaults": {"bata": 1}}))


def test_described_examples_work(daemon):
    daemon.put("warehouse", WAREHOUSE)
    for pattern, operations in DESCRIPTION["paths"].items():
        bodies = operations["post"]["requestBody"]["content"] if "post" in operations else {}
        if "application/json" in bodies:
            example = bodies["application/json"]["example"]
            answer = daemon.call("POST", pattern.replace("{name}", "warehouse"), example)
            assert answer.status in (200, 202), answer.body
