"""On which side of the road traffic keeps. Extracts name no country, so the map's time zone tells."""

from halfway.profiles.rules.conditions import time_zone

# The time zones outside Australia in which traffic keeps left.
_LEFT_HAND_ZONES = tuple(
    f"{region}/{city}"
    for region, cities in {
        "Africa": "Blantyre Dar_es_Salaam Gaborone Harare Johannesburg Kampala Lusaka Maputo Maseru Mbabane Nairobi "
        "Windhoek",
        "America": "Anguilla Antigua Barbados Cayman Dominica Grand_Turk Grenada Guyana Jamaica Montserrat Nassau "
        "Paramaribo Port_of_Spain St_Kitts St_Lucia St_Thomas St_Vincent Tortola",
        "Asia": "Bangkok Brunei Colombo Dhaka Dili Famagusta Hong_Kong Jakarta Jayapura Karachi Kathmandu Kolkata "
        "Kuala_Lumpur Kuching Macau Makassar Nicosia Pontianak Singapore Thimphu Tokyo",
        "Atlantic": "Bermuda South_Georgia St_Helena Stanley",
        "Europe": "Dublin Guernsey Isle_of_Man Jersey London Malta",
        "Indian": "Christmas Cocos Mahe Maldives Mauritius",
        "Pacific": "Apia Auckland Bougainville Chatham Fakaofo Fiji Funafuti Guadalcanal Kanton Kiritimati Nauru Niue "
        "Norfolk Pitcairn Port_Moresby Rarotonga Tarawa Tongatapu",
    }.items()
    for city in cities.split()
)


def keeps_left(lat: float, lon: float) -> bool:
    """Return whether traffic at a place keeps to the left."""
    zone = str(time_zone(lat, lon))
    if zone == "Asia/Bangkok" and (lon > 105.7 or (lat > 18.5 and lon > 102)):  # Northern Vietnam shares the zone.
        return False
    return zone in _LEFT_HAND_ZONES or zone.startswith("Australia/")
