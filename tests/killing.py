"""Killing a run at a chosen moment: after so many changes to its folder, and a pause."""

import contextlib
import ctypes
import os
import select
import signal
import struct
import subprocess
import time
from pathlib import Path

# Of inotify(7): a file that was written is closed; one is renamed, made or removed.
CHANGES = 0x8 | 0x40 | 0x100 | 0x200
EVENT = struct.Struct("iIII")
PATIENCE = 300


def descendants(pid):
    found = []
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        for thread in Path(f"/proc/{pid}/task").iterdir():
            for child in (thread / "children").read_text().split():
                found += [int(child), *descendants(child)]
    return found


def is_rank(pid):
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/comm").read_text() == "rouleau\n"
    return False


class WatchedRun:
    """Processes are held by descriptors, so that no signal can reach another with the same id."""

    def __init__(self, words, folder, ranks):
        libc = ctypes.CDLL(None)
        folder.mkdir(exist_ok=True)
        self.watch = libc.inotify_init1(os.O_CLOEXEC)
        assert libc.inotify_add_watch(self.watch, bytes(folder), CHANGES) >= 0
        self.log = folder.with_suffix(".log")
        with self.log.open("w") as log:
            # Open MPI would wait for seconds before it ends the other ranks.
            self.process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                env={**os.environ, "OMP_NUM_THREADS": "1", "OMPI_MCA_mpi_yield_when_idle": "1",
                     "OMPI_MCA_odls_base_sigkill_timeout": "0"})
        self.ended = os.pidfd_open(self.process.pid)
        self.ranks = {}
        while len(self.ranks) < ranks and not self.ends_within(0.005):
            for pid in filter(is_rank, {self.process.pid, *descendants(self.process.pid)}):
                with contextlib.suppress(ProcessLookupError):
                    self.ranks[pid] = self.ranks.get(pid) or os.pidfd_open(pid)
        self.began = time.monotonic()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.process.kill()
        self.process.wait()
        for descriptor in (self.watch, self.ended, *self.ranks.values()):
            os.close(descriptor)

    def ends_within(self, seconds):
        return bool(select.select([self.ended], [], [], seconds)[0])

    def changes(self):
        """The name of the file at each change, until the run ends."""
        while self.watch in select.select([self.watch, self.ended], [], [], PATIENCE)[0]:
            events = os.read(self.watch, 65536)
            while events:
                end = EVENT.size + EVENT.unpack_from(events)[3]
                yield events[EVENT.size:end].rstrip(b"\0").decode()
                events = events[end:]

    def kill(self, which=slice(None)):
        for _, descriptor in sorted(self.ranks.items())[which]:
            with contextlib.suppress(ProcessLookupError):
                signal.pidfd_send_signal(descriptor, signal.SIGKILL)

    def wait_after_kill(self):
        """Now and then Open MPI's launcher does not end after a kill. It is then killed too."""
        if not self.ends_within(30):
            alive = sum(not select.select([rank], [], [], 0)[0] for rank in self.ranks.values())
            print(f"\nmeasured: a launcher did not end, with {alive} rank(s) alive", flush=True)
            self.kill()
            self.process.kill()
        return self.wait()

    def wait(self):
        """Returns the exit status, once no rank can write any more."""
        status = self.process.wait(PATIENCE)
        for descriptor in self.ranks.values():
            assert select.select([descriptor], [], [], PATIENCE)[0], "a rank outlives its launcher"
        return status
