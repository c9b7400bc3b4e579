"""Nothing is computed twice."""
from harness import ServiceTest, gaps, run, spheres, tasks, xi


class Cache(ServiceTest):
    def test_a_repeated_job_computes_nothing_whatever_its_names(self):
        service = self.serve()
        first = service.compute(spheres(tolerance=0.01))
        service.kill()
        renamed = spheres(tolerance=0.01, name="again")
        renamed["bodies"][0]["name"] = "left"
        second = service.start().compute(renamed)
        self.assertEqual(second["stats"]["nodes_computed"], 0)
        self.assertEqual(second["stats"]["nodes_cached"], first["stats"]["nodes_computed"])
        self.assertEqual(second["points"], first["points"])

    def test_equal_jobs_at_the_same_time_share_their_tasks(self):
        service = self.serve("--workers", 2)
        results = [service.result(job_id) for job_id in [service.submit(tasks(30)) for _ in "abc"]]
        self.assertEqual(service.metric("nodes_computed_total"), 30)
        self.assertEqual(xi(results[0]), xi(results[2]))

    def test_another_geometry_or_solver_is_not_taken_from_the_cache(self):
        service = self.serve()
        service.compute(tasks(2))
        for job in (tasks(2, gap=1.000001), tasks(2, 0.5), tasks(2, solver={"method": "dense"})):
            self.assertEqual(service.compute(job)["stats"]["nodes_cached"], 0)

    def test_added_sweep_points_reuse_the_others(self):
        service = self.serve()
        before = service.compute(tasks(3, sweep=gaps(1, 1.2, 1.4)))
        after = service.compute(tasks(3, sweep=gaps(1, 1.2, 1.3, 1.4)))
        self.assertEqual(xi(after)[:6] + xi(after)[9:], xi(before))
        self.assertLess(after["stats"]["matvecs"], before["stats"]["matvecs"] / 2)

    def test_a_tighter_tolerance_reuses_what_still_applies(self):
        service = self.serve()
        service.compute(spheres(tolerance=3e-3))
        self.assertGreater(service.compute(spheres(tolerance=1e-3))["stats"]["nodes_cached"], 0)

    def test_subspaces_answer_other_gaps_after_a_restart(self):
        service = self.serve()
        first = service.compute(tasks(3, 0.4, sweep=gaps(1, 2)))
        service.kill()
        between = tasks(3, 0.4, sweep=gaps(1.5))
        warm, cold = service.start().compute(between), run(between)
        self.assertEqual([each["stats"]["subspaces_reused"] for each in (first, warm, cold)],
                         [0, 3, 0])
        self.assertLess(warm["stats"]["matvecs"], cold["stats"]["matvecs"] / 2)
        self.assert_close(xi(warm), xi(cold))

    def test_a_job_between_another_s_gaps_takes_its_meshes_and_wavenumbers(self):
        service = self.serve()
        first = service.compute(spheres(tolerance=0.01, sweep=gaps(0.5, 2)))["points"][0]
        between = spheres(tolerance=0.01, sweep=gaps(1.1))
        result, alone = service.compute(between), run(between)["points"][0]
        point = result["points"][0]
        self.assertEqual(result["stats"]["subspaces_reused"], result["stats"]["nodes_computed"])
        self.assertEqual([node["k"] for node in point["xi"]], [node["k"] for node in first["xi"]])
        self.assertLess(abs(point["energy"] - alone["energy"]), point["error"] + alone["error"])
        self.assertEqual(service.compute(between)["stats"]["nodes_computed"], 0)

    def test_a_recycled_chain_resumes_after_a_kill_with_the_same_values(self):
        job = tasks(24, 0.5, solver={"method": "arnoldi", "recycle": True, "dimension": 20})
        service = self.serve("--cache-size", 0, "--workers", 1)
        job_id = service.submit_and_hold(job, 2)
        service.kill()
        result = service.start().result(job_id)
        self.assertGreaterEqual(result["stats"]["nodes_cached"], 2)
        self.assertEqual(result["stats"]["subspaces_reused"], result["stats"]["nodes_computed"])
        self.assert_close(xi(result), xi(run(job)), 1e-9)

    def test_the_least_recently_used_values_go_first_and_results_never(self):
        probe = self.serve()
        old, used, new = (tasks(4, gap=gap, solver={"method": "dense"}) for gap in (1, 2, 3))
        probe.compute(old)
        limit = 2 * probe.metric("cache_bytes")
        service = self.serve("--cache-size", limit)
        service.compute(used)
        evicted = service.submit(old)
        result = service.result(evicted)
        service.compute(used)
        service.compute(new)
        self.assertLessEqual(service.metric("cache_bytes"), limit)
        self.assertEqual(service.compute(used)["stats"]["nodes_computed"], 0)
        self.assertEqual(service.compute(old)["stats"]["nodes_computed"], 4)
        self.assertEqual(service.result(evicted), result)

    def test_subspaces_make_room_before_values(self):
        service = self.serve("--cache-size", "50K")
        service.compute(tasks(10, 0.4))
        self.assertLessEqual(service.metric("cache_bytes"), 50 * 1024)
        self.assertEqual(service.compute(tasks(10, 0.4))["stats"]["nodes_computed"], 0)
