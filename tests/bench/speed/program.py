"""The program under test, with the meshes that it makes for the jobs."""
import json
import math
import subprocess

from timing import fastest, time_process


class Program:
    def __init__(self, path, folder, repeats):
        self.path, self.folder, self.repeats = path, folder, repeats

    def ask(self, *arguments):
        return json.loads(subprocess.run([self.path, *map(str, arguments)], check=True, text=True,
                                         capture_output=True).stdout)

    def write(self, job):
        path = self.folder / "job.json"
        path.write_text(json.dumps(job))
        return path

    def run_file(self, path, *options):
        """The timing of `casimir run` with no cache, and its result."""
        timing = fastest(lambda: time_process([self.path, "run", path, *options]), self.repeats)
        return timing, json.loads(timing.output)

    def run(self, job, *options):
        return self.run_file(self.write(job), *options)

    def mesh(self, shape, vertices):
        """A file of flat triangles with about that many vertices, and no fewer."""
        path = self.folder / f"{shape['type']}-{vertices}.msh"
        size, found = 0.1, []
        for _ in range(8):
            count = self.ask("mesh", json.dumps(shape), "--size", size)["vertices"]
            found.append((count < vertices, abs(count - vertices), size))
            size *= math.sqrt(count / vertices) * (0.98 if count < vertices else 1)
        self.ask("mesh", json.dumps(shape), "--size", min(found)[-1], "--output", path)
        return path
