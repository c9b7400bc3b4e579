"""The manual's examples work as printed, its links lead somewhere, and it leaves nothing out."""
import json
import math
import re
import subprocess
import sys

from harness import PATIENCE, ROOT, ServiceTest, casimir, environment, tasks
from shapes import OCTAHEDRON

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def first_job_of(page):
    return json.loads(re.search(r"```json\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)[1])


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

    def test_the_first_job_is_the_example(self):
        example = json.loads((ROOT / "schema/examples/grain-over-gold.json").read_text())
        del example["name"], example["description"]
        self.assertEqual(first_job_of("README.md"), example)
        self.assertEqual(first_job_of("docs/tutorial.md"), example)

    def test_the_scene_from_scuff_em_has_its_value(self):
        folder = self.folder()
        (folder / "pair.json").write_text(json.dumps(first_job_of("docs/scuff-em.md")))
        box = json.dumps({"type": "box", "size": [1, 0.6, 0.8]})
        casimir("mesh", box, "--size", 0.6, "--output", folder / "box.msh")
        [point] = json.loads(casimir("run", folder / "pair.json").stdout)["points"]
        self.assert_close([point["xi"][0]["value"]], [2 * math.pi * -4.3145998e-4], 1e-5)

    def test_every_link_has_its_target(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)",
                                           page.read_text("utf-8")):
                target = page.parent / path if path else page
                self.assertTrue(target.exists() and (not anchor or anchor in anchors_of(target)),
                                f"{page.name}: {path}#{anchor}")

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
