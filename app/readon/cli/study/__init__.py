"""`readon study`: one file per command."""

import typer

from readon.cli.study.agent_keys import agent_key
from readon.cli.study.check import check
from readon.cli.study.create import create
from readon.cli.study.erase import erase, purge, scrub
from readon.cli.study.example import example
from readon.cli.study.export import export
from readon.cli.study.fit import fit
from readon.cli.study.log import log
from readon.cli.study.power import power
from readon.cli.study.setup_link import setup_link
from readon.cli.study.simulate import simulate
from readon.cli.study.status import close, list_studies, open_study, pause, status
from readon.cli.study.wording import wording

app = typer.Typer(help="Run a study, from one file to fitted models.", rich_markup_mode=None)
app.command()(example)
app.command()(wording)
app.command()(check)
app.command()(create)
app.command("list")(list_studies)
app.command()(status)
app.command("open")(open_study)
app.command()(pause)
app.command()(close)
app.command()(simulate)
app.command()(agent_key)
app.command()(export)
app.command()(fit)
app.command()(power)
app.command()(erase)
app.command()(purge)
app.command()(scrub)
app.command()(log)
app.command()(setup_link)
