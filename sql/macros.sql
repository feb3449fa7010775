-- IBGE's codes and calendar, as demography/geography.py and demography/calendar.py define them.
CREATE TEMP MACRO state_of(municipality) AS municipality // 100000;
CREATE TEMP MACRO region_of(state) AS state // 10;
CREATE TEMP MACRO municipality_of(district) AS district // 100;
CREATE TEMP MACRO map_date(year) AS
make_date(year, getvariable('map_closes')[1], getvariable('map_closes')[2]);

-- Of some revisions of the projection, an edition uses the newest that is not later than itself.
CREATE TEMP MACRO revision_used(revisions, edition) AS
list_max([revision FOR revision IN revisions IF revision <= edition]);
