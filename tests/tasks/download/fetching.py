"""Download with no flow around it."""

from povo.tasks.download import steps
from povo.tasks.download.publishers import open_servers
from povo.tasks.download.store import open_store
from povo.tasks.readers.files import data_files

WEB_PAGE = b"\n<!DOCTYPE html><html><title>Just a moment...</title></html>"


def download(data):
    with open_servers() as servers, open_store(data) as store:
        parts = steps.fetch_files(servers, store), steps.fetch_queries(servers, store)
    return steps.require_needed(data, *parts)


def contents(data):
    return {path.relative_to(data).as_posix(): path.read_bytes() for path in data_files(data)}
