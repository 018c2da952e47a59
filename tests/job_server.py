"""Start the pipeline and its jobs as forks of one process that has imported their packages.

On the quick config they spend most of their time on imports. Only the tests start them this way,
and `test_installation.py` checks that a run started in the usual way writes the same bytes.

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
    "pydantic.main",
    "scipy.optimize",
    "scipy.special",
    "snakemake.cli",
    "snakemake.persistence",
    "typer",
    "xarray",
)
_COMMANDS = [["-m", "bestmember", name] for name in ("audit", "evaluate", "reproduce", "trace")]


def hand_over() -> None:
    """If this process is one of those and there is a server, have it do the work, and then end."""
    ours = ".snakemake/scripts/" in sys.argv[0] or sys.orig_argv[1:4] in _COMMANDS
    if not ours or ADDRESS not in os.environ:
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
                    client.sendall(bytes([_work_for(client)]))
                finally:
                    os._exit(0)


def _work_for(client: socket.socket) -> int:
    for ours, theirs in enumerate(socket.recv_fds(client, 1, 3)[1]):
        os.dup2(theirs, ours)
    sys.stdout = os.fdopen(1, "w", closefd=False)  # the old one remembers whether it can seek
    sys.argv, path, folder, environment = marshal.load(client.makefile("rb"))
    is_command = sys.argv[0] == "-m"
    sys.path[:] = [folder if is_command else str(Path(sys.argv[0]).parent), *path]
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    try:
        if is_command:
            runpy.run_module("bestmember", run_name="__main__", alter_sys=True)
        else:
            runpy.run_path(sys.argv[0], run_name="__main__")
        return 0
    except SystemExit as ended:
        return ended.code or 0
    except BaseException:
        sys.excepthook(*sys.exc_info())
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()


if __name__ == "__main__":
    serve(int(sys.argv[1]))
