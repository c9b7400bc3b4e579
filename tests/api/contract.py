"""Holds documents, requests and replies to the files of schema/."""
import functools
import json
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import jsonschema

SCHEMAS = Path(__file__).resolve().parents[2] / "schema"
NAMES = ("openapi.json", "job.schema.json", "result.schema.json")
OPENAPI, JOB_SCHEMA, RESULT_SCHEMA = (json.loads((SCHEMAS / name).read_text()) for name in NAMES)
JOB_VALIDATOR = jsonschema.Draft202012Validator(JOB_SCHEMA)
GENERAL_REFUSALS = {401, 403, 405, 413, 503}


def bundled(name):
    """The document, with each reference made to point into BUNDLE."""
    text = (SCHEMAS / name).read_text()
    return json.loads(re.sub(r'"\$ref": "([^"#]*)#?([^"]*)"',
                             lambda ref: f'"$ref": "#/$defs/{ref[1] or name}{ref[2]}"', text))


BUNDLE = {name: bundled(name) for name in NAMES}


def resolved(item):
    if "$ref" not in item:
        return item
    return functools.reduce(dict.get, item["$ref"].split("/")[2:], BUNDLE)


def validate(instance, schema):
    jsonschema.Draft202012Validator({"$defs": BUNDLE, "allOf": [schema]}).validate(instance)


def check_document(kind, instance):
    """kind is "result", or one of the result schema's $defs."""
    part = "" if kind == "result" else f"/$defs/{kind}"
    validate(instance, {"$ref": f"#/$defs/result.schema.json{part}"})


def find_operation(method, path):
    for template, item in BUNDLE["openapi.json"]["paths"].items():
        if re.fullmatch(template.replace("{id}", "[^/]+"), path) and method.lower() in item:
            return item[method.lower()]
    return None


def check_request(operation, query, body):
    declared = {resolved(parameter)["name"] for parameter in operation.get("parameters", [])}
    assert {name for name, _ in parse_qsl(query)} <= declared, f"undocumented parameter: {query}"
    content = resolved(operation.get("requestBody", {})).get("content", {})
    if "application/json" in content:
        validate(json.loads(body), content["application/json"]["schema"])


def check(method, target, body, reply):
    """An accepted request must be a documented one, and so must every reply."""
    url = urlsplit(target)
    operation = find_operation(method, url.path)
    if method == "HEAD" or (not operation and reply.status == 200):  # the dashboard's files
        return
    responses = operation["responses"] if operation else {}
    assert not operation or str(reply.status) in responses or reply.status in GENERAL_REFUSALS, \
        f"{method} {target} gave the undocumented {reply.status}: {reply.body[:500]}"
    if reply.status < 300:
        check_request(operation, url.query, body)
    problem = BUNDLE["openapi.json"]["components"]["responses"]["Problem"]
    response = resolved(responses.get(str(reply.status), problem))
    assert all(name in reply.headers for name in response.get("headers", {}))
    if "content" not in response:
        assert not reply.body
        return
    kind = reply.headers.get_content_type()
    validate(reply.json if "json" in kind else reply.text, response["content"][kind]["schema"])
    assert reply.status < 400 or reply.json["status"] == reply.status
