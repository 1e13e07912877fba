"""The input and parameter functions of `rules/toy.smk`."""

from hypnoflow.toy.plan.settings import ToySettings

from hypnoflow.study.contrasts import SHARED_TABLES
from hypnoflow.study.wiring import Wiring


class ToyWiring(Wiring[ToySettings]):
    analysis = "toy"
    model = ToySettings
    tables = (*SHARED_TABLES, "recordings")
