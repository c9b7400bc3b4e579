"""Installed by pip outside the checkout, the package runs the manual's example both ways."""
import csv
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness import PATIENCE, PROGRAM, ROOT, ServiceTest, environment

OFFLINE = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--quiet"]


class Install(ServiceTest):
    def setUp(self):
        self.repository, self.work = self.folder(), self.folder()
        shutil.copytree(ROOT / "deploy/python", self.repository / "deploy/python",
                        ignore=shutil.ignore_patterns("build", "*.egg-info", ".*_cache"))

    def call(self, *arguments, **variables):
        process = subprocess.run(arguments, cwd=self.work, capture_output=True, text=True,
                                 env=environment({"PYTHONPATH": "", "URL": "", **variables}),
                                 timeout=PATIENCE)
        self.assertEqual(process.returncode, 0, process.stderr)
        return process.stdout

    def install(self, requirement):
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
        self.python = self.work / "venv/bin/python"
        self.call(self.python, "-m", "pip", "install", *OFFLINE, requirement)
        [package] = self.work.glob("venv/lib/*/site-packages/casimir")
        return {path.name: path.read_bytes() for path in package.iterdir() if path.is_file()}

    def run_example(self, **variables):
        [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
        self.call(self.python, "-W", "error::UserWarning", "-c", example, MPLBACKEND="agg",
                  **variables)
        self.assertEqual((self.work / "force.png").read_bytes()[1:4], b"PNG")
        with (self.work / "force.csv").open() as table:
            return [float(row["si_force_ball_z"]) for row in csv.DictReader(table)]

    def test_a_wheel_and_a_git_url(self):
        git = ["git", "-C", self.repository, "-c", "user.name=test", "-c", "user.email=test"]
        for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "The package"]):
            self.call(*git, *words)
        from_git = self.install(f"git+{self.repository.as_uri()}#subdirectory=deploy/python")
        shutil.rmtree(self.work / "venv")

        self.call(sys.executable, "-m", "pip", "wheel", "--no-deps", *OFFLINE,
                  self.repository / "deploy/python")
        [wheel] = self.work.glob("*.whl")
        self.assertEqual(wheel.name.split("-")[:2], self.call(PROGRAM, "--version").split())
        self.assertEqual(self.install(wheel), from_git)
        self.assertIn("py.typed", from_git)

        service = self.serve(env={"CASIMIR_TOKEN": "secret"})
        remote = self.run_example(URL=service.url, **service.env)
        [job] = service.get("/v1/jobs")["jobs"]
        points = service.result(job["id"])["points"]
        self.assertEqual(remote, [point["si"]["forces"]["ball"][2] for point in points])
        self.assert_close(self.run_example(PATH=str(Path(PROGRAM).parent)), remote, 1e-9)
