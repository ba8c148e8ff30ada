"""The ranks that share a solve: those of an mpi4py communicator, or this process alone."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ._library import core

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm


def ranks_of(comm: Intracomm | None) -> core.Ranks:
    if comm is None:
        return core.Ranks.alone()
    if not core.has_mpi:
        raise ValueError("comm: this build of minioc has no MPI; install it again with "
                         "CMAKE_ARGS=-DMINIOC_ENABLE_MPI=ON")
    from mpi4py import MPI  # Only now, since importing it starts MPI.

    if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
        raise ValueError(f"comm: expected a communicator such as MPI.COMM_WORLD, found {comm!r}")
    if not MPI.Is_initialized() or MPI.Is_finalized() or MPI.Query_thread() < MPI.THREAD_MULTIPLE:
        raise ValueError("comm: minioc works on a thread of its own, so MPI must be running with "
                         "MPI.THREAD_MULTIPLE, which is mpi4py's default")
    # Another MPI would abort on this one's handles. Either it has not been started, or its calls
    # reach the library that was loaded first, whose world has another handle.
    if core.world_handle() != MPI._handleof(MPI.COMM_WORLD):
        raise ValueError(f"comm: mpi4py uses {MPI.get_vendor()[0]}, which is not the MPI that "
                         "minioc was built with; build both with one MPI, as by: MPICC=mpicc pip "
                         "install --force-reinstall --no-binary mpi4py mpi4py")
    return core.Ranks.from_handle(comm.py2f())


@contextmanager
def agreement(comm: Intracomm | None) -> Iterator[None]:
    """If its body fails on one rank it fails on all, so that none waits for that rank for ever."""
    if comm is None:
        yield
        return
    try:
        yield
    except BaseException as error:
        comm.allgather((isinstance(error, MemoryError), f"{type(error).__name__}: {error}"))
        raise
    for rank, failure in enumerate(comm.allgather(None)):
        if failure is not None:
            lacks_memory, message = failure
            raise (MemoryError if lacks_memory else ValueError)(f"on rank {rank}: {message}")
