"""Download files into a cache, and check each against its known SHA-256 sum."""

import logging
import os
import shutil
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

import pooch
import requests

from bestmember.errors import InputError
from bestmember.public.throttle import RateLimited, Throttle
from bestmember.util.progress import track

CACHE_VARIABLE = "BESTMEMBER_CACHE"
_CONNECTIONS = 4
_TIMEOUT_SECONDS = 30
_RESUMES = "What was fetched is kept, and a rerun resumes from there. Run it again"


def choose_cache_folder(cache: str | Path | None = None) -> Path:
    """Return `cache` if given, else `$BESTMEMBER_CACHE`, else the system's folder for caches."""
    chosen = cache or os.environ.get(CACHE_VARIABLE) or pooch.os_cache("bestmember")
    return Path(chosen).expanduser().absolute()


def fetch(
    files: Mapping[str, str],
    base_url: str | Path,
    cache: str | Path | None = None,
    *,
    retries: int = 3,
) -> list[Path]:
    """Return the paths of local copies of some files, fetching those that the cache lacks.

    A file enters the cache only once its checksum is right. So a download that fails leaves no part
    of it, and the next call resumes at that file.

    Parameters
    ----------
    files
        Maps each file's path below `base_url` to its SHA-256 sum. The result has the same order.
    base_url
        A web address, or a folder.
    cache
        The folder for the copies. By default `$BESTMEMBER_CACHE`, or else the system's cache.
    retries
        How many more times to try a download that fails.

    Raises
    ------
    InputError
        If a file cannot be fetched or has the wrong checksum, or the cache cannot be written.
    """
    base = str(base_url).rstrip("/")
    if base.startswith("file:"):
        base = url2pathname(urlparse(base).path)
    remote = base.lower().startswith(("http://", "https://"))
    store = pooch.Pooch(
        choose_cache_folder(cache),
        f"{base if remote else Path(base).expanduser()}/",
        dict(files),
        retry_if_failed=retries if remote else 0,
    )
    pooch.get_logger().setLevel(logging.WARNING)
    folders = {(store.abspath / path).parent for path in files}
    new_folders = {parent for f in folders for parent in (f, *f.parents) if not parent.exists()}
    pool, throttle = ThreadPoolExecutor(_CONNECTIONS), Throttle()
    download = partial(_download, throttle=throttle) if remote else _copy
    try:
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
        done = pool.map(lambda path: _fetch_one(store, path, download), files)
        return list(track(done, "Fetching public data", len(files)))
    except OSError as error:
        raise InputError(
            f"Cannot write to the cache {store.abspath}: {error.strerror or error}. "
            f"Set {CACHE_VARIABLE} to another folder."
        ) from error
    finally:
        throttle.stop()
        pool.shutdown(cancel_futures=True)
        for folder in sorted(new_folders, reverse=True):
            with suppress(OSError):
                folder.rmdir()


class _FileAbsent(Exception):
    """The file is not at its address. Pooch does not retry after an error of this type."""


def _fetch_one(store: pooch.Pooch, path: str, download: Any) -> Path:
    address = store.get_url(path)
    advice = "or set public_data.base_url to a mirror's address or folder."
    try:
        return Path(store.fetch(path, downloader=download))
    except _FileAbsent as error:
        raise InputError(f"Cannot fetch {address}: {error}. Check the address, {advice}") from error
    except RateLimited as error:
        raise InputError(
            f"Cannot download {address}: {error}. {_RESUMES} later, {advice}"
        ) from None
    except requests.RequestException as error:
        cause = "the connection failed or broke off. Check the network"
        if error.response is not None:
            cause = f"the server answered {error.response.status_code}"
        raise InputError(
            f"Cannot download {address}: after {store.retry_if_failed + 1} attempts, {cause}. "
            f"{_RESUMES}, {advice}"
        ) from error
    except ValueError as error:
        raise InputError(
            f"{address} is corrupt or has changed: its SHA-256 checksum is not "
            f"{store.registry[path]}. It was not kept. Try again, {advice}"
        ) from error


def _download(url: str, output: str, store: pooch.Pooch, throttle: Throttle) -> None:
    while True:  # the throttle raises `RateLimited` in the end
        sent = throttle.wait_for_turn()
        try:
            pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS, chunk_size=2**16)(url, output, store)
            return throttle.record_success()
        except requests.HTTPError as error:
            assert error.response is not None
            status, wait = error.response.status_code, error.response.headers.get("Retry-After")
            if status in (401, 404, 410) or (status == 403 and wait is None):
                raise _FileAbsent(f"the server answered {status}") from error
            if status != 429 and wait is None:
                raise
            throttle.record_refusal(sent, status, wait)


def _copy(path: str, output: str, _store: pooch.Pooch) -> None:
    if not (Path(path).is_file() and os.access(path, os.R_OK)):
        raise _FileAbsent("there is no such file to read")
    shutil.copyfile(path, output)
