"""German, Dutch, and the Nordic languages with Finnish."""

from halfway.geocoding.languages.language import Language

GERMAN = Language(
    is_type_last=True,
    street_types="ufer damm ring chaussee:ch",
    endings="straße:str platz:pl gasse:g weg:w,wg allee:al",
    honorifics="doktor:dr professor:prof bürgermeister:bgm",
    qualifiers="sankt:st alte alter neue neuer große:gr großer:gr kleine:kl kleiner:kl obere oberer untere unterer",
    abbreviations="von:v der:d dem:d an:a auf:a friedrich:friedr hauptbahnhof:hbf bahnhof:bf,bhf",
    directions="nord süd ost",
    particles="der die das dem den des und",
    units="wohnung whg etage stock og eg dg ug hinterhaus vorderhaus zimmer raum postfach stiege tür top links rechts",
    number_markers="nummer nr hausnummer",
    no_number="ohne_nummer ohne_nr o_nr",
    connectors="ecke und",
    between="zwischen",
    fillers="stadt ot bei",
    town_words="stadt gemeinde hansestadt landeshauptstadt",
    region_words="kreis landkreis kanton",
)
DUTCH = Language(
    is_type_last=True,
    street_types="dijk singel steeg",
    endings="straat:str laan:ln plein:pl,pln gracht:gr kade:kd steenweg:stwg",
    honorifics="burgemeester:burg dokter:dr meester:mr",
    qualifiers="sint:st oude nieuwe korte lange",
    abbreviations="van:v koningin:kon prins:pr prinses:pr",
    directions="noord zuid oost",
    particles="de het",
    ordinals="eerste tweede derde vierde vijfde",
    units="bus verdieping hs huis hoog iii",
    connectors="hoek",
    between="tussen",
    town_words="gemeente",
)
NORDIC = Language(
    is_type_last=True,
    street_types="torg torget torv allé boulevard:blvd",
    endings="""gatan:g,gt gata:g,gt gate:g,gt gaten:g,gt gade:g vägen:v väg:v veien:v,vn vegen:v,vn vei:v veg:v vej:v
        gränd:gr plads:pl plass:pl stræde:str katu:k tie:t kuja:kj polku:p aukio:auk""",
    qualifiers="sankt:st,skt sankta:sta gamla:gla gamle:gl gammel:gl stora:st store:st lilla:l nya iso pieni vanha",
    directions="""norra:n södra:s östra:ö västra:v nordre:ndr søndre:sdr østre:ø vestre:v pohjoinen:pohj
        eteläinen:et,etel itäinen:it läntinen:länt""",
    units="lgh tr vån etasje leil sal th tv mf asunto as krs kerros rappu",
    connectors="och og ja",
    between="mellan mellom",
    town_words="kommun kommune",
    region_words="län",
)
