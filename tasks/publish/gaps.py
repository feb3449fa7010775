"""What a run's data folder lacks, and what each gap costs."""

from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import Text, joined
from povo.tasks.publish import TEXTS
from povo.tasks.toolkit.lists import some


def gaps_line(edition: Edition, settings: RunSettings) -> list[Text]:
    """One line, or none if nothing is lacking."""
    counts, levels = edition.census_counts, set(edition.municipal_regions["level"])
    later = counts.filter(year=counts["year"].max())
    no_areas = sorted({edition.year - 1, edition.year} - set(edition.areas["year"].unique()))
    has = {
        "mesh": edition.meshes.height,
        "ages": edition.municipal_ages.height or settings.ages == "none",
        "urban": later["urban"].count(),
        "districts": edition.district_counts.filter(year=later["year"][0]).height,
        "third_census": counts["year"].n_unique() > 2,
        "indicators": edition.has_indicators,
        "regions": "immediate_region" in levels,
        "health_regions": "health_region" in levels,
        "areas": not no_areas,
        "release": edition.year - 1
        in (*edition.official_estimates["year"].unique(), later["year"][0]),
    }
    gaps = [
        TEXTS(f"gap.{name}", years=some(no_areas), before=edition.year - 1)
        for name, found in has.items()
        if not found
    ]
    return (
        [TEXTS("summary.gaps", gaps=joined(gaps, "; "))] if gaps and not edition.is_sample else []
    )
