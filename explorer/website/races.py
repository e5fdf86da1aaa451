"""Races for the catalogue. Each takes seconds, so they run side by side and are kept for the next build."""

import hashlib
import json
import multiprocessing
import os
import shutil
import signal
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from explorer.page.messages import Shown, Visit
from explorer.page.race import export_race, prepared_race
from explorer.page.respond import respond
from explorer.problem import files
from explorer.problem.errors import ProblemError
from explorer.problem.model import Problem
from explorer.problem.progress import Report, unwatched
from explorer.website import runtime
from explorer.website.bytecode import source_archive

MOST_PROCESSES = 8


def run_races(home: Problem, queries: Sequence[str], report: Report) -> list[dict[str, str]]:
    """For each query, the answers for its "race" and for that as "csv"; or neither, where it is refused."""
    folder = _cache_folder()
    jobs = [("" if query else files.dumps(home), query) for query in queries]
    paths = {job: folder / hashlib.sha256(repr(job).encode()).hexdigest() for job in jobs}
    texts = {job: runtime.cached(path) or b"" for job, path in paths.items()}
    if missing := [job for job in paths if not texts[job]]:
        count = min(len(missing), os.cpu_count() or 1, MOST_PROCESSES)
        spawn, quiet = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
        pool = ProcessPoolExecutor(count, spawn, signal.signal, quiet)
        try:
            for number, (job, text) in enumerate(zip(missing, pool.map(_race, missing), strict=True), 1):
                texts[job] = text.encode()
                runtime.keep(paths[job], text.encode())
                report(number / len(missing))
        finally:
            pool.shutdown(cancel_futures=True)
    return [json.loads(texts[job]) for job in jobs]


def _cache_folder() -> Path:
    """It belongs to this very code and these libraries. Those of others are dropped."""
    libraries = repr([version(name) for name in ("numpy", "scipy")]).encode()
    folder = runtime.cache_folder() / "races" / hashlib.sha256(source_archive() + libraries).hexdigest()[:16]
    for other in folder.parent.glob("*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    return folder


def _race(job: tuple[str, str]) -> str:
    home, query = job
    visit = Visit(files.loads(home), ()) if home else Visit(lessons=())
    shown = respond({"kind": "change", "query": query}, visit)
    if not isinstance(shown, Shown):
        return "{}"
    visit = replace(visit, shown=shown)
    try:
        scene, text = prepared_race(visit, unwatched)
    except ProblemError:
        return "{}"
    table = export_race(replace(visit, cache=lambda *_: (scene, text)), unwatched, "csv")
    return json.dumps({"race": text, "csv": table})
