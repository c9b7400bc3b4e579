"""deploy/start.sh and tests/run.sh on other systems, with scripts in the place of their tools."""
import shutil
import signal
import subprocess

from harness import PATIENCE, PROGRAM, ROOT, ServiceTest

TOOLS = "bash env dirname sed sort grep realpath nproc cat curl awk mkdir ln".split()
UBUNTU_22 = {"nodejs": "12.22.9~dfsg-1", "python3": "3.10.6-1", "python3-jsonschema": "3.2.0-0",
             "chromium": "(none)"}
UBUNTU_24 = {"nodejs": "18.19.1+dfsg-6", "chromium": "(none)"}


class Setup(ServiceTest):
    def setUp(self):
        self.clone, self.tools = self.folder(), self.folder()
        for name in ("deploy", "schema/examples"):
            shutil.copytree(ROOT / name, self.clone / name)
        (self.clone / "tests").mkdir()
        shutil.copy(ROOT / "tests/run.sh", self.clone / "tests")
        for name in TOOLS:
            (self.tools / name).symlink_to(shutil.which(name))
        for name in ("apt-get", "ctest", "invoke-rc.d", "update-rc.d", "systemctl"):
            self.tool(name)
        self.tool("sudo", 'exec "$@"')
        self.tool("dpkg-query", "exit 1")
        self.tool("cmake", f"mkdir -p build; ln -sf '{PROGRAM}' build/casimir")

    def tool(self, name, script=""):
        """Each notes its calls."""
        (self.tools / name).write_text(
            f'#!/bin/sh\necho "{name} $*" >> "{self.clone}/calls"\n{script}\n')
        (self.tools / name).chmod(0o755)

    def offer(self, versions):
        """Nothing is installed yet, and all other packages are recent."""
        cases = "".join(f"{name}) v='{version}';; " for name, version in versions.items())
        self.tool("apt-cache", f'case $2 in {cases} *) v=1:99.0-1;; esac; echo "  Candidate: $v"')

    def start(self, script, *arguments):
        return self.enterContext(subprocess.Popen(
            [self.clone / script, *arguments], env={"PATH": self.tools}, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)))

    def run_tests(self, *arguments):
        (self.clone / "calls").write_text("")
        process = self.start("tests/run.sh", *arguments)
        printed = process.communicate(timeout=PATIENCE)[0]
        return process.returncode, printed, (self.clone / "calls").read_text()

    def assert_tests_stop_at_once(self, *words):
        status, printed, calls = self.run_tests()
        self.assertEqual(status, 1)
        self.assertNotRegex(calls, r"(?m) install |^cmake")
        for word in words:
            self.assertIn(word, printed)

    def test_without_a_usable_node_the_first_command_still_computes(self):
        self.offer(UBUNTU_22)
        process, printed = self.start("deploy/start.sh", "--port", "0"), ""
        self.addCleanup(process.send_signal, signal.SIGTERM)
        for line in process.stdout:
            printed += line
            if "Ctrl-C" in line:
                break
        self.assertRegex(printed, r"(?s)nodejs .*version 18.*0\.50 +-0\.0443.*no dashboard")
        calls = (self.clone / "calls").read_text()
        self.assertIn("-DCASIMIR_DASHBOARD=OFF", calls)
        self.assertNotRegex(calls, "install .*nodejs")

    def test_an_interrupt_stops_the_service_quietly(self):
        self.offer(UBUNTU_22)
        process = self.start("deploy/start.sh", "--port", "0")
        self.addCleanup(process.send_signal, signal.SIGTERM)
        self.assertTrue(any("Ctrl-C" in line for line in process.stdout))
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.communicate(timeout=PATIENCE)[0], process.returncode), ("", 130))
        self.assertIn("state=stopping", (self.clone / "build/serve.log").read_text())

    def test_the_tests_name_all_that_is_too_old(self):
        self.offer({**UBUNTU_22, "libmicrohttpd-dev": "0.9.66-1"})
        self.assert_tests_stop_at_once("12.22.9", "3.10.6", "jsonschema", "0.9.71", "snap")
        self.tool("node", "echo v16.20.2")
        self.assert_tests_stop_at_once("Node.js 18", "v16.20.2")

    def test_a_snap_is_no_browser_for_the_tests(self):
        self.offer(UBUNTU_24)
        self.tool("chromium-browser", 'exec /snap/bin/chromium "$@"')
        self.assert_tests_stop_at_once("snap")
        status, _, calls = self.run_tests("-DCASIMIR_DASHBOARD=OFF")
        self.assertEqual(status, 0)
        self.assertNotRegex(calls, "install .*(chromium|nodejs)")
        self.tool("google-chrome")
        self.tool("ctest", 'echo "$CASIMIR_BROWSER"')
        status, printed, _ = self.run_tests()
        self.assertEqual((status, printed.split()[-1]), (0, str(self.tools / "google-chrome")))
