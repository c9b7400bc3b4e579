"""Progress, Ctrl-C, tokens and lost connections."""
import http.client
import http.server
import json
import os
import re
import signal
import subprocess
import sys
import threading
import warnings
from unittest import mock

import casimir
from harness import PATIENCE, ServiceTest, children, endless, tasks, wait_for, wait_for_end_of

SCRIPT = """
import casimir, json, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
runner = casimir.Client(sys.argv[2]) if sys.argv[2] else casimir
try:
    runner.run(json.loads(sys.argv[1]))
except casimir.Interrupted as stop:
    print(stop.result["provisional"])
"""


class Following(ServiceTest):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", casimir.CasimirWarning)

    def start_until_bar(self, url):
        """A script on a terminal, whose job has been planned."""
        terminal, its_end = os.openpty()
        self.addCleanup(os.close, terminal)
        process = self.enterContext(subprocess.Popen(
            [sys.executable, "-B", "-c", SCRIPT, json.dumps(endless()), url],
            stdout=subprocess.PIPE, stderr=its_end, text=True))
        self.addCleanup(process.kill)
        os.close(its_end)
        shown = b""
        while not re.search(rb"\[[#-]+\] \d+/[1-9]", shown):
            shown += os.read(terminal, 1000)
        return process

    def test_a_terminal_shows_progress_and_ctrl_c_cancels(self):
        service = self.serve("--workers", 1)
        for url in (service.url, ""):
            process = self.start_until_bar(url)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.communicate(timeout=PATIENCE)[0], "True\n")
        self.assertEqual(service.get("/v1/jobs")["jobs"][0]["status"], "cancelled")

    def test_ctrl_c_during_a_submission_cancels_the_job_that_arrived(self):
        service = self.serve("--workers", 1)
        read, interruptions = http.client.HTTPResponse.read, [KeyboardInterrupt]

        def read_or_interrupt(reply):
            if interruptions:
                raise interruptions.pop()
            return read(reply)
        with mock.patch.object(http.client.HTTPResponse, "read", read_or_interrupt), \
                self.assertRaises(casimir.Interrupted):
            casimir.Client(service.url).run(endless())
        self.assertEqual([job["status"] for job in service.get("/v1/jobs")["jobs"]], ["cancelled"])

    def test_the_program_does_not_outlive_python(self):
        process = self.start_until_bar("")
        [program] = children(process.pid)
        workers = wait_for(lambda: children(program))
        process.kill()
        wait_for_end_of([program, *workers])

    def test_a_notebook_gets_one_output_that_is_rewritten(self):
        from IPython.core.interactiveshell import InteractiveShell
        from traitlets.config import Config
        client = casimir.Client(self.serve("--workers", 1).url)
        job_id = client.submit(endless())
        with mock.patch.dict(os.environ, IPYTHONDIR=str(self.folder())):
            shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
        self.addCleanup(InteractiveShell.clear_instance)
        with mock.patch.object(shell, "kernel", create=True), \
                mock.patch.object(shell.display_pub, "publish") as publish, \
                self.assertRaises(TimeoutError):
            client.wait(job_id, timeout=0.5)
        first, *later = [call.kwargs for call in publish.call_args_list]
        self.assertRegex(first["data"]["text/plain"], r"^\[[#-]+\] \d+/\d+")
        self.assertEqual(later[-1]["data"], {"text/plain": ""})
        self.assertTrue(all(one["update"] and one["transient"] == first["transient"]
                            for one in later))

        self.assertIn(client.status(job_id)["status"], ("queued", "running"))
        client.cancel(job_id)
        with self.assertRaisesRegex(casimir.Failed, "cancelled"):
            client.wait(job_id)

    def lossy_proxy(self, service):
        """Passes each request on, but drops every other reply."""
        count = 0

        class Handler(http.server.BaseHTTPRequestHandler):
            def relay(self):
                nonlocal count
                body = self.rfile.read(int(self.headers["Content-Length"] or 0)) or None
                reply = service.request(self.command, self.path, body,
                                        {"Idempotency-Key": self.headers["Idempotency-Key"]})
                count += 1
                if count % 2 == 0:
                    self.send_response_only(reply.status)
                    self.end_headers()
                    self.wfile.write(reply.body)
            do_GET = do_POST = relay

        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        self.addCleanup(server.shutdown)
        return f"http://127.0.0.1:{server.server_port}"

    def test_a_lost_reply_does_not_submit_twice(self):
        service = self.serve()
        client = casimir.Client(self.lossy_proxy(service))
        result = client.run(tasks(2))
        self.assertEqual([job["id"] for job in service.get("/v1/jobs")["jobs"]], [result.job_id])
        self.assertEqual(client.cancel(result.job_id), result)

    def test_a_token_is_needed_and_an_outage_has_an_end(self):
        service = self.serve(env={"CASIMIR_TOKEN": "secret"})
        with self.assertRaises(casimir.Refused) as caught:
            casimir.Client(service.url, "wrong").run(tasks(1))
        self.assertEqual(caught.exception.status, 401)
        client = casimir.Client(f"{service.url}/#/jobs", "secret", retry_seconds=0.2)
        job_id = client.submit(tasks(1))
        service.stop()
        with self.assertRaisesRegex(casimir.Unreachable, job_id):
            client.wait(job_id)
