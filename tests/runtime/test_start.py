"""What the program does while MPI and Kokkos start."""

import os
import subprocess

import yaml


def solve(*flags, **environment):
    done = subprocess.run([os.environ["MINIOC"], "solve", "inputs/sparse.yaml", "--quiet",
                           "--set", "grid.cells=[8, 8]", "--report", "-", *flags],
                          capture_output=True, text=True, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    assert yaml.safe_load(done.stdout)["status"] == "converged"
    return done


def test_kokkos_configuration_stays_out_of_the_report():
    assert "Kokkos Version" in solve("--kokkos-print-configuration").stderr


def test_a_run_without_a_launcher_needs_no_session_folder(tmp_path):
    (tmp_path / "a file").touch()
    solve(OMPI_MCA_orte_tmpdir_base=str(tmp_path / "a file" / "sessions"))
