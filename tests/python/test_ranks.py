"""With an mpi4py communicator. A failed assertion on any rank aborts the script."""

import minioc
import pytest

PRELUDE = """
        import minioc, numpy as np, pytest
        from mpi4py import MPI
        comm = MPI.COMM_WORLD
        problem = dict(cells=(120, 90), alpha=1e-4, beta=1e-3, lower=-9, upper=9)
        def wave(x, y):
            return np.sin(5 * x) * y
"""


def test_blocks_whole_arrays_and_functions_give_the_answer_of_one_rank(script):
    assert script(PRELUDE + """
        alone = minioc.solve(**problem, target=wave)
        own = minioc.nodes(**problem, comm=comm)
        whole = wave(*alone.nodes.coordinates)
        assert comm.allreduce(whole[own.block].size) == whole.size > whole[own.block].size
        for target in (whole[own.block].copy(), whole, wave):
            result = minioc.solve(**problem, target=target, comm=comm)
            assert result.objective == pytest.approx(alone.objective, rel=1e-9)
            assert result.nodes == own
            np.testing.assert_allclose(result.state, alone.state[own.block], atol=1e-8)
        gathered = result.gather(comm, root=1)
        assert (gathered is None) == (comm.rank != 1)
        if gathered:
            np.testing.assert_allclose(gathered.control, alone.control, atol=1e-5)
            print("gathered")

        walls = dict(x_high=dict(control="flux", alpha=1), y_low=dict(control="state", alpha=1))
        expected = minioc.solve(**problem, target=wave, walls=walls).wall_control
        gathered = minioc.solve(**problem, target=wave, walls=walls, comm=comm).gather(comm)
        for wall in walls if gathered else ():
            np.testing.assert_allclose(gathered.wall_control[wall], expected[wall], atol=1e-8)

        # Groups solve different problems, and on this grid some ranks hold no node.
        group = comm.Split(comm.rank // 2)
        tiny = dict(cells=(3, 3), alpha=1, target=lambda x, y: x + comm.rank // 2)
        kept = minioc.Solver(**tiny, comm=group)
        assert kept.solve().objective == pytest.approx(minioc.solve(**tiny).objective)
    """, ranks=3) == "gathered\n"


def test_what_goes_wrong_on_one_rank_ends_the_call_on_all(script):
    script(PRELUDE + """
        shape = minioc.nodes(**problem, comm=comm).shape
        with pytest.raises(ValueError, match=r"is .2, 2.*shape .91, 121. and this rank's block"):
            minioc.solve(**problem, target=np.ones((2, 2) if comm.rank else shape), comm=comm)
        with pytest.raises(ZeroDivisionError if comm.rank == 0 else ValueError, match="by zero"):
            minioc.solve(**problem, target=lambda x, y: 1 / comm.rank, comm=comm)
        with pytest.raises(ValueError, match="expected a communicator"):
            minioc.solve(**problem, comm=MPI.COMM_NULL)

        solver = minioc.Solver(**problem, target=wave, comm=comm)
        with pytest.raises(ZeroDivisionError if comm.rank == 0 else KeyboardInterrupt):
            solver.solve(progress=lambda step: 1 / comm.rank)
        expected = minioc.solve(**problem, target=wave).objective
        assert solver.solve().objective == pytest.approx(expected, rel=1e-9)
        MPI.Finalize()  # While the solver lives.
    """, ranks=2)


@pytest.mark.skipif(not minioc.has_mpi, reason="this build has no MPI")
@pytest.mark.parametrize("start", ["", "from mpi4py import MPI"], ids=["idle", "running"])
def test_an_mpi4py_on_another_mpi_is_refused(script, start):
    script(f"""
        import sys, types, minioc, pytest
        {start}

        class Comm:
            def py2f(self):
                return 0x1234

        other = types.SimpleNamespace(
            Intracomm=Comm, COMM_WORLD=Comm(), COMM_NULL=None, THREAD_MULTIPLE=3,
            Is_initialized=lambda: True, Is_finalized=lambda: False, Query_thread=lambda: 3,
            _handleof=Comm.py2f, get_vendor=lambda: ("Another MPI", (4, 0, 2)))
        sys.modules["mpi4py"] = types.SimpleNamespace(MPI=other)
        with pytest.raises(ValueError, match="uses Another MPI, which is not the MPI that minioc"):
            minioc.solve(cells=(8, 8), alpha=1, comm=other.COMM_WORLD)
    """, ranks=1 if start else None)
