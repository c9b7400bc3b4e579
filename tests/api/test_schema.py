"""The job schema, the parser and the manual know the same language."""
import copy
import re
import unittest

import jsonschema

from contract import JOB_SCHEMA, JOB_VALIDATOR, RESULT_SCHEMA
from harness import ROOT, casimir

DEFS = JOB_SCHEMA["$defs"]
FAR = "qqqqqqqq"  # near no known name, so that the parser lists them all
SPHERE = {"type": "sphere", "radius": 1}
JOB = {"bodies": [{"name": "a", "shape": SPHERE},
                  {"name": "b", "shape": SPHERE, "position": [9, 0, 0]}]}


def changed(job, path, value):
    job = place = copy.deepcopy(job)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return job


def names_in(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", {})
        schema = list(schema.values())
    for part in schema if isinstance(schema, list) else []:
        yield from names_in(part)


class Schema(unittest.TestCase):
    def offered(self, job):
        """The names that the parser offers in place of FAR."""
        self.assertFalse(JOB_VALIDATOR.is_valid(job))
        done = casimir("estimate", "-", job=job)
        self.assertEqual(done.returncode, 2, done.stderr)
        return set(re.findall(r'"([^"]+)"', done.stderr.partition("Choose from")[2]))

    def test_schemas_are_well_formed(self):
        for schema in JOB_SCHEMA, RESULT_SCHEMA:
            jsonschema.Draft202012Validator.check_schema(schema)

    def test_plain_objects_have_the_same_fields(self):
        wrong = {FAR: 1}
        shift = {"type": "shift", "body": "b", "direction": [1, 0, 0]}
        turn = DEFS["sweep"]["oneOf"][2]["properties"]["turns"]["items"]
        for path, value, schema in [
                ([FAR], 1, JOB_SCHEMA),
                (["bodies", 0], wrong, DEFS["body"]),
                (["bodies", 0, "rotation"], wrong, DEFS["rotation"]),
                (["limits"], wrong, JOB_SCHEMA["properties"]["limits"]),
                (["sweep"], {**shift, "values": wrong}, DEFS["values"]["oneOf"][1]),
                (["sweep"], {"type": "rotation", "turns": [wrong]}, turn),
                (["sweep"], {"type": "poses", "poses": [wrong]}, DEFS["pose"]),
                (["sweep"], {"type": "poses", "poses": [{"bodies": {"a": wrong}}]},
                 DEFS["pose"]["properties"]["bodies"]["additionalProperties"])]:
            with self.subTest(value=value):
                self.assertEqual(self.offered(changed(JOB, path, value)), set(schema["properties"]))

    def test_tagged_objects_have_the_same_kinds_and_fields(self):
        for path in (["bodies", 0, "shape"], ["sweep"], ["discretization"], ["quadrature"],
                     ["solver"]):
            tag = "method" if path == ["solver"] else "type"
            kinds = {variant["properties"][tag]["const"]: set(variant["properties"])
                     for variant in DEFS[path[-1]]["oneOf"]}
            self.assertEqual(self.offered(changed(JOB, path, {tag: FAR})), set(kinds))
            for kind, fields in kinds.items():
                with self.subTest(kind=kind):
                    self.assertEqual(self.offered(changed(JOB, path, {tag: kind, FAR: 1})), fields)

    def test_choices_are_the_same(self):
        fields = JOB_SCHEMA["properties"]
        self.assertEqual(self.offered({**JOB, "length_unit": FAR}),
                         set(fields["length_unit"]["enum"]))
        self.assertEqual(self.offered({**JOB, "outputs": [FAR]}),
                         set(fields["outputs"]["items"]["enum"]))

    def test_ranges_are_the_same(self):
        job = {**JOB, "solver": {"method": "inverse_free"}, "discretization":
               {"type": "uniform", "sizes": [1]}, "quadrature": {"type": "trapezoid", "nodes": 5}}
        for path, schema in [([], JOB_SCHEMA), (["solver"], DEFS["solver"]["oneOf"][-1]),
                             (["quadrature"], DEFS["quadrature"]["oneOf"][1])]:
            bounded = {name: field for name, field in schema["properties"].items()
                       if "maximum" in field}
            self.assertTrue(bounded, path)
            for name, field in bounded.items():
                with self.subTest(name=name):
                    done = casimir("estimate", "-",
                                   job=changed(job, [*path, name], 2 * field["maximum"]))
                    self.assertIn(f"from {field['minimum']:g} to {field['maximum']:g}", done.stderr)

    def test_the_manual_names_every_field(self):
        for schema, page in (JOB_SCHEMA, "jobs.md"), (RESULT_SCHEMA, "results.md"):
            text = "".join((ROOT / "docs" / name).read_text("utf-8")
                           for name in (page, "materials.md"))
            code = " ".join(re.findall(r"`([^`\n]+)`", text))
            undocumented = set(names_in(schema)) - set(re.findall(r"[$\w]+", code))
            self.assertEqual(undocumented - {"force", "torque", "wavenumber"}, set())
