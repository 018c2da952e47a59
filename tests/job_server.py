"""Start the pipeline's jobs as forks of one process that has already imported their packages.

On the quick config a job spends most of its time on imports. Only the tests start jobs this way,
and `test_installation.py` checks that jobs started in the usual way write the same bytes.

The tests' own environment calls `hand_over` as each Python starts.
"""

import gc
import importlib
import marshal
import os
import runpy
import select
import signal
import socket
import sys
from pathlib import Path

#: The variable that names the server's socket.
ADDRESS = "BESTMEMBER_TEST_JOBS"
# None of the library, which tests edit.
_PACKAGES = (
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "matplotlib.figure",
    "netCDF4",
    "pint",
    "scipy.optimize",
    "scipy.special",
    "snakemake.iocontainers",
    "snakemake.logging",
    "xarray",
)


def hand_over() -> None:
    """If this process is a job and there is a server, have it do the job, and end as that does."""
    if ADDRESS not in os.environ or ".snakemake/scripts/" not in sys.argv[0]:
        return
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(os.environ[ADDRESS])
        socket.send_fds(server, [b"."], [0, 1, 2])
        server.sendall(marshal.dumps((sys.argv, sys.path, str(Path.cwd()), dict(os.environ))))
        os._exit(ord(server.recv(1) or b"\1"))


def serve(listener: int) -> None:
    """Fork for each connection to the socket, until standard input is closed."""
    import numba

    for name in _PACKAGES:
        importlib.import_module(name)
    numba.njit(lambda: 0)()  # numba sets itself up at its first kernel
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    server = socket.socket(fileno=listener)
    while sys.stdin not in select.select([server, sys.stdin], [], [])[0]:
        with server.accept()[0] as client:
            if os.fork() == 0:
                try:
                    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                    client.sendall(bytes([_run_job(client)]))
                finally:
                    os._exit(0)


def _run_job(client: socket.socket) -> int:
    for ours, theirs in enumerate(socket.recv_fds(client, 1, 3)[1]):
        os.dup2(theirs, ours)
    sys.argv, path, folder, environment = marshal.load(client.makefile("rb"))
    sys.path[:] = [str(Path(sys.argv[0]).parent), *path]
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
        return 0
    except BaseException:
        sys.excepthook(*sys.exc_info())
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()


if __name__ == "__main__":
    serve(int(sys.argv[1]))
