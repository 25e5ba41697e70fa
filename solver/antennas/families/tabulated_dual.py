"""Any pair of reflectors, analysed as they are given."""

from solver.antennas.surveyed import SurveyedModel, fitted, fitted_dish
from solver.optics.survey import closed
from solver.optics.symmetric import SymmetricOptics
from solver.schema import Antenna
from solver.schema.surveyed import TabulatedDual


def build(antenna: Antenna, spec: TabulatedDual) -> SurveyedModel:
    main, subreflector = fitted_dish(spec.main), fitted(spec.subreflector, blunt=False)
    optics = SymmetricOptics(main.profile, closed(subreflector.profile), spec.feed_z_m)
    return SurveyedModel(antenna, optics, None, {"main": main, "subreflector": subreflector})
