"""The words that addresses are made of, language by language.

Each entry is a word in full, with its abbreviations after a colon. An abbreviation may stand for several words, in one
language or in many: the map decides which is meant. Accents and case are folded away, as in all other text.
"""

from typing import NamedTuple


class Language(NamedTuple):
    number_first: bool
    kinds: str  # Of street.
    endings: str = ""  # Kinds that are also written as the end of the name: Hauptstraße, Hauptstr.
    titles: str = ""  # And any other word of a name that has an abbreviation.
    directions: str = ""
    particles: str = ""  # People leave these out.
    flats: str = ""  # A part of a building, which a route does not need.
    markers: str = ""  # Before a house number.
    connectors: str = ""  # Between two streets that cross.
    fillers: str = ""  # These say nothing about where a place is.


ENGLISH = Language(
    number_first=True,
    kinds="""street:st,str avenue:ave,av,avn road:rd drive:dr,drv lane:ln boulevard:blvd,bvd,boul court:ct,crt place:pl
        square:sq terrace:ter,terr,tce crescent:cres,cr close:cl circle:cir highway:hwy parkway:pkwy,pky way:wy
        expressway:expy freeway:fwy turnpike:tpke trail:trl alley:aly plaza:plz gardens:gdns grove:gr,grv parade:pde
        esplanade:esp circuit:cct route:rte,rt mews row walk quay extension:ext""",
    titles="""saint:st mount:mt fort:ft point:pt doctor:dr junior:jr heights:hts park:pk center:ctr centre:ctr
        great:gt upper:upr lower:lwr station:stn,sta bridge:brg junction:jct general:gen""",
    directions="north:n south:s east:e west:w northeast:ne northwest:nw southeast:se southwest:sw",
    particles="the of and",
    flats="""apartment apt flat unit suite ste room rm floor fl flr level lvl ground basement bsmt penthouse building
        bldg lobby studio""",
    markers="number no num",
    connectors="and at x",
    fillers="near in corner intersection city town",
)
GERMAN = Language(
    number_first=False,
    kinds="ufer damm ring chaussee:ch",
    endings="straße:str platz:pl gasse:g weg:w,wg allee:al",
    titles="""sankt:st doktor:dr professor:prof bürgermeister:bgm von:v der:d dem:d an:a auf:a alte große:gr großer:gr
        kleine:kl kleiner:kl friedrich:friedr hauptbahnhof:hbf bahnhof:bf,bhf""",
    directions="nord süd ost",
    particles="der die das dem den des und",
    flats="wohnung whg etage stock og eg dg ug hinterhaus vorderhaus zimmer raum stiege tür top links rechts",
    markers="nummer nr hausnummer",
    connectors="ecke und",
    fillers="stadt ot bei",
)
FRENCH = Language(
    number_first=True,
    kinds="""rue:r avenue:av,ave boulevard:bd,bld,blvd,boul place:pl chemin:ch,chem impasse:imp allée:all route:rte
        quai:qu cours:crs passage:pass square:sq ruelle:rle""",
    titles="saint:st sainte:ste faubourg:fg,fbg général:gal,gen maréchal:mal docteur:dr président:pdt professeur:pr",
    directions="nord sud est ouest",
    particles="de du des la le les l d et",
    flats="appartement app appt étage bâtiment bât escalier esc rdc",
    markers="numéro",
    connectors="et angle",
    fillers="cedex à",
)
SPANISH = Language(
    number_first=False,
    kinds="""calle:c,cl,cll avenida:av,avd,avda,ave plaza:pl,plz,pza paseo:p,po,pso carretera:ctra camino:cno,cam
        carrera:cra,kr ronda:rda glorieta:gta travesía:trav pasaje:pje calzada:calz carrer:c avinguda:av passeig:pg
        plaça:pl""",
    titles="san:s,sn santo:s,sto santa:s,sta general:gral doctor:dr don:d nuestra:ntra señora:sra presidente:pte",
    directions="norte sur este oeste",
    particles="de del la las los el y",
    flats="piso planta puerta pta bajo ático izquierda izq izda derecha dcha der departamento depto dpto local oficina",
    markers="número núm nro",
    connectors="y con esquina esq",
    fillers="cp colonia col",
)
PORTUGUESE = Language(
    number_first=False,
    kinds="""rua:r avenida:av,avda praça:pç,pça,pc,pr travessa:tv,trav,tr largo:lg,lgo alameda:al estrada:est,estr
        rodovia:rod calçada:cç,calç praceta:pct,pcta beco:bc viela rotunda:rot""",
    titles="""são:s santo:s,sto santa:s,sta doutor:dr doutora:dra professor:prof professora:profa engenheiro:eng,engo
        dom:d dona:d padre:pe general:gen,gal coronel:cel marechal:mal presidente:pres senador:sen deputado:dep
        governador:gov capitão:cap almirante:alm visconde:visc nossa:n,nsa senhora:s,sra""",
    directions="norte sul leste oeste",
    particles="de da do das dos e",
    flats="apartamento apto ap andar sala loja bloco bl conjunto cj casa esquerdo direito dto dir frente fundos",
    markers="n",
    connectors="e com",
    fillers="cep bairro",
)
ITALIAN = Language(
    number_first=False,
    kinds="via:v viale:v,vle piazza:p,pza,pzza piazzale:ple corso:c,cso largo:lgo vicolo:vic,vlo strada:str",
    titles="san:s santo:s santa:s sant:s santi:ss",
    directions="nord sud est ovest",
    particles="di del dello della dell dei degli delle da il",
    flats="interno int scala piano",
    markers="civico",
    connectors="angolo",
)
DUTCH = Language(
    number_first=False,
    kinds="dijk singel steeg",
    endings="straat:str laan:ln plein:pl,pln gracht:gr kade:kd steenweg:stwg",
    titles="sint:st burgemeester:burg van:v koningin:kon prins:pr prinses:pr dokter:dr meester:mr",
    directions="noord zuid oost",
    particles="de het",
    flats="bus verdieping hs huis",
    connectors="hoek",
)
NORDIC = Language(
    number_first=False,
    kinds="torg torget torv allé boulevard:blvd",
    endings="""gatan:g,gt gata:g,gt gate:g,gt gaten:g,gt gade:g vägen:v väg:v veien:v,vn vegen:v,vn vei:v veg:v vej:v
        gränd:gr plads:pl plass:pl stræde:str katu:k tie:t kuja:kj polku:p aukio:auk""",
    titles="sankt:st,skt sankta:sta gamla:gla gamle:gl gammel:gl stora:st store:st lilla:l",
    directions="""norra:n södra:s östra:ö västra:v nordre:ndr søndre:sdr østre:ø vestre:v pohjoinen:pohj
        eteläinen:et,etel itäinen:it läntinen:länt""",
    flats="lgh tr vån etasje leil sal th tv mf asunto as krs kerros rappu",
    connectors="och og ja",
)
RUSSIAN = Language(
    number_first=False,
    kinds="""улица:ул проспект:пр,просп,пркт,прт переулок:пер площадь:пл бульвар:бул,бр,б набережная:наб шоссе:ш
        проезд:пр,прд тупик:туп аллея:ал микрорайон:мкр,мкрн тракт:тр вулиця:вул вуліца:вул""",
    titles="большая:б,бол большой:б,бол малая:м,мал малый:м,мал академика:ак,акад генерала:ген маршала:марш",
    directions="северная южная восточная западная",
    particles="имени им",
    flats="квартира кв офис оф этаж эт подъезд под помещение пом комната комн",
    markers="дом д",
    connectors="и угол",
    fillers="город г",
)

LANGUAGES = (ENGLISH, GERMAN, FRENCH, SPANISH, PORTUGUESE, ITALIAN, DUTCH, NORDIC, RUSSIAN)
KIND_FIRST = (FRENCH, SPANISH, PORTUGUESE, ITALIAN, RUSSIAN)  # Rue de la Gare.
KIND_LAST = (ENGLISH, GERMAN, DUTCH, NORDIC, RUSSIAN)  # Station Road.

ORDINALS = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth
    fifteenth sixteenth seventeenth eighteenth nineteenth"""
TENS = "twenty thirty forty fifty sixty seventy eighty ninety"

BETWEEN = "between bet btw btwn zwischen entre tra tussen mellan mellom между"  # Before the two nearest side streets.

# After a house number, and part of it: 12 bis, 10 корпус 5. The second table's are followed by a number.
NUMBER_SUFFIXES = "bis ter quater rear"
NUMBER_BLOCKS = "k:к,корп,корпус,korp,korpus s:с,стр,строение"
