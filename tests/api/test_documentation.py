"""The examples of docs/api.md work as printed, and docs/service.md leaves nothing out."""
import re
import subprocess
import sys

from harness import PATIENCE, ROOT, ServiceTest, casimir, environment, tasks
from shapes import OCTAHEDRON


class Documentation(ServiceTest):
    def run_examples(self, language, interpreter, service):
        folder = self.folder()
        (folder / "body.off").write_bytes(OCTAHEDRON)
        blocks = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)
        process = subprocess.run(
            [*interpreter, "".join(blocks)], cwd=folder, capture_output=True, text=True,
            env=environment({"URL": service.url, "no_proxy": "*", **service.env}), timeout=PATIENCE)
        self.assertEqual(process.returncode, 0, process.stderr)
        [job] = service.get("/v1/jobs?status=done")["jobs"]
        for point in service.result(job["id"])["points"]:
            self.assertIn(repr(point["energy"]), process.stdout)
        self.assertEqual(len(service.get("/v1/meshes")["meshes"]), 1)

    def test_curl(self):
        self.run_examples("sh", ["sh", "-ec"], self.serve())

    def test_python(self):
        self.run_examples("python", [sys.executable, "-c"],
                          self.serve(env={"CASIMIR_TOKEN": "secret"}))

    def test_compose_passes_on_every_setting_that_suits_a_container(self):
        variables = set(re.findall(r"\[(CASIMIR_\w+)\]", casimir("serve", "--help").stdout))
        passed = re.findall(r"^ +(CASIMIR_\w+): \$\{\1:-\}$",
                            (ROOT / "deploy/compose.yaml").read_text(), re.M)
        self.assertEqual({name for name in variables - set(passed) if "SLURM" not in name},
                         {"CASIMIR_HOST", "CASIMIR_PORT", "CASIMIR_DATA", "CASIMIR_EXECUTOR"})
        self.serve(env=dict.fromkeys(passed, "")).compute(tasks(1))

    def test_every_option_and_metric_is_described(self):
        page = (ROOT / "docs/service.md").read_text()
        options = re.findall(r"^  (--[a-z-]+) ", casimir("serve", "--help").stdout, re.M)
        metrics = re.findall(r"# TYPE casimir_(\w+)", self.serve().request("GET", "/metrics").text)
        self.assertTrue(options and metrics)
        self.assertEqual([name for name in options + metrics if f"`{name}" not in page], [])
