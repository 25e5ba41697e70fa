"""The `cos_power` feed."""

from solver.antennas.feeds.model import Band, FeedModel
from solver.feeds.cos_power import CosPower
from solver.schema.feeds import CosPowerFeed

FIXED_BEAM = Band(
    1.25,
    "keeps its pattern, though a real feed's beam narrows as the frequency rises. Use a horn, or a gaussian "
    "with waist_radius_m",
)


class CosPowerModel(FeedModel[CosPowerFeed, CosPower]):
    band = FIXED_BEAM

    def physics(self, wavenumber: float) -> CosPower:
        return CosPower(wavenumber, self.spec.exponent)


build = CosPowerModel
