"""The municipal methods, one to a module. Nothing else in Povo knows one of them from another."""

from povo.demography import TEXTS
from povo.demography.municipal.method import MunicipalMethod
from povo.demography.municipal.methods import aibi, aibi_grouped, indicators, trend
from povo.schemas.settings.municipal import Method

METHODS: dict[Method, MunicipalMethod] = {
    "aibi": MunicipalMethod(
        about=TEXTS("method.aibi"),
        share_out=aibi.share_out,
        explain=aibi.explain,
        is_calibrated=True,
        reads_indicators=False,
        is_short_term=True,
    ),
    "aibi-grouped": MunicipalMethod(
        about=TEXTS("method.aibi-grouped"),
        share_out=aibi_grouped.share_out,
        explain=aibi_grouped.explain,
        is_calibrated=True,
        reads_indicators=False,
        is_short_term=True,
    ),
    "trend": MunicipalMethod(
        about=TEXTS("method.trend"),
        share_out=trend.share_out,
        explain=trend.explain,
        is_calibrated=False,
        reads_indicators=False,
        is_short_term=False,
    ),
    "indicators": MunicipalMethod(
        about=TEXTS("method.indicators"),
        share_out=indicators.share_out,
        explain=indicators.explain,
        is_calibrated=False,
        reads_indicators=True,
        is_short_term=False,
    ),
}
