"""The options that `deploy` and `destroy` share."""

import click

stage = click.option(
    "--stage", "name", required=True, metavar="NAME", help="The station's name in AWS, as: prod"
)
profile = click.option("--profile", metavar="NAME", help="An AWS profile other than the default.")
dry_run = click.option("--dry-run", is_flag=True, help="Check, list the steps and change nothing.")
