"""Countries and states, which people add to an address although a map seldom holds them.

Codes of one or two letters need no entry. A name that is also a large town's (Berlin, New York, Victoria) is left out
on purpose, since an address in that town must not be found on a map of another.
"""

COUNTRIES = """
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

STATES = """
Alabama, Alaska, Arizona, Arkansas, California, Colorado, Connecticut, Delaware, District of Columbia, Florida, Hawaii,
Idaho, Illinois, Indiana, Iowa, Kansas, Kentucky, Louisiana, Maine, Maryland, Massachusetts, Michigan, Minnesota,
Mississippi, Missouri, Montana, Nebraska, Nevada, New Hampshire, New Jersey, New Mexico, New York State, North Carolina,
North Dakota, Ohio, Oklahoma, Oregon, Pennsylvania, Rhode Island, South Carolina, South Dakota, Tennessee, Texas, Utah,
Vermont, Virginia, Washington State, West Virginia, Wisconsin, Wyoming,
Alberta, British Columbia, Manitoba, New Brunswick, Newfoundland and Labrador, Nova Scotia, Ontario,
Prince Edward Island, Saskatchewan, Yukon,
New South Wales, NSW, Queensland, QLD, South Australia, Tasmania, TAS, VIC, Western Australia, Northern Territory, ACT,
Baden-Württemberg, Bayern, Bavaria, Brandenburg, Hessen, Hesse, Mecklenburg-Vorpommern, Niedersachsen, Lower Saxony,
Nordrhein-Westfalen, North Rhine-Westphalia, NRW, Rheinland-Pfalz, Saarland, Sachsen, Saxony, Sachsen-Anhalt,
Schleswig-Holstein, Thüringen,
Bahia, Ceará, Goiás, Minas Gerais, Paraná, Pernambuco, Rio Grande do Sul, Santa Catarina
"""

# After another place's name, these mean the state: `Albany, New York` is not in the town of New York.
TOWNS_AND_STATES = "New York, Washington, Victoria, Québec"

# English counties and the like are too many to list, but say what they are.
REGION_WORDS = "county province область обл район län kreis"
