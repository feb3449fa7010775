"""A loopback stand-in for every publisher, which can be told to misbehave."""

import gzip
import hashlib
import json
import re
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, unquote

import polars as pl

from povo.schemas.settings.download import URL_VARIABLES
from tests.ibge import sidra

CIDADES = re.compile(r"ibge_api/api/v1/pesquisas/13/periodos/all/indicadores/5908/resultados/(.+)")


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)
    # Promise the whole body, send half, and hang up.
    cut_short: bool = False
    delay: float = 0


class StandIn(ThreadingHTTPServer):
    """`files` by path, and SIDRA's `tables` by number and level."""

    def __init__(self, files: dict[str, bytes], tables: dict[tuple, pl.DataFrame]):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files, self.tables = dict(files), dict(tables)
        self.gzips, self.changed_on, self.agents = False, "01/01/2025", set()
        self.sends_etags, self.posted = True, []
        # Each place's enrolment by year, and how many places one reply holds at most.
        self.pupils, self.most_places = {}, None
        self.log: list[tuple[str, int]] = []
        self._faults: dict[str, list[Reply]] = {}
        url = f"http://127.0.0.1:{self.server_port}"
        self.environment = {name: f"{url}/{publisher}" for publisher, name in URL_VARIABLES.items()}

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A client that gave up waiting is no fault of the test."""

    def play(self, pattern: str, reply: Reply, times: int = 99):
        """Send `reply` to the next requests whose path matches."""
        self._faults[pattern] = [reply] * times

    def statuses(self, pattern: str) -> list[int]:
        return [status for path, status in self.log if re.search(pattern, path)]

    def answer(self, path: str, etag: str | None) -> Reply:
        for pattern, replies in self._faults.items():
            if replies and re.search(pattern, path):
                return replies.pop()
        if query := sidra.API.fullmatch(path) or sidra.APISIDRA.fullmatch(path):
            return self._values(query)
        if periods := sidra.PERIODS.fullmatch(path):
            return self._periods(int(periods[1]))
        if self.pupils and (survey := CIDADES.fullmatch(path)):
            codes = [code for code in survey[1].split("|") if code in self.pupils]
            places = [{"localidade": code, "res": self.pupils[code]} for code in codes]
            return Reply(json.dumps([{"id": 5908, "res": places[: self.most_places]}]).encode())
        name = path
        if name in self.files:
            current = f'"{hashlib.sha256(self.files[name]).hexdigest()[:16]}"'
            if etag == current:
                return Reply(status=304)
            return Reply(self.files[name], headers={"ETag": current} if self.sends_etags else {})
        if name.endswith("/") and any(file.startswith(name) for file in self.files):
            return self._listing(name)
        return Reply(b"<html><body>Not Found</body></html>", 404)

    def _listing(self, folder: str) -> Reply:
        """As Apache writes one: links that sort it, the parent, and long names cut short."""
        inside = (name.removeprefix(folder) for name in self.files if name.startswith(folder))
        entries = sorted({"".join(name.partition("/")[:2]) for name in inside})
        parent = re.sub(r"[^/]+/$", "", f"/{folder}")
        links = [("?C=N;O=D", "Name"), (parent, "Parent Directory")]
        links += [(quote(entry), f"{entry[:20]}..&gt;") for entry in entries]
        rows = "".join(f'<tr><td><a href="{href}">{text}</a></td></tr>' for href, text in links)
        return Reply(f"<html><h1>Index of /{folder}</h1><table>{rows}</table></html>".encode())

    def _values(self, query: re.Match) -> Reply:
        is_api = query.re is sidra.API
        table = self.tables.get((int(query["table"]), int(query["level"])))
        if table is None:
            return Reply(b"[]")
        rows = sidra.selected(table, query)
        if rows.height > sidra.LIMIT:
            return Reply(status=500) if is_api else Reply(b"Quantidade de valores excedida", 400)
        reply = (sidra.as_series if is_api else sidra.as_rows)(rows, query)
        body = json.dumps(reply, ensure_ascii=False).encode()
        return Reply(gzip.compress(body, 1) if self.gzips else body)

    def _periods(self, number: int) -> Reply:
        years = self.tables[number, 6]["year"].unique().sort() if (number, 6) in self.tables else []
        periods = [{"id": str(year), "modificacao": self.changed_on} for year in years]
        return Reply(json.dumps(periods).encode())


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.posted.append(self.rfile.read(int(self.headers["Content-Length"])))
        self.do_GET()

    def do_GET(self):
        path = unquote(self.path).lstrip("/")
        self.server.agents.add(self.headers["User-Agent"])
        reply = self.server.answer(path, self.headers["If-None-Match"])
        self.server.log.append((path, reply.status))
        threading.Event().wait(reply.delay)
        self.send_response(reply.status)
        for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(reply.body[: len(reply.body) // 2] if reply.cut_short else reply.body)

    def log_message(self, *message):
        pass
