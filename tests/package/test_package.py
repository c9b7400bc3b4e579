"""What `cmake --install` and the Debian package deliver works away from the checkout."""
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import harness

BUILD = Path(os.environ["BUILD"])
# Two unit spheres by multipoles.
ENERGY_AT_GAP = {0.5: -0.04430077838, 1: -0.01089371517}


def output_of(*command, **options):
    process = subprocess.run(command, capture_output=True, text=True, **options)
    assert process.returncode == 0, f"{command}:\n{process.stdout}{process.stderr}"
    return process.stdout


def manual_block(language):
    manual = (harness.ROOT / "docs/library.md").read_text()
    return re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1]


class Delivery:
    """Tests of the files that deliver() puts under `prefix`."""

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        cls.prefix = cls.deliver()
        cls.library = next(cls.prefix.glob("lib*/**/libcasimir.so"))
        (cls.folder / "spheres.c").write_text(manual_block("c"))

    def assert_energy(self, energy, gap):
        self.assertAlmostEqual(energy / ENERGY_AT_GAP[gap], 1, delta=1e-4)

    def test_program_serves_the_dashboard_and_computes_an_example(self):
        example = json.loads((self.prefix / "share/casimir/examples/two-spheres.json").read_text())
        with mock.patch("harness.PROGRAM", self.prefix / "bin/casimir"), \
                harness.Service(cwd=self.folder, checked=False) as service:
            self.assert_energy(service.compute(example)["points"][0]["energy"], 0.5)
            page = service.request("GET", "/")
            self.assertEqual(page.status, 200)
            if os.environ["DASHBOARD"] == "1":
                script = re.search(r'<script[^>]* src="(.*?)"', page.text)[1]
                self.assertEqual(service.request("GET", f"/{script}").status, 200)

    def test_manuals_program_builds_with_pkg_config(self):
        environment = os.environ | {"PKG_CONFIG_PATH": str(self.library.parent / "pkgconfig"),
                                    "LD_LIBRARY_PATH": str(self.library.parent)}
        printed = output_of("sh", "-ec", manual_block("sh") + "./spheres", cwd=self.folder,
                            env=environment)
        self.assert_energy(float(printed.split()[0]), 1)

    def test_manuals_program_builds_with_cmake(self):
        (self.folder / "CMakeLists.txt").write_text(manual_block("cmake"))
        build = self.folder / "build"
        output_of("cmake", "-S", self.folder, "-B", build, "-G", "Ninja",
                  f"-DCMAKE_PREFIX_PATH={self.prefix}",
                  "-DCMAKE_C_FLAGS=-std=c11 -Wall -Wextra -Wpedantic -Werror")
        output_of("cmake", "--build", build)
        self.assert_energy(float(output_of(build / "spheres").split()[0]), 1)

    def test_library_exports_just_what_its_headers_declare(self):
        code = output_of("cc", "-E", "-I", self.prefix / "include",
                         self.prefix / "include/casimir/casimir.h")
        symbols = output_of("nm", "--dynamic", "--defined-only", self.library)
        self.assertEqual({line.split()[-1] for line in symbols.splitlines()},
                         set(re.findall(r"\b(casimir_\w+)\(", code)))
        self.assertRegex(output_of("objdump", "-p", self.library), r"SONAME +libcasimir\.so\.2\n")

    def test_manual_page_names_every_command(self):
        page = (self.prefix / "share/man/man1/casimir.1").read_text()
        overview = output_of(self.prefix / "bin/casimir", "--help")
        self.assertEqual(set(re.findall(r"^\.TP\n\.BI? ([a-z]+)\b", page, re.MULTILINE)),
                         set(re.findall(r"^  ([a-z]+) ", overview, re.MULTILINE)))


class Installed(Delivery, unittest.TestCase):
    @classmethod
    def deliver(cls):
        output_of("cmake", "--install", BUILD, "--prefix", cls.folder / "prefix")
        return cls.folder / "prefix"


@unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "this is not Debian or Ubuntu")
class Packaged(Delivery, unittest.TestCase):
    @classmethod
    def deliver(cls):
        output_of("cpack", "-G", "DEB", "-B", cls.folder, cwd=BUILD)
        cls.package = next(cls.folder.glob("casimir_*.deb"))
        output_of("dpkg-deb", "--extract", cls.package, cls.folder / "root")
        return cls.folder / "root/usr"

    def test_depends_on_the_libraries_and_no_development_files(self):
        depends = output_of("dpkg-deb", "--field", self.package, "Depends")
        for name in ("openblas", "lapacke", "uv1", "microhttpd", "cjson", "sqlite3"):
            self.assertIn(f"lib{name}", depends)
        self.assertNotIn("-dev", depends)
        output_of("apt-get", "install", "--simulate", self.package)

    @unittest.skipUnless(shutil.which("systemd-analyze"), "systemd is not installed")
    def test_systemd_accepts_the_unit(self):
        unit = (self.prefix / "lib/systemd/system/casimir.service").read_text()
        copy = self.folder / "casimir.service"
        copy.write_text(unit.replace("ExecStart=", f"ExecStart={self.prefix}/bin/"))
        verdict = subprocess.run(["systemd-analyze", "verify", "--man=no", copy], text=True,
                                 capture_output=True)
        self.assertNotIn("casimir", verdict.stderr)
        self.assertEqual(verdict.returncode, 0)


if __name__ == "__main__":
    unittest.main()
