"""The module as a guest in a notebook's process."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import minioc
import pytest

PROBLEM = dict(cells=(64, 64), alpha=1e-5, beta=1e-3, target="sin(7*x) * y", lower=-9, upper=9)


@pytest.mark.parametrize("binding", [{"OMP_PROC_BIND": "false"}, {"OMP_PROC_BIND": "true"}, {}])
def test_importing_and_solving_leave_the_process_alone(script, monkeypatch, binding):
    monkeypatch.delenv("OMP_PROC_BIND", raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert script("""
        import os, pathlib, re, signal, sys
        import numpy

        def condition():
            status = pathlib.Path("/proc/thread-self/status").read_text()
            # The C library catches signals 32 and 33 once there are threads.
            masks = [int(mask, 16) & 0x7fffffff for mask in re.findall(r"Sig[BIC]..:(.*)", status)]
            return os.sched_getaffinity(0), masks, signal.getsignal(signal.SIGINT)

        before = condition()
        import minioc
        assert condition() == before
        minioc.solve(cells=(128, 128), alpha=1, target=1)
        assert condition() == before
        assert not {"matplotlib", "mpi4py"} & set(sys.modules)
    """, **binding) == ""


def test_progress_hears_every_step_on_the_callers_thread(capsys):
    heard = []
    result = minioc.solve(**PROBLEM,
                          progress=lambda step: heard.append((step, threading.get_ident())))
    assert {thread for _, thread in heard} == {threading.get_ident()}
    assert [step for step, _ in heard if step.level == 0] == result.history != []
    assert heard[0][0].cells < (64, 64) == heard[-1][0].cells
    minioc.solve(**PROBLEM, progress=True)
    assert capsys.readouterr().out.splitlines() == [str(step) for step, _ in heard]


@pytest.mark.parametrize("stop, error", [
    (lambda: (os.kill(os.getpid(), signal.SIGINT), time.sleep(60)), KeyboardInterrupt),
    (lambda: 1 / 0, ZeroDivisionError),
    (lambda: minioc.solve(**PROBLEM), RuntimeError),
])
def test_a_stopped_solver_solves_again(stop, error):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    solver = minioc.Solver(**PROBLEM)
    steps = []
    with pytest.raises(error):
        solver.solve(progress=lambda step: (steps.append(step), stop()))
    assert len(steps) == 1
    again = solver.solve()
    assert again.objective == pytest.approx(minioc.solve(**PROBLEM).objective, rel=1e-9)
    assert again.cycles > 1  # It was stopped, and had not run to its end.


def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it(script):
    """Python hands over the GIL only when asked, so the second thread needs the solve to do so."""
    assert script("""
        import os, signal, sys, threading, time, minioc
        from minioc._worker import Job
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.setswitchinterval(1000)
        solver = minioc.Solver(cells=(1024, 1024), alpha=1e-7, beta=1e-4, target="sin(9*x)",
                               upper=50, solver={"start": "zero"})
        answers = []
        tell = Job.tell
        Job.tell = lambda job, news: answers.append(tell(job, news)) or answers[-1]

        def interrupt():
            while not answers:
                time.sleep(0.001)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=interrupt).start()
        try:
            solver.solve()
        except KeyboardInterrupt:
            print(answers[0], answers[-1])
    """) == "True False\n"


def test_any_thread_may_call():
    betas = [0, 1e-3, 2e-3, 3e-3]
    with ThreadPoolExecutor(4) as pool:
        solvers = list(pool.map(lambda beta: minioc.Solver(**PROBLEM | {"beta": beta}), betas))
        objectives = list(pool.map(lambda solver: solver.solve().objective, solvers))
    assert objectives == [minioc.solve(**PROBLEM | {"beta": beta}).objective for beta in betas]


def test_the_interpreter_exits_cleanly_while_solvers_are_alive(script):
    assert script("""
        import atexit, builtins, minioc
        solvers = [minioc.Solver(cells=(32, 32), alpha=1, target=1) for _ in range(3)]
        solvers[0].cycle = builtins.kept = solvers
        atexit.register(lambda: print(solvers[1].solve().status))
        print(solvers[2].solve().status)
    """) == "converged\nconverged\n"


def test_it_exits_during_another_threads_solve(script):
    assert script("""
        import threading, minioc
        within = threading.Event()
        def hang(step):
            within.set()
            threading.Event().wait()
        threading.Thread(daemon=True, target=lambda: minioc.solve(
            cells=(64, 64), alpha=1e-5, beta=1e-3, target=1, progress=hang)).start()
        print(within.wait())
    """) == "True\n"


def test_a_fork_works_before_the_first_use_and_is_refused_after_it(script):
    assert script("""
        import os, sys, warnings, minioc
        warnings.simplefilter("ignore", DeprecationWarning)
        for _ in range(2):
            if os.fork() == 0:
                try:
                    print(minioc.solve(cells=(64, 64), alpha=1).status)
                except RuntimeError as error:
                    print(str(error).split("; ")[1])
                sys.exit()
            assert os.wait()[1] == 0
            solver = minioc.Solver(cells=(64, 64), alpha=1)
    """) == 'converged\nuse multiprocessing.get_context("spawn")\n'


def test_dropped_solvers_give_back_their_memory():
    def resident_bytes():
        minioc.solve(cells=(2, 2), alpha=1)  # It waits its turn behind the closing.
        with open("/proc/self/statm") as numbers:
            return int(numbers.read().split()[1]) * os.sysconf("SC_PAGESIZE")

    def solve():
        minioc.solve(cells=(512, 512), alpha=1, target=1)

    solve()
    before = resident_bytes()
    for _ in range(12):
        solve()
    assert resident_bytes() - before < 4 * 60 * 512**2  # A solver takes some 60 bytes a node.
