"""The `public_data` section. `config/config.yaml` says what each key means."""

from typing import Annotated

from pydantic import Field

from bestmember.config.section import Period, Section


class PublicData(Section):
    """Where the public data sets are fetched from, and the training period of each."""

    base_url: Annotated[str, Field(min_length=1)]
    gefs_training: Period
    ecmwf_training: Period
    washington_training: Period
    innsbruck_training: Period
    monsoon_training: Period
