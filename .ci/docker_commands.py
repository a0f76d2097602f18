"""The Dockerfile's install, start and health commands, run outside a container: docker_commands.py VENV."""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

ROOT = Path(__file__).parents[1]
RECIPE = (ROOT / "docker" / "Dockerfile").read_text(encoding="utf-8")


def listed(pattern, port):
    return json.loads(re.search(rf"(?m)^{pattern} (\[.*\])$", RECIPE)[1].replace("8000", str(port)))


def main(venv, scratch):
    (source := scratch / "source").mkdir()
    for name in re.findall(r"(?m)^!(.+)", (ROOT / "docker" / "Dockerfile.dockerignore").read_text(encoding="utf-8")):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    (store := scratch / "store").mkdir()
    variables = {"PATH": f"{venv / 'bin'}:{os.environ['PATH']}", "SUDOCQUAL_STORE": str(store)}
    options = {"env": os.environ | variables | {"SUDOCQUAL_TOKEN": ""}, "cwd": scratch}
    install = shlex.split(re.search(r"(?m)^RUN (.*) \\$", RECIPE)[1].replace("/source", str(source)))
    subprocess.run([*install, "--quiet"], check=True, **options)
    shutil.rmtree(source)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    entry, health = listed("ENTRYPOINT", port), listed("    CMD", port)
    subprocess.check_output([*entry, "audit", ROOT / "examples" / "demo", "--store", store], **options)
    assert subprocess.run(health, check=False, capture_output=True, **options).returncode, "Healthy with no server."
    with subprocess.Popen([*entry, *listed("CMD", port)], stdout=subprocess.PIPE, **options) as server:
        try:
            server.stdout.readline()
            subprocess.run(health, check=True, **options)
            for path in ("", "static/main.js", "reconcile", "sparql?query=ASK%7B%7D"):
                urllib.request.urlopen(f"http://127.0.0.1:{port}/{path}").close()
        finally:
            server.terminate()
    print("The Dockerfile's commands install, start and pass the health check.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]).absolute(), Path(folder))
