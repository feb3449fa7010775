"""Ask IBGE Cidades for one indicator of every municipality, a few municipalities at a time.

The service is not known to limit a request, nor to answer for every place, so each reply is
checked against the places that were asked for.
"""

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import Source
from povo.tasks.download.server import FetchError, Server, is_web_page
from povo.tasks.download.store import Store
from povo.tasks.toolkit.checksum import digest
from povo.tasks.toolkit.lists import some

CODES_AT_ONCE = 50
# A new municipality has no figures yet. If more than this part of them has none, the reply is bad.
_MOST_ABSENT = 0.01
_CODE_DIGITS = 6

# Each place's figures by year, by its six-digit code.
Places = dict[str, Any]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Survey:
    """A source's indicator, for the municipalities whose six-digit `codes` are given."""

    server: Server
    source: Source
    codes: Sequence[str]

    def path(self, codes: Sequence[str]) -> str:
        return f"{self.source.path}/{'|'.join(codes)}"

    def version(self) -> str:
        """The service dates nothing, so the first few places' figures stand for all of them."""
        return digest(repr([self.codes, self._ask(self.codes[:CODES_AT_ONCE])]))

    def whole_country(self, store: Store, version: str) -> bytes:
        """All the replies as one, in their own form. One that stopped resumes."""
        places: Places = {}
        for first in range(0, len(self.codes), CODES_AT_ONCE):
            key = f"{self.source.key}-{version}-{first}"
            if not (piece := store.piece(key)):
                piece = json.dumps(self._ask(self.codes[first : first + CODES_AT_ONCE])).encode()
                store.keep_piece(key, piece)
            places |= json.loads(piece)
        store.forget_pieces(self.source.key)

        if absent := [code for code in self.codes if code not in places]:
            cause = TEXTS("failure.places_absent", count=len(absent), codes=some(absent))
            if len(absent) > _MOST_ABSENT * len(self.codes):
                raise FetchError(cause)
            log.warning("  %s: %s", self.source.title, cause)
        series = [{"localidade": code, "res": figures} for code, figures in places.items()]
        reply = [{"id": self.source.cidades, "res": series}]
        return json.dumps(reply, separators=(",", ":")).encode()

    def _ask(self, codes: Sequence[str]) -> Places:
        """Those that a reply leaves out are asked for again, while that brings any of them."""
        places: Places = {}
        while wanted := [code for code in codes if code not in places]:
            replied = self._reply(wanted)
            if not (new := {code: replied[code] for code in wanted if code in replied}):
                break
            places |= new
        return places

    def _reply(self, codes: Sequence[str]) -> Places:
        response = self.server.get(self.path(codes))
        if is_web_page(response):
            raise FetchError(TEXTS("failure.web_page"))
        try:
            return {
                str(place["localidade"])[:_CODE_DIGITS]: dict(place["res"])
                for indicator in response.json()
                if int(indicator["id"]) == self.source.cidades
                for place in indicator["res"]
            }
        except (KeyError, TypeError, ValueError):
            raise FetchError(TEXTS("failure.not_rows", body=response.text[:100])) from None
