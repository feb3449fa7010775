"""A country small enough to work out on paper, and the annual flow without a Prefect server."""

import json

import polars as pl

from povo.flows.annual import annual_estimate
from povo.schemas.settings.run import RunSettings

ALFA, BETA, GAMA, DELTA, ETA = 2300010, 2300020, 2300030, 2500010, 2500020
NEW = 2300040

# Ceará grows by 2,000 between the censuses and by 200 a year after; Paraíba by 1,000 and 100.
CENSUSES = f"""municipality_code,municipality_name,year,boundary_year,population,urban,rural
{ALFA},Alfa,2000,2000,5000,2500,2500
{BETA},Beta,2000,2000,3000,3000,0
{GAMA},Gama,2000,2000,2000,500,1500
{DELTA},Delta,2000,2000,6000,3000,3000
{ETA},Eta,2000,2000,4000,1000,3000
{ALFA},Alfa,2010,2010,7000,4200,2800
{BETA},Beta,2010,2010,3200,3200,0
{GAMA},Gama,2010,2010,1800,600,1200
{DELTA},Delta,2010,2010,7000,4000,3000
{ETA},Eta,2010,2010,4000,1000,3000
"""
TOTALS = "state_code,revision,year,population\n" + "".join(
    f"{state},2013,{year},{10000 + growth * (year - 2000)}\n"
    for state, growth in ((23, 200), (25, 100))
    for year in range(2000, 2081)
)
DISTRICTS = f"""district_code,district_name,year,population,urban,rural
{ALFA}05,Alfa,2010,5000,4000,1000
{ALFA}10,Serra,2010,2000,200,1800
{BETA}05,Beta,2010,3200,3200,0
{GAMA}05,Gama,2010,1800,600,1200
"""
BY_SHARE = "effective_date,from_code,to_code,to_name,share\n"
BY_PEOPLE = "effective_date,from_code,to_code,to_name,census_year,population\n"


def country(folder, **files):
    """Write the country, with `files` added or (given None) left out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in {
        "censuses": CENSUSES,
        "totals": TOTALS,
        "districts": DISTRICTS,
        **files,
    }.items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def release(year, figures):
    rows = "".join(f"{code},Place {code},{year},{people}\n" for code, people in figures.items())
    return "municipality_code,municipality_name,year,population\n" + rows


class Run:
    """A run of the real flow, in which each task is a plain call. Tables are its attributes."""

    def __init__(self, data, out, **settings):
        self.folder = annual_estimate.fn(RunSettings(data=data, out=out, **settings)).folder
        self.manifest = json.loads((self.folder / "manifest.json").read_text(encoding="utf-8"))
        self.warnings = "\n".join(self.manifest["warnings"])

    def __getattr__(self, table):
        return pl.read_parquet(self.folder / f"{table}.parquet")

    def people(self, year, column="population"):
        return dict(self.municipalities.filter(year=year)["municipality_code", column].rows())

    def tables(self):
        return {path.stem: pl.read_parquet(path).rows() for path in self.folder.glob("*.parquet")}
