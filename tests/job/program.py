"""The built program, the schemas and the examples, as these tests use them."""
import json
import os
import subprocess
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("CASIMIR_PROGRAM", str(ROOT / "build" / "casimir"))
JOB_SCHEMA = json.loads((ROOT / "schema" / "job.schema.json").read_text())
RESULT_SCHEMA = json.loads((ROOT / "schema" / "result.schema.json").read_text())
JOB_VALIDATOR = jsonschema.Draft202012Validator(JOB_SCHEMA)
EXAMPLES = {path.stem: json.loads(path.read_text())
            for path in sorted((ROOT / "schema" / "examples").glob("*.json"))}


def casimir(*arguments, job=None, **options):
    return subprocess.run([PROGRAM, *map(str, arguments)], input=json.dumps(job), timeout=240,
                          capture_output=True, encoding="utf-8", **options)


def output(*arguments, **options):
    done = casimir(*arguments, **options)
    if done.returncode:
        raise AssertionError(f"Exit status {done.returncode}: {done.stderr}")
    return done.stdout


def document(kind, *arguments, **options):
    """The command's output, held to the result schema or to one of its $defs."""
    value = json.loads(output(*arguments, **options))
    part = {"$ref": f"#/$defs/{kind}", "$defs": RESULT_SCHEMA["$defs"]}
    jsonschema.Draft202012Validator(RESULT_SCHEMA if kind == "result" else part).validate(value)
    return value
