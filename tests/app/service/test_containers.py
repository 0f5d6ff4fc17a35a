"""What can be checked of the container files without a Docker engine."""

import json
import re
import subprocess
import sys
from pathlib import Path

import yaml

from tests.app.servers import environment, free_port
from truthlot.service.settings import PREFIX, READ_ELSEWHERE, Settings

ROOT = Path(__file__).parents[3]
COMPOSE = ROOT / "docker-compose.yml"
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_the_compose_file_fits_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    checked = subprocess.run([*command, COMPOSE], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_compose_publishes_only_the_api_and_only_on_loopback():
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    assert {name: service.get("ports") for name, service in services.items()} == {
        "api": ["127.0.0.1:8000:8000"],
        "worker": None,
        "redis": None,
        "postgres": None,
    }
    assert services["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]


def test_the_databases_password_is_in_no_url_that_its_characters_could_break():
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    password = services["postgres"]["environment"]["POSTGRES_PASSWORD"]
    for name in ("api", "worker"):
        settings = services[name]["environment"]
        assert [key for key, value in settings.items() if password in value] == ["PGPASSWORD"]


def test_the_settings_in_use_exist_and_all_are_documented():
    def named_in(text):
        return set(re.findall(rf"{PREFIX}[A-Z_]+", text))

    known = {PREFIX + name.upper() for name in Settings.model_fields} | READ_ELSEWHERE
    assert named_in(COMPOSE.read_text() + DOCKERFILE) <= known
    assert named_in((ROOT / "docs" / "deployment.md").read_text()) == known


def test_the_image_copies_only_what_the_build_context_holds():
    lines = re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE, re.MULTILINE)
    copied = {name for line in lines for name in line.split()}
    assert copied == set(re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / name).exists() for name in copied)
    assert re.search(r"^USER [1-9]", DOCKERFILE, re.MULTILINE)


def test_the_images_health_check_tells_up_from_down(sqlite_api):
    _, *arguments = json.loads(
        re.search(r"^HEALTHCHECK .*? CMD (.+)$", DOCKERFILE, re.MULTILINE)[1]
    )

    def check(port):
        command = [sys.executable, *arguments]
        return subprocess.run(command, env=environment(port=port), capture_output=True).returncode

    assert check(sqlite_api.client.base_url.port) == 0
    assert check(free_port()) == 1
