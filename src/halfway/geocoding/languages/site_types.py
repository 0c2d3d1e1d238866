"""What people call each type of site, in any language: `Kiasma museum`, `Aachen Bahnhof`."""

SITE_TYPES = {  # Categories, or their keys: the words.
    "tourism=museum tourism=gallery": "museum museo museu musée muzeum музей gallery art",
    "tourism=hotel tourism=hostel": "hotel hotelli hostel отель гостиница",
    "tourism=zoo": "zoo tierpark зоопарк",
    "railway=station railway=halt public_transport=station building=train_station": """station railway train metro
        subway terminal main central hauptbahnhof bahnhof centraal centrale
        gare estación estação stazione asema dworzec nádraží станция метро вокзал""",
    "amenity=bus_station": "bus station terminal",
    "amenity=ferry_terminal": "ferry terminal",
    "highway=bus_stop railway=tram_stop": "bus tram stop haltestelle остановка",
    "aeroway=aerodrome": """airport international regional municipal flughafen aéroport aeropuerto aeroporto
        internacional internazionale luchthaven lotnisko letiště lentoasema аэропорт""",
    "amenity=restaurant amenity=fast_food": "restaurant restaurante ristorante ravintola ресторан",
    "amenity=cafe": "cafe kahvila кафе",
    "amenity=library": "library bibliothek bibliothèque biblioteca kirjasto библиотека",
    "amenity=hospital": "hospital krankenhaus klinikum hôpital ospedale szpital nemocnice sairaala больница",
    "amenity=university amenity=college": """university college campus universität université universidad universidade
        università uniwersytet yliopisto университет""",
    "amenity=theatre": "theatre theater teatro teatteri театр",
    "amenity=townhall": "city town hall rathaus mairie ayuntamiento municipio ratusz",
    "amenity=place_of_worship building=cathedral building=church": """church cathedral basilica kirche dom église
        cathédrale iglesia catedral igreja chiesa duomo kościół kostel kirkko церковь собор""",
    "amenity=school": "school schule école escuela escola scuola szkoła koulu школа",
    "amenity=marketplace": "market markt marché mercado mercato рынок",
    "leisure=park leisure=garden": "park parc parque parco puisto парк garden gardens jardim jardin giardini",
    "leisure=stadium": "stadium stadion stade estadio stadio arena стадион",
    "historic=castle": "castle palace schloss burg château castillo castelo castello palais palazzo zamek замок",
    "natural=beach": "beach strand plage playa praia",
    "shop": "shop store department supermarket mall shopping centre center магазин",
    "building tourism=attraction": "building",
}
