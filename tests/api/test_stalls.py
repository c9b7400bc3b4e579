"""No hung worker and no client holds up the rest."""
import json
import signal
import time
from pathlib import Path

from harness import (ServiceTest, endless, query, run, signal_all, tasks, wait_for,
                     wait_for_end_of, xi)
from shapes import OCTAHEDRON

HEAVY_TURNS = 4


def crowd():
    """A job that takes minutes just to place."""
    return {"bodies": [{"name": f"b{i}", "shape": {"type": "sphere", "radius": 1},
                        "position": [3 * (i % 10), 3 * (i // 10 % 10), 3 * (i // 100)]}
                       for i in range(1000)],
            "sweep": {"type": "shift", "body": "b0", "direction": [-1, 0, 0],
                      "values": {"from": 0, "to": 1, "count": 1000}}}


def started_workers(service):
    """Without those that have yet to exec: stopping one of them would stop its parent's thread."""
    return {pid for pid in service.workers()
            if Path(f"/proc/{pid}/cmdline").read_bytes().endswith(b"\0worker\0")}


class Stalls(ServiceTest):
    def test_a_stopped_worker_is_ended_and_its_task_tried_again(self):
        service = self.serve("--workers", 1, "--stall-seconds", 1)
        [worker] = service.workers()
        result = service.result(service.submit_and_hold(tasks(30), 1))
        self.assertEqual(result["stats"]["tasks_retried"], 1)
        self.assertRegex(service.log, f"pid={worker} state=stalled .*no progress for 1 s")
        self.assert_close(xi(result), xi(run(tasks(30))))
        wait_for_end_of([worker])

    def test_a_long_task_is_not_taken_for_hung_even_after_a_suspension(self):
        service = self.serve("--workers", 1, "--stall-seconds", 0.7)
        service.submit(endless())
        service.await_workers("busy", 1)
        everyone = [service.process.pid, *service.workers()]
        for number, seconds in [(signal.SIGSTOP, 1.5), (signal.SIGCONT, 1.8)]:
            signal_all(everyone, number)
            time.sleep(seconds)
        for name in ("tasks_lost_total", "nodes_computed_total"):
            self.assertEqual(service.metric(name), 0)

    def test_large_requests_hold_up_no_small_ones_and_end_with_their_clients(self):
        service = self.serve("--workers", 1, checked=False)
        own, clients, helpers = set(service.workers()), [], set()
        for route in ("estimate", "preview", "jobs") * 2:
            clients.append(service.connect())
            self.addCleanup(clients[-1].close)
            clients[-1].request("POST", f"/v1/{route}", json.dumps(crowd()))
            if len(helpers) < HEAVY_TURNS:
                helpers |= wait_for(lambda: started_workers(service) - own - helpers)
                signal_all(helpers, signal.SIGSTOP)  # only to spare the processor
        service.upload(OCTAHEDRON)
        self.assertEqual(service.request("POST", "/v1/estimate", tasks(1)).status, 200)
        service.compute(tasks(1))
        self.assertEqual(set(service.workers()) - own, helpers)
        for client in clients:
            client.close()
        wait_for(lambda: service.metric("http_connections") == 1)
        self.assertEqual(set(service.workers()), own)
        self.assertEqual(len(service.get("/v1/jobs")["jobs"]), 1)

    def test_a_large_submission_is_validated_and_computed(self):
        service = self.serve("--workers", 1)
        padded = json.dumps(tasks(1)).encode() + b" " * (1 << 20)
        self.assert_close(xi(service.compute(padded)), xi(run(tasks(1))))
        reply = service.request("POST", "/v1/jobs", padded.replace(b"[3.0,", b"[1.0,"))
        self.assert_problem(reply, 400)
        self.assertIn("/bodies", reply.json["pointer"])

    def test_a_worker_that_is_still_reading_one_job_is_not_given_another(self):
        service = self.serve("--workers", 1, "--stall-seconds", 3600)
        service.compute(tasks(1))
        service.stop()
        [reader] = service.start().workers()
        signal_all([reader], signal.SIGSTOP)
        self.assertEqual(service.compute(tasks(1))["stats"]["nodes_computed"], 0)
        self.assertEqual(service.compute(tasks(2))["stats"]["tasks_retried"], 0)
        wait_for_end_of([reader])

    def test_jobs_that_take_long_to_plan_hold_up_no_other(self):
        service = self.serve("--workers", 1, checked=False)
        slow = [service.submit(endless()) for _ in range(4)]
        service.stop()
        query(service.data, "UPDATE job_specs SET json = ?", json.dumps(crowd()))
        service.start().compute(tasks(1))
        self.assertEqual([service.summary(job_id)["progress"]["total"] for job_id in slow], [0] * 4)
        service.kill()
