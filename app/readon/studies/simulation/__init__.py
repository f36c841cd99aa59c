"""Simulated participants, sent through a study's real flow."""

from readon.studies.simulation.people import SimulatedPerson, SimulatedPopulation
from readon.studies.simulation.run import MAX_PARTICIPANTS, Simulated, simulate_study

__all__ = [
    "MAX_PARTICIPANTS",
    "Simulated",
    "SimulatedPerson",
    "SimulatedPopulation",
    "simulate_study",
]
