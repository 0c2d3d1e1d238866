"""Countries and their states, which people add to an address although a map seldom holds them."""

from typing import NamedTuple


class Country(NamedTuple):
    """What addresses in one country need beyond its language."""

    bounds: tuple[float, float, float, float]  # West, south, east and north, generously.
    states: str  # Commas part the states. Each is its postal code, a colon, and its names with `/` between them.
    has_postal_towns: bool = False  # Whether the post gives a suburb the name of the nearest city.
    puts_unit_first: bool = False  # Whether `305-41 Mill Road` is unit 305 of house 41.


COUNTRIES = (
    Country(  # The United States.
        (-180, 17, -64, 72),
        """AL:Alabama, AK:Alaska, AZ:Arizona, AR:Arkansas, CA:California, CO:Colorado, CT:Connecticut, DE:Delaware,
        DC:District of Columbia, FL:Florida, GA:Georgia, HI:Hawaii, ID:Idaho, IL:Illinois, IN:Indiana, IA:Iowa,
        KS:Kansas, KY:Kentucky, LA:Louisiana, ME:Maine, MD:Maryland, MA:Massachusetts, MI:Michigan, MN:Minnesota,
        MS:Mississippi, MO:Missouri, MT:Montana, NE:Nebraska, NV:Nevada, NH:New Hampshire, NJ:New Jersey,
        NM:New Mexico, NY:New York/New York State, NC:North Carolina, ND:North Dakota, OH:Ohio, OK:Oklahoma, OR:Oregon,
        PA:Pennsylvania, RI:Rhode Island, SC:South Carolina, SD:South Dakota, TN:Tennessee, TX:Texas, UT:Utah,
        VT:Vermont, VA:Virginia, WA:Washington/Washington State, WV:West Virginia, WI:Wisconsin, WY:Wyoming""",
        has_postal_towns=True,
    ),
    Country(  # Canada.
        (-142, 41, -52, 84),
        """AB:Alberta, BC:British Columbia, MB:Manitoba, NB:New Brunswick, NL:Newfoundland and Labrador, NS:Nova Scotia,
        NT:Northwest Territories, NU:Nunavut, ON:Ontario, PE:Prince Edward Island, QC:Québec, SK:Saskatchewan,
        YT:Yukon""",
        puts_unit_first=True,
    ),
    Country(  # Australia.
        (112, -44, 154, -9),
        """NSW:New South Wales, QLD:Queensland, SA:South Australia, TAS:Tasmania, VIC:Victoria, WA:Western Australia,
        NT:Northern Territory, ACT:Australian Capital Territory""",
        puts_unit_first=True,
    ),
    Country(  # Brazil.
        (-74, -34, -34, 6),
        """AC:Acre, AL:Alagoas, AP:Amapá, AM:Amazonas, BA:Bahia, CE:Ceará, DF:Distrito Federal, ES:Espírito Santo,
        GO:Goiás, MA:Maranhão, MT:Mato Grosso, MS:Mato Grosso do Sul, MG:Minas Gerais, PA:Pará, PB:Paraíba, PR:Paraná,
        PE:Pernambuco, PI:Piauí, RJ:Rio de Janeiro, RN:Rio Grande do Norte, RS:Rio Grande do Sul, RO:Rondônia,
        RR:Roraima, SC:Santa Catarina, SP:São Paulo, SE:Sergipe, TO:Tocantins""",
    ),
    Country(  # Germany.
        (5, 47, 16, 56),
        """BW:Baden-Württemberg, BY:Bayern/Bavaria, BB:Brandenburg, HE:Hessen/Hesse, MV:Mecklenburg-Vorpommern,
        NI:Niedersachsen/Lower Saxony, NW:Nordrhein-Westfalen/North Rhine-Westphalia/NRW, RP:Rheinland-Pfalz,
        SL:Saarland, SN:Sachsen/Saxony, ST:Sachsen-Anhalt, SH:Schleswig-Holstein, TH:Thüringen""",
    ),
    Country((-8.2, 49.8, 1.8, 61), "", has_postal_towns=True),  # The United Kingdom.
)

# These mean the state only after another place's name: `Albany, New York` is not in the town of New York.
TOWNS_AND_STATES = "New York, Washington, Victoria, Québec, São Paulo, Rio de Janeiro"

# The ways to write each class of numbered highway, before its number. `{state}` is any state's postal code.
HIGHWAY_CLASSES = {
    "interstate": "interstate, interstate highway, interstate route, i, ih",
    "usroute": "us, us route, us highway, u s, u s route, u s highway, united states highway",
    "stateroute": """state route, state highway, state road, sr, sh, {state}, {state} route, {state} highway,
        {state} state route, {state} state highway""",
    "countyroute": "county road, county route, county highway, cr, co road",
    "farmroad": "farm to market road, farm to market, farm road, fm, fm road",
    "route": "route, highway",  # It stands for any of the above.
    "a": "autobahn, bundesautobahn, bab, autostrada, autoroute",
    "b": "bundesstraße",
    "n": "route nationale, rn, estrada nacional, en, carretera nacional",
    "d": "route départementale, rd",
    "ss": "strada statale, s s",
    "sp": "strada provinciale, s p",
}

COUNTRY_NAMES = """
Afghanistan, Albania, Algeria, Andorra, Angola, Argentina, Armenia, Australia, Austria, Österreich, Azerbaijan, Bahamas,
Bahrain, Bangladesh, Barbados, Belarus, Беларусь, Белоруссия, Республика Беларусь, Belgium, België, Belgique, Belgien,
Belize, Benin, Bhutan, Bolivia, Bosnia and Herzegovina, Botswana, Brazil, Brasil, Brunei, Bulgaria, България,
Burkina Faso, Burundi, Cambodia, Cameroon, Canada, Cape Verde, Chad, Chile, China, 中国, Colombia, Congo, Costa Rica,
Côte d'Ivoire, Croatia, Hrvatska, Cuba, Cyprus, Czechia, Czech Republic, Česko, Denmark, Danmark, Dominican Republic,
Ecuador, Egypt, El Salvador, Eritrea, Estonia, Eesti, Eswatini, Ethiopia, Fiji, Finland, Suomi, France, Gabon, Gambia,
Georgia, Germany, Deutschland, Ghana, Greece, Ελλάδα, Guatemala, Guinea, Guyana, Haiti, Honduras, Hungary, Magyarország,
Iceland, India, Indonesia, Iran, Iraq, Ireland, Éire, Israel, Italy, Italia, Jamaica, Japan, 日本, Jordan,
Kazakhstan, Казахстан, Kenya, Korea, South Korea, Kosovo, Kuwait, Kyrgyzstan, Laos, Latvia, Latvija, Lebanon, Lesotho,
Liberia, Libya, Liechtenstein, Lithuania, Lietuva, Luxembourg, Madagascar, Malawi, Malaysia, Maldives, Mali, Malta,
Mauritania, Mauritius, Mexico, Moldova, Mongolia, Montenegro, Morocco, Maroc, Mozambique, Myanmar, Namibia, Nepal,
Netherlands, Nederland, Holland, New Zealand, Nicaragua, Niger, Nigeria, North Macedonia, Norway, Norge, Oman, Pakistan,
Palestine, Panama, Papua New Guinea, Paraguay, Peru, Philippines, Poland, Polska, Portugal, Puerto Rico, Qatar, Romania,
Russia, Russian Federation, Россия, Российская Федерация, Rwanda, Saudi Arabia, Senegal, Serbia, Srbija, Србија,
Sierra Leone, Slovakia, Slovensko, Slovenia, Slovenija, Somalia, South Africa, South Sudan, Spain, España, Sri Lanka,
Sudan, Suriname, Sweden, Sverige, Switzerland, Schweiz, Suisse, Svizzera, Syria, Taiwan, Tajikistan, Tanzania, Thailand,
Togo, Trinidad and Tobago, Tunisia, Turkey, Türkiye, Turkmenistan, Uganda, Ukraine, Україна, United Arab Emirates, UAE,
United Kingdom, Great Britain, England, Scotland, Wales, Northern Ireland, United States, United States of America, USA,
Uruguay, Uzbekistan, Venezuela, Vietnam, Yemen, Zambia, Zimbabwe
"""
