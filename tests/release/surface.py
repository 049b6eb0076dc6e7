"""Everything that a program may rely on, as subjects and their names.

`python -m tests.release.surface` adds what is new to surface.txt. Nothing is ever taken out of it.
"""

import contextlib
import inspect
import io
import json
import shutil
import tempfile
from collections import defaultdict
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_args

import typer
from pydantic import BaseModel

import nenkin
import nenkin.valuation
from ledger.core.codes import registry
from ledger.events.fiscal import STORED_TYPES
from nenkin.calc.catalogue import CALCULATORS
from nenkin.cli.main import main
from nenkin.cli.options import app
from nenkin.storage.users import Users
from nenkin.web.app import ROUTERS
from nenkin.web.json_api import query_names
from tests.support.histories import ROOT

PINNED = Path(__file__).with_name("surface.txt")
VALUATION = ROOT / "examples/valuation"

JSON_COMMANDS = [
    *(f"{name} demo" for name in ("show", "explain", "history", "statements", "log", "contributions", "due")),
    "show reiji --fy 2019",
    "show missing",
    "diff demo --from-known-at 30",
    "compare demo --fy 2019",
    "compare demo --seq 10",
    "plans",
    "portfolio",
    "deadlines",
    "attach demo years.csv --seq 1",
    "evidence demo",
    "sign-off demo --fy 2019 --role auditor --by x --date 2020-07-01",
    "assurance demo",
    "approval demo",
    "verify --checkpoint checkpoint.json",
    "rate add floor_rate 2022 0.1% --source x",
    "rate list",
    "verify",
    "rates",
    "rebuild",
    "migrate",
    "backup copy.db",
    "user list",
    "record years.csv",
    "record refused.json",
    "restore reiji.audit.jsonl",
    "calc annuity years=5 interest_rate=2% payments_per_year=1",
    "value census.csv --basis basis.yaml --member A001 --interest-change 1%",
    "value census.csv --basis basis.yaml --cash-flows --vary mortality=-10% --previous census-2025.csv",
    "assumptions experience.csv --basis basis.yaml --section 第1年金 --retirement-age 60",
]


def signature(subject, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name not in ("self", "cls")]
    # One name for all that is required, so that requiring more is a change.
    required = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield subject, f"({','.join(required)})"
    for position, p in enumerate(parameters, 1):
        place = "" if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD) else f"{position}."
        yield subject, place + p.name + ("" if p.default is p.empty else f"={p.default!r}".replace(" ", ""))


def python_api():
    public = {"nenkin.Ledger.users": Users}
    for module in (nenkin, nenkin.valuation):
        for name in module.__all__:
            yield f"python {module.__name__}", name
            public[f"{module.__name__}.{name}"] = getattr(module, name)
    for name, item in public.items():
        subject = f"python {name}"
        if inspect.isfunction(item) or item in (nenkin.Ledger, nenkin.Source):
            yield from signature(subject, item)
        if inspect.isclass(item):
            yield from ((subject, f".{field.name}") for field in (fields(item) if is_dataclass(item) else ()))
            for member, value in inspect.getmembers(
                item, lambda v: inspect.isfunction(v) or inspect.ismethod(v)
            ):
                if not member.startswith("_"):
                    yield from signature(f"{subject}.{member}", value)


def commands(command, path="nenkin"):
    subject = f"command {path}"
    yield subject, f"({','.join(p.name for p in command.params if p.required)})"
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    yield from ((subject, f"{position}.{p.name}") for position, p in enumerate(arguments, 1))
    yield from ((subject, flag) for p in command.params if p not in arguments for flag in p.opts)
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{path} {name}")


def keys(subject, value):
    for item in value if isinstance(value, list) else ():
        yield from keys(subject, item)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield subject, key
        yield from keys(f"{subject}.{key}", item)


def json_output():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for source in (VALUATION, PINNED.with_name("v1")):
            shutil.copytree(source, ".", dirs_exist_ok=True)
        shutil.copy(ROOT / "examples/years.csv", ".")
        Path("refused.json").write_text('[{"plan": "p", "type": "closing", "date": "2020-03-31"}]')
        for line in ["migrate", *JSON_COMMANDS]:
            out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
            with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
                main(["--db", "ledger.sqlite3", *line.split(), "--json"])
            yield from keys(f"json {line.split()[0]}", json.loads(out.buffer.getvalue()))


def event_fields(subject, annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        required = [name for name, field in annotation.model_fields.items() if field.is_required()]
        yield subject, f"({','.join(sorted(required))})"
        for name, field in annotation.model_fields.items():
            yield subject, name
            yield from event_fields(f"field {name}", field.annotation)
    for argument in get_args(annotation):
        yield from [(subject, argument)] if isinstance(argument, str) else event_fields(subject, argument)


def routes():
    for route in (route for router in ROUTERS for route in router.routes):
        for method in route.methods:
            yield f"route {method} {route.path}", "()"
            yield from ((f"route {method} {route.path}", name) for name in query_names(route.dependant))


def codes():
    return ((f"codes {code[0]}", code) for code in registry())


def current():
    # Running the commands comes first, because that is what loads them.
    found = {*json_output(), *python_api(), *routes(), *codes()}
    found |= set(commands(typer.main.get_command(app)))
    found |= {pair for name, model in STORED_TYPES.items() for pair in event_fields(f"event {name}", model)}
    return found | {
        (f"calc {name}", field) for name, each in CALCULATORS.items() for field in each.shape.fields
    }


def pinned():
    lines = (line.split(": ", 1) for line in PINNED.read_text(encoding="utf-8").splitlines())
    return {(subject, name) for subject, names in lines for name in names.split()}


if __name__ == "__main__":
    subjects = defaultdict(list)
    for subject, name in sorted(pinned() | current()):
        subjects[subject].append(name)
    PINNED.write_text("".join(f"{s}: {' '.join(names)}\n" for s, names in subjects.items()), encoding="utf-8")
