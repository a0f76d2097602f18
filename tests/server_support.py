"""The real server, in a process of its own."""

import http.client
import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlencode

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


class Reply(NamedTuple):
    status: int
    headers: object
    data: bytes

    @property
    def text(self):
        return self.data.decode()

    @property
    def json(self):
        return json.loads(self.text)


@dataclass
class Server:
    port: int
    token: str | None
    process: subprocess.Popen

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def ask(self, path, given=None, body=None, headers=None, method=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        target = f"{path}?{urlencode(given, doseq=True)}" if given else path
        data = body.encode() if isinstance(body, str) else body
        connection.request(method or ("GET" if body is None else "POST"), target, data, headers or {})
        with connection.getresponse() as response:
            reply = Reply(response.status, response.headers, response.read())
        connection.close()
        return reply

    def rows(self, query, **given):
        reply = self.ask("/sparql", {"query": query, **given})
        assert reply.status == 200, reply.text
        return [{name: cell["value"] for name, cell in row.items()} for row in reply.json["results"]["bindings"]]

    def reconcile(self, **queries):
        return self.ask("/reconcile", body=urlencode({"queries": json.dumps(queries)}), headers=FORM)


@contextmanager
def serving(store, *options):
    variables = {name: value for name, value in os.environ.items() if not name.startswith("SUDOCQUAL")}
    command = [sys.executable, "-m", "sudocqual", "serve", "--store", str(store), "--port", "0", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables) as process:
        try:
            port, token = re.search(r":(\d+)/(?:#token=(\S+))?", process.stdout.readline()).groups()
            yield Server(int(port), token, process)
        finally:
            process.terminate()
