"""GDAL is optional, and can reach nothing but its input. A script stands in for it here."""
import os
import signal
import socket
import subprocess

import pytest

from support import dxf
from support.daemon import RVGD
from support.process import wait_until

DRAWING = dxf.drawing(dxf.rectangle(0, 0, 9, 9)).encode()


def start_import(folder, script=None):
    """With only folder/bin on PATH, and in it an ogrinfo that runs the script on a drawing."""
    (folder / "bin").mkdir()
    if script:
        program = folder / "bin/ogrinfo"
        program.write_text('#!/bin/bash\nif [ "$1" = --formats ]; then\n'
                           'echo "  DXF -vector- (rw): a"; echo "  Other One -vector- (ro): b"\n'
                           f"exit; fi\n{script}\n")
        program.chmod(0o755)
    (folder / "a.dxf").write_bytes(DRAWING)
    return subprocess.Popen([RVGD, "import", folder / "a.dxf"], stderr=subprocess.PIPE, text=True,
                            env={**os.environ, "PATH": str(folder / "bin"), "TOKEN": "t"})


def message(folder, script=None):
    command = start_import(folder, script)
    _, errors = command.communicate()
    assert command.returncode == 1, errors
    return errors


def test_without_gdal_the_package_is_named(tmp_path):
    assert "the package is gdal-bin" in message(tmp_path)


def test_it_reaches_no_file_socket_or_variable_and_no_other_driver(tmp_path):
    (tmp_path / "private").write_text("x\n")
    with socket.create_server(("127.0.0.1", 0)) as server:
        errors = message(tmp_path, f"""
            try() {{ if (eval "$2") 2>&-; then echo -n "$1=yes "; else echo -n "$1=no "; fi; }}
            {{ echo -n "ERROR 1: "
              try input "read < /proc/self/fd/0"
              try read "read < {tmp_path}/private"
              try write "echo > {tmp_path}/new"
              try connect "echo > /dev/tcp/127.0.0.1/{server.getsockname()[1]}"
              echo "token=$TOKEN $GDAL_SKIP"; }} >&2; exit 1""")
    assert "input=yes read=no write=no connect=no token= Other One," in errors


def test_its_time_memory_and_output_are_bounded(tmp_path):
    errors = message(tmp_path,
                     'echo "ERROR 1: $(ulimit -Ht) $(ulimit -Hd) $(ulimit -Hf)" >&2; exit 1')
    assert f"30 {384 * 1024} {128 * 1024}" in errors


@pytest.mark.parametrize("script, cause", [
    ("exec /usr/bin/truncate -s 200M /proc/self/fd/1", "GDAL was stopped (File size limit"),
    ("echo 'OGRFeature(entities):0'; echo '  LINESTRING (0 0,9 9)'", "gave up on the DXF"),
], ids=["too much", "too little"])
def test_a_listing_that_is_not_whole_is_refused(tmp_path, script, cause):
    assert cause in message(tmp_path, script)


def test_it_ends_with_the_import(tmp_path):
    command = start_import(tmp_path, "exec /usr/bin/sleep 99")

    def sleepers():
        with open(f"/proc/{command.pid}/task/{command.pid}/children") as children:
            return [child for child in children.read().split() if is_asleep(child)]

    def is_asleep(child):
        try:
            with open(f"/proc/{child}/stat") as status:
                return "(sleep) S" in status.read()
        except OSError:
            return False
    try:
        wait_until(sleepers)
        child, = sleepers()
    finally:
        command.send_signal(signal.SIGKILL)
        command.communicate()
    wait_until(lambda: not is_asleep(child))
