"""With `--language pt` or `POVO_LANGUAGE=pt`, no command says a word of English."""

import re

import pytest

from povo.flows.cli import COMMANDS
from tests.flows.operating import Api
from tests.ibge.tiny import tiny_ibge  # noqa: F401
from tests.paths import EXAMPLES
from tests.test_texts import ENGLISH

SAID = {
    "sample": (["outra"], "municípios fictícios"),
    "run": (["--edition", 2025, "--method", "indicators"], "País de exemplo"),
    "check": (["data"], "Tabela simples de contagens do censo"),
    "export": (["municipalities"], "municipality_name"),
    "backtest": ([], "Municípios frente ao censo de 2022"),
    "study": ([EXAMPLES / "tabuleiro.toml"], "O censo de 2010 contou 4.079"),
    "explain": (["2375004"], "Arredondamento"),
    "diff": (["latest", "latest"], "Números: sem alteração."),
    "publish": (["latest", "--note", "Ofício 12"], "foi publicada como a edição 2025"),
    "rates": (["--data", EXAMPLES / "rates"], "homens / mulheres"),
    "download": (["--data", "baixados"], "arquivos baixados estão em baixados"),
}


def english(text):
    """Paths and the names of options, tables and methods are the same in every language."""
    return ENGLISH.findall(re.sub(r"\S*[/_\\]\S*", "", text))


def test_every_command_is_tried():
    assert {*SAID, "serve"} == set(COMMANDS)


@pytest.mark.parametrize("command", SAID)
def test_what_a_command_prints_and_attaches(povo, folder_with_a_run, ibge, prefect_api, command):
    api, (arguments, words) = Api(prefect_api), SAID[command]
    done = povo(
        command, *arguments, "--language", "pt", cwd=folder_with_a_run, env=ibge.environment
    )
    assert done.returncode == 0, done.stderr
    assert words in done.stdout
    assert english(done.stdout + done.stderr) == []

    if command in ("run", "backtest", "study", "rates", "download"):
        *_, run = (
            r for r in api.runs() if r["parameters"].get("settings", {}).get("language") == "pt"
        )
        shown = [a["description"] + "\n" + a["data"] for a in api.artifacts(run["id"]).values()]
        assert shown
        assert english("\n".join([run["name"], *shown])) == []


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("run --colour", 2, "Opção desconhecida: --colour."),
        ("run --edition ontem", 2, "--edition ontem: o valor deve ser um número inteiro."),
        ("run --years 2030-2020", 2, "o primeiro ano vem depois do último"),
        ("run --data nenhuma", 1, "essa pasta de dados não existe."),
        ("run --data ruim.csv --out ruim.csv/out", 1, "Não é uma pasta."),
        ("run --scenario ruim.toml", 1, "bloco 1 de fertility, tfr: encontrado “muita”"),
        ("study latin.toml", 1, "linha 2: isto não é TOML, que é sempre texto em UTF-8."),
        ("check ruim.csv", 1, "linha 2, coluna populacao: encontrado “-1”: valor negativo"),
        ("explain Atlântida", 2, "não corresponde a nenhum município conhecido."),
        ("serve --host 0.0.0.0", 2, "permitiria que outros na rede"),
    ],
)
def test_a_refusal_follows_the_environment(povo, folder_with_a_run, arguments, status, words):
    (folder_with_a_run / "ruim.csv").write_text("cod_municipio;ano;populacao\n2304400;2021;-1\n")
    (folder_with_a_run / "ruim.toml").write_text('[fertility]\ntfr = "muita"')
    (folder_with_a_run / "latin.toml").write_bytes(
        'base_year = 2025\nplace = "São Paulo"'.encode("latin-1")
    )
    own_server = {"PREFECT_API_URL": ""} if arguments.startswith("serve") else {}
    done = povo(
        *arguments.split(), cwd=folder_with_a_run, env={"POVO_LANGUAGE": "pt", **own_server}
    )
    assert (done.returncode, words in done.stderr) == (status, True), done.stderr
    assert english(done.stderr) == []


def test_the_option_beats_the_environment_which_must_name_a_language(povo):
    for variable in ("pt", "fr"):
        done = povo("check", "--language", "en", env={"POVO_LANGUAGE": variable})
        assert "Name at least one file" in done.stderr
    refused = povo("check", env={"POVO_LANGUAGE": "fr"})
    assert (refused.returncode, "POVO_LANGUAGE is “fr”" in refused.stderr) == (2, True)
