import polars as pl

from tests.paths import EXAMPLES

EXAMPLE = EXAMPLES / "tabuleiro.toml"


def test_the_example_runs_with_no_data_folder(povo, tmp_path):
    options = ("--horizons", 10, 25, "--include-floating", "--language", "pt")
    done = povo("study", EXAMPLE, *options, cwd=tmp_path)

    assert done.returncode == 0, done.stderr
    assert "4.622 pessoas em 2038" in done.stdout
    folder = tmp_path / "out" / "study" / "tabuleiro-mg"
    assert sorted(path.name for path in folder.iterdir()) == [
        "projections.parquet",
        "study.docx",
        "study.html",
        "study.xlsx",
    ]
    projections = pl.read_parquet(folder / "projections.parquet")
    assert projections.columns == ["model", "year", "population"]
    assert projections.height == 7 * 29


def test_a_real_place_with_no_data_folder_is_bad_usage(povo, tmp_path):
    done = povo("study", "Tabuleiro/MG", cwd=tmp_path)

    assert done.returncode == 2
    assert "--data" in done.stderr
    assert not (tmp_path / "out" / "study").exists()
