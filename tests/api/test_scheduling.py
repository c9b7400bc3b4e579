"""Sharing the cores and the memory."""
import os

from harness import Service, ServiceTest, endless, tasks, wait_for, wait_for_end_of


class Scheduling(ServiceTest):
    def test_cancelling_and_deleting_end_the_tasks_in_progress(self):
        service = self.serve("--workers", 2)
        for method, tail in [("POST", "/cancel"), ("DELETE", "")]:
            job_id = service.submit(endless())
            service.await_workers("busy", 2)
            workers = service.workers()
            self.assertLess(service.request(method, f"/v1/jobs/{job_id}{tail}").status, 300)
            wait_for_end_of(workers)
        self.assertEqual(service.metric("nodes_computed_total"), 0)
        service.kill()
        [job] = service.start().get("/v1/jobs")["jobs"]
        self.assertEqual(job["status"], "cancelled")
        self.assertEqual(service.request("POST", f"/v1/jobs/{job['id']}/cancel").status, 200)

    def test_a_short_job_overtakes_one_of_many_tasks(self):
        service = self.serve("--workers", 1)
        long = service.submit(tasks(1000, 0.15))
        service.await_progress(long, 1)
        service.compute(tasks(3))
        self.assertEqual(service.summary(long)["status"], "running")

    def test_a_short_job_does_not_wait_for_a_long_task(self):
        service = self.serve("--workers", 1)
        long = service.submit(endless())
        service.await_workers("busy", 1)
        service.compute(tasks(3))
        self.assertEqual(service.summary(long)["progress"]["done"], 0)

    def test_a_short_job_overtakes_a_queue_of_any_length(self):
        service = self.serve("--workers", 1, checked=False)
        for place in range(20):
            service.submit({**endless(), "wavenumbers": [1 + place / 100]})
        service.compute(tasks(3))
        service.kill()
        service.start().compute(tasks(4))
        self.assertEqual(service.metric('jobs{status="done"}'), 2)

    def test_a_queue_longer_than_the_scheduler_keeps_in_memory(self):
        service = self.serve("--workers", 1, checked=False)
        blocker = service.submit(tasks(1000, 0.15))
        ids = [service.submit(tasks(2, gap=1 + i / 10)) for i in range(20)]
        values = [service.result(job_id)["points"][0]["xi"][0]["value"] for job_id in ids]
        self.assertEqual(values, sorted(set(values)))
        self.assertEqual(service.summary(blocker)["status"], "running")

    def test_tasks_are_admitted_by_predicted_memory(self):
        need = self.serve().request("POST", "/v1/estimate", endless()).json["memory_bytes"]
        for room, admitted in [(1.5, 1), (2.5, 2)]:
            with Service("--workers", 3, "--memory", int(room * need)) as service:
                service.submit(endless())
                busy = wait_for(lambda: service.metric('workers{state="busy"}'))
                self.assertEqual(busy, admitted)
                self.assertLessEqual(service.metric("reserved_memory_bytes"), room * need)

    def test_a_core_that_falls_idle_joins_the_last_task(self):
        service = self.serve("--workers", 2)
        service.submit({**endless(), "wavenumbers": [1, 1e6]})  # the second decays to nothing

        def thread_counts():
            return sorted(len(os.listdir(f"/proc/{pid}/task")) for pid in service.workers())

        wait_for(lambda: service.metric("nodes_computed_total") == 1)
        wait_for(lambda: thread_counts()[1] == thread_counts()[0] + 1, "a second thread")

    def test_idle_workers_stop_and_new_ones_start(self):
        service = self.serve("--idle-seconds", 0.1)
        for count in (1, 2):
            service.compute(tasks(count))
            wait_for(lambda: not service.workers())
