"""`casimir material`, /v1/materials, and tables' files in jobs."""
import cmath
import json
import re

from contract import JOB_VALIDATOR
from harness import ROOT, ServiceTest, casimir, document, output, run, spheres

PLASMA, DAMPING = 9, 0.035
DRUDE = {"plasma": PLASMA, "damping": DAMPING}


def metal(w):
    """Its eps at any complex frequency, in eV."""
    return 1 - PLASMA**2 / (w * (w + 1j * DAMPING)) + 3 / (1 - w * (w + 1.5j) / 16)


def spreadsheet():
    """The metal's n and k by wavelength, as a spreadsheet with decimal commas saves them."""
    lines = ["Evaporated film;;", "Wavelength (µm);n;k"]
    for step in range(200):
        um = 0.004 * 1.04**step
        index = cmath.sqrt(metal(1.239841984 / um))
        lines.append(f"{um:.6g};{index.real:.5g};{index.imag:.5g}".replace(".", ","))
    return "\r\n".join(lines).encode("utf-8-sig")


class Materials(ServiceTest):
    def assert_is_the_metal(self, report):
        self.assertIsNone(report["curve"][0]["eps"])
        self.assert_close([row["eps"] for row in report["curve"][1:]],
                          [metal(1j * row["eV"]).real for row in report["curve"][1:]], 1e-3)
        self.assertEqual(report["warnings"], [])

    def test_the_presets_are_listed_and_documented(self):
        presets = document("presets", "material")["materials"]
        self.assertEqual(self.serve().get("/v1/materials")["materials"], presets)
        page = (ROOT / "docs/materials.md").read_text("utf-8")
        for preset in presets:
            self.assertIn(f"`{preset['name']}`", page)
            self.assertTrue(preset["source"])
            JOB_VALIDATOR.validate(spheres(medium=preset["material"]))

    def test_a_preset_is_printed_with_its_source(self):
        report = document("material_report", "material", "gold_plasma")
        self.assertIn({"eV": 1, "eps": 82}, report["curve"])
        self.assertRegex(output("material", "gold_plasma", "--format", "csv"),
                         r"(?s)^# .*Lambrecht.*\n1,1.519267e\+15,82\n")
        self.assert_refused('"gold_plasma"', "material", "glod")
        self.assert_refused("absent.csv", "material", "absent.csv")

    def test_a_file_made_from_a_model_gives_it_back(self):
        folder = self.folder()
        (folder / "film.csv").write_bytes(spreadsheet())
        (folder / "film.json").write_text(
            json.dumps({"table": {"file": "film.csv"}, "drude": DRUDE}))
        self.assert_is_the_metal(document("material_report", "material", folder / "film.json"))

    def test_a_job_with_a_file_agrees_with_the_file_s_model(self):
        folder = self.folder()
        (folder / "film.csv").write_bytes(spreadsheet())
        results = []
        for parts in ({"table": {"file": "film.csv"}},
                      {"lorentz": [{"strength": 3, "resonance": 4, "damping": 1.5}]}):
            plate = {"shape": {"type": "plane"}, "material": "film"}
            turned = {"position": [0, 0, 50], "rotation": {"axis": [1, 0, 0], "degrees": 180}}
            (folder / "job.json").write_text(json.dumps({
                "field": "electromagnetic", "length_unit": "nm", "tolerance": 1e-4,
                "materials": {"film": {"drude": DRUDE, **parts}},
                "bodies": [plate, {**plate, **turned}]}))
            results.append(document("result", "run", folder / "job.json"))
        from_table, from_model = ([result["points"][0]["pressure"]] for result in results)
        self.assert_close(from_table, from_model, 2e-4)
        [listed] = results[0]["materials"]
        self.assertEqual((listed["source"], listed["table"]["rows"]), ("film.csv", 200))

    def test_the_static_term_of_drude_plates_is_half_a_mirror_s(self):
        plate = {"shape": {"type": "plane"}, "material": {"drude": DRUDE}}
        turned = {"position": [0, 0, 1], "rotation": {"axis": [1, 0, 0], "degrees": 180}}
        result = run({"field": "electromagnetic", "length_unit": "um", "temperature": 0.1,
                      "tolerance": 1e-6, "matsubara_terms": 40,
                      "bodies": [plate, {**plate, **turned}]})
        [point] = result["points"]
        terms = [term["energy"] for term in point["matsubara_terms"]]
        zeta_3 = 1.2020569031596
        self.assert_close([terms[0], sum(terms)],
                          [-0.1 * zeta_3 / (16 * cmath.pi), point["energy_per_area"]], 1e-6)
        self.assertEqual((len(terms), result["settings"]["matsubara_terms"]), (40, 40))

    def test_a_posted_file_comes_back_as_a_material_for_a_job(self):
        service = self.serve()
        report = service.request("POST", "/v1/materials/evaluate", spreadsheet()).json
        self.assertIn("looks like a metal", report["warnings"][0])
        material = {**report["material"], "drude": DRUDE}
        JOB_VALIDATOR.validate(spheres(medium=material))
        self.assert_is_the_metal(service.request("POST", "/v1/materials/evaluate", material).json)
        bare = b"1 3\n2 2\n"
        self.assert_problem(service.request("POST", "/v1/materials/evaluate", bare), 400, "columns")
        reply = service.request("POST", "/v1/materials/evaluate?columns=eV,eps", bare)
        self.assertIn({"eV": 4, "eps": 1.25}, reply.json["curve"])

    def test_the_service_reads_no_file_that_a_material_names(self):
        named = {"table": {"file": str(ROOT / "tests/job/tables/rows.yml")}}
        self.assert_problem(self.serve().request("POST", "/v1/materials/evaluate", named), 400,
                            "reads no files")

    def test_the_examples_of_the_manual_are_read(self):
        page = (ROOT / "docs/materials.md").read_text("utf-8")
        job, tables, film = re.findall(r"```json\n(.*?)```", page, re.S)
        JOB_VALIDATOR.validate(json.loads(job))
        JOB_VALIDATOR.validate({"bodies": [json.loads(film)] * 2})
        self.assertEqual(casimir("material", tables.splitlines()[1]).returncode, 0)
