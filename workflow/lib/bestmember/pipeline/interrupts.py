"""Stop a run's jobs quietly when the user presses Ctrl-C.

A terminal sends Ctrl-C to every job as well as to the run, and each job that is still importing its
packages would print a traceback. So the jobs ignore Ctrl-C, and the run ends them itself.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_USUAL_PREFIX = "set -euo pipefail; "  # Snakemake's own start of every shell command


@contextmanager
def stop_jobs_on_interrupt(notify: Callable[[], None]) -> Iterator[None]:
    """Within a `with` block, answer Ctrl-C by calling `notify` and ending this process's jobs.

    `KeyboardInterrupt` is then raised as usual.
    """
    from snakemake.shell import shell

    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def interrupt(*_: object) -> None:
        notify()
        _terminate_jobs()
        raise KeyboardInterrupt

    shell.prefix(f"trap '' INT; {_USUAL_PREFIX}")
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        shell.prefix(_USUAL_PREFIX)


def _terminate_jobs() -> None:
    import psutil

    # A notebook that calls `evaluate` may have other children.
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if any(".snakemake/scripts/" in word for word in child.cmdline()):
                child.terminate()
