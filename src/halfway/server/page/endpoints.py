"""The routes of the page, of /geocode and of /isochrones. Those under /page/ are private to the page."""

from halfway.server.geocode import geocode
from halfway.server.isochrones import isochrones
from halfway.server.maps import Endpoint
from halfway.server.page import answers, tiles
from halfway.server.page.files import FILES
from halfway.server.page.warming import warm_up

ENDPOINTS: dict[str, Endpoint] = {
    **FILES,
    "/geocode": geocode,
    "/isochrones/{profile}/{coordinates}": isochrones,
    "/page/settings": answers.settings,
    "/page/suggestions/{profile}": answers.suggestions,
    "/page/route/{profile}": answers.route,
    "/page/reach/{profile}": answers.reach,
    "/page/tiles/{profile}/{z}/{x}/{y}": tiles.tile,
}
LARGE_ENDPOINTS = {isochrones, answers.reach}  # These search the whole map, so they wait with the large tables.

__all__ = ["ENDPOINTS", "LARGE_ENDPOINTS", "warm_up"]
