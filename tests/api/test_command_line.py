"""The command table, and `casimir run`."""
import json
import os
import pty
import signal
import subprocess

from harness import (ServiceTest, casimir, children, endless, run, spheres, tasks, wait_for,
                     wait_for_end_of, xi)
from shapes import OCTAHEDRON, mesh_pair


class CommandLine(ServiceTest):
    def test_every_command_has_help(self):
        overview = casimir("--help").stdout
        for command in ("run", "estimate", "mesh", "serve", "backup"):
            self.assertIn(f"  {command} ", overview)
            process = casimir(command, "--help")
            self.assertEqual(process.returncode, 0)
            self.assertIn(f"Usage: casimir {command} ", process.stdout)
        self.assertRegex(casimir("--version").stdout, r"^casimir \d+\.\d+\.\d+\n$")

    def test_bad_input_exits_with_2_and_names_the_fault(self):
        for arguments, named in [
                ((), "Usage"), (("fly",), "fly"), (("run",), "JOB.json"), (("run", "a", "b"), "b"),
                (("run", "-", "--wokers", 2), "--wokers"), (("run", "-", "--workers"), "--workers"),
                (("run", "-", "--workers=1.5"), "whole"), (("run", "-", "--format", "x"), "csv"),
                (("run", "-", "--memory", "4Q"), "4G"), (("run", "absent.json"), "absent.json"),
                (("serve", "--port", 70000), "65535"), (("backup", "copy.db"), "--data")]:
            with self.subTest(arguments):
                self.assert_refused(named, *arguments)
        self.assertEqual(casimir("run", "-", job=spheres(-0.5)).returncode, 2)

    def test_a_point_names_the_solver_that_ran(self):
        chosen = run(tasks(1))["points"][0]
        self.assertIn(chosen["settings"]["solver"], ("krylov", "dense", "hierarchical"))
        for method in "krylov", "dense", "hierarchical":
            [point] = run(tasks(1, solver={"method": method}))["points"]
            self.assertEqual(point["settings"]["solver"], method)
            self.assertLess(abs(point["xi"][0]["value"] - chosen["xi"][0]["value"]),
                            point["error"] + chosen["error"])
            self.assertEqual("subspace_dimension" in point["xi"][0], method != "dense")
        self.assert_refused("eigenvalues", "run", "-",
                            job=tasks(1, solver={"method": "hierarchical"}, eigenvalues=2))

    def test_variables_set_options_and_arguments_override_them(self):
        self.assertIn("CASIMIR_PORT", casimir("serve", env={"CASIMIR_PORT": "x"}).stderr)
        self.assertIn("workers=3 ", self.serve(env={"CASIMIR_WORKERS": "3"}).log)
        overridden = {"CASIMIR_WORKERS": "3", "CASIMIR_PORT": "tcp://casimir:8080"}
        self.assertIn("workers=1 ", self.serve("--workers", 1, env=overridden).log)

    def test_only_the_cores_that_the_process_may_use_are_counted(self):
        one = [min(os.sched_getaffinity(0))]
        process = casimir("estimate", "-", job=tasks(1),
                          preexec_fn=lambda: os.sched_setaffinity(0, one))
        self.assertEqual(json.loads(process.stdout)["threads"], 1)

    def test_run_gives_the_energy_of_two_spheres(self):
        result = run(spheres(0.5))
        self.assert_close([result["points"][0]["energy"]], [-0.0443])  # by multipoles
        self.assertEqual(result["stats"]["nodes_cached"], 0)

    def test_the_number_of_workers_does_not_change_the_result(self):
        self.assert_close(xi(run(tasks(7), "--workers", 3)), xi(run(tasks(7), "--workers", 1)))

    def test_other_formats(self):
        value = f"{xi(run(tasks(1)))[0]:.8f}"[:6]
        for name in ("csv", "table"):
            self.assertIn(value, casimir("run", "-", "--format", name, job=tasks(1)).stdout)

    def test_workers_get_mesh_files_from_their_parent(self):
        folder = self.folder()
        (folder / "solid.off").write_bytes(OCTAHEDRON)
        (folder / "job.json").write_text(json.dumps(mesh_pair(file="solid.off")))
        result = json.loads(casimir("run", folder / "job.json").stdout)
        self.assertEqual(result["points"][0]["unknowns"], 12)

    def test_only_a_data_folder_keeps_anything(self):
        folder = self.folder()
        run(tasks(3), cwd=folder, env={"CASIMIR_DATA": str(folder)})
        self.assertEqual(list(folder.iterdir()), [])
        first, second = (run(tasks(3), "--data", folder / "new" / "cache") for _ in range(2))
        self.assertEqual(xi(first), xi(second))
        self.assertEqual([second["stats"][name] for name in ("nodes_computed", "nodes_cached")],
                         [0, 3])

    def test_a_result_that_cannot_be_printed_is_a_failure(self):
        with open("/dev/full", "w") as full:
            process = self.start_run(tasks(1), stdout=full, stderr=subprocess.DEVNULL)
        self.assertEqual(process.wait(), 1)

    def test_run_survives_the_loss_of_its_first_worker(self):
        process = self.start_run(tasks(20), "--workers", 2, stdout=subprocess.PIPE)
        os.kill(wait_for(lambda: children(process.pid))[0], signal.SIGKILL)
        self.assertEqual(json.loads(process.communicate()[0])["stats"]["nodes_computed"], 20)

    def test_a_terminal_gets_a_progress_bar_and_workers_end_with_the_run(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.start_run(endless(), "--workers", 2, stderr=terminal)
        os.close(terminal)
        wait_for(lambda: b" left" in os.read(screen, 1000))
        workers = children(process.pid)
        self.assertTrue(workers)
        process.kill()
        wait_for_end_of(workers)
