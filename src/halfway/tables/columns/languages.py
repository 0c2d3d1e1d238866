"""The words that names of columns are made of, language by language.

Words are compared in Latin letters and lower case, with everything but letters and digits taken out.
"""

from typing import NamedTuple


class HeaderWords(NamedTuple):
    """The words of one language, with spaces between them."""

    origin: str = ""
    destination: str = ""
    lat: str = ""
    lon: str = ""
    address: str = ""
    street: str = ""
    number: str = ""  # Of a house, and nothing else.
    any_number: str = ""  # Of a house only where the column goes with a street.
    postcode: str = ""
    town: str = ""
    place: str = ""
    name: str = ""
    point: str = ""
    id: str = ""
    fillers: str = ""  # These may stand before or after the word for a part of a place.
    particles: str = ""  # These link a part to its end: adresse de départ.


# The most usual words, which seldom mean anything else. A header is read with these first: `van` may be a vehicle.
CORE = HeaderWords(
    origin="""origin origins orig ori org o from start starting begin pickup pu source src departure depart home
        von origen origem origine""",
    destination="""destination destinations dest des dst d to end ending finish stop dropoff drop do target arrival
        delivery work nach ziel destino destinazione""",
    lat="lat latitude y breitengrad breite latitud",
    lon="lon lng long longitude x längengrad laengengrad länge longitud",
    address="""address addresses addr fulladdress streetaddress address1 addressline1 adresse adres adress dirección
        endereço indirizzo osoite""",
    street="street streetname road straße straat rue calle rua katu",
    number="housenumber houseno housenum house streetnumber streetno hausnummer huisnummer",
    any_number="number",
    postcode="postcode postalcode zip zipcode plz",
    town="city town municipality locality ort stadt ville ciudad cidade",
    place="place location point position",
    name="name",
    point="coordinates coordinate coords coord latlon latlng latlong wkt geometry geom thegeom geolocation",
    fillers="station stop location loc place point site centroid gps geo addr in of deg degrees decimal dd wgs84",
)
ENGLISH = HeaderWords(
    lat="northing ycoord ycoordinate coordy",
    lon="easting xcoord xcoordinate coordx",
    number="housenr streetnum streetnr hn hno hnr buildingnumber buildingno doornumber doorno",
    any_number="no nr num nbr building bldg",
    town="suburb village borough boro",
    id="id code key zone taz tract geoid node station site",
    fillers="zone",
)
GERMAN = HeaderWords(
    origin="von start abfahrt abfahrts abholung abhol quelle herkunft ursprung ausgangs absender",
    destination="nach ziel ankunft ankunfts lieferung liefer ende empfänger empfaenger",
    lat="breitengrad breite hochwert nordwert",
    lon="längengrad laengengrad länge rechtswert ostwert",
    address="adresse anschrift",
    street="straße str straßenname",
    number="hausnummer hausnr",
    any_number="nummer",
    postcode="plz postleitzahl",
    town="ort stadt gemeinde wohnort",
    place="standort punkt",
    point="koordinaten",
    fillers="geografische geographische",
)
FRENCH = HeaderWords(
    origin="départ origine de depuis enlèvement",
    destination="arrivée vers livraison",
    address="adresse",
    street="rue voie nomdevoie nomvoie nomderue",
    number="numéroderue numérodevoie numérovoie numérorue",
    any_number="numéro n ndeg",  # N° comes out as Ndeg.
    postcode="codepostal cp",
    town="ville commune localité",
    place="lieu",
    name="nom",
    point="coordonnées",
    particles="de d du",
)
SPANISH = HeaderWords(
    origin="origen desde salida inicio recogida",
    destination="destino hasta llegada fin entrega",
    lat="latitud",
    lon="longitud",
    address="dirección domicilio",
    street="calle",
    number="númeroexterior númerodecasa",
    any_number="número nro altura",
    postcode="códigopostal",
    town="ciudad municipio localidad población",
    place="lugar ubicación punto",
    name="nombre",
    point="coordenadas",
    id="código zona",
    particles="del",
)
PORTUGUESE = HeaderWords(
    origin="origem partida saída recolha coleta",
    destination="para chegada até fim",
    address="endereço morada",
    street="rua logradouro",
    number="númerodeporta númerodaporta",
    any_number="porta",
    postcode="cep",
    town="cidade localidade concelho",
    place="local ponto",
    name="nome",
    particles="da do",
)
ITALIAN = HeaderWords(
    origin="partenza da ritiro",
    destination="arrivo destinazione consegna",
    lat="latitudine",
    lon="longitudine",
    address="indirizzo",
    street="via strada",
    number="civico numerocivico",
    postcode="cap",
    town="città comune località",
    place="luogo",
    particles="di",
)
DUTCH = HeaderWords(
    origin="van vertrek herkomst oorsprong ophaal",
    destination="naar bestemming bestemmings aankomst eind aflever",
    lat="breedtegraad",
    lon="lengtegraad",
    address="adres",
    street="straat straatnaam",
    number="huisnummer huisnr",
    town="plaats woonplaats stad gemeente",
    place="locatie",
    name="naam",
)
SCANDINAVIAN = HeaderWords(
    origin="från fra avgång avreise afgang ursprung",
    destination="till til mål ankomst destinasjon slut slutt leverans leverings",
    lat="breddgrad breddegrad",
    lon="längdgrad lengdegrad længdegrad",
    address="gatuadress gateadresse",
    street="gata gate gade vej vei gatunamn gatenavn vejnavn",
    number="husnummer husnr gatunummer",
    postcode="postnummer postnr",
    town="postort poststed kommun kommune",
    place="plats sted",
    name="namn navn",
)
FINNISH = HeaderWords(
    origin="lähtö mistä alku nouto",
    destination="määränpää määrä kohde mihin minne loppu toimitus",
    lat="leveysaste",
    lon="pituusaste",
    address="osoite katuosoite",
    street="katu",
    number="talonnumero osoitenumero",
    postcode="postinumero",
    town="kaupunki kunta postitoimipaikka",
    place="paikka sijainti",
    name="nimi",
)
EAST_SLAVIC = HeaderWords(
    origin="откуда отправление отправления начало старт от звідки відправлення адкуль",
    destination="куда назначение назначения прибытие прибытия доставки конец куди призначення куды",
    lat="широта",
    lon="долгота довгота",
    address="адрес адреса адрас",
    street="улица вулиця вуліца",
    number="дом номердома будинок",
    any_number="номер",
    postcode="индекс почтовыйиндекс індекс",
    town="город місто горад",
    place="пункт место точка",
    name="название",
    point="координаты",
)
POLISH = HeaderWords(
    origin="skąd od początek początkowy źródło nadania odbioru",
    destination="dokąd cel docelowy docelowa docelowe koniec końcowy dostawy",
    lat="szerokość",
    lon="długość",
    street="ulica",
    number="numerdomu nrdomu numerbudynku nrbudynku",
    any_number="numer",
    postcode="kodpocztowy",
    town="miasto miejscowość",
    place="miejsce",
    name="nazwa",
    fillers="geograficzna",
)
CZECH = HeaderWords(
    origin="odkud odkiaľ výchozí odjezd začátek",
    destination="kam cíl cílová cílové cieľ příjezd konec",
    lat="šířka",
    lon="délka",
    address="adresa",
    street="ulice",
    number="číslopopisné číslodomu čp",
    any_number="číslo",
    postcode="psč",
    town="město obec",
    place="místo",
    name="název",
    fillers="zeměpisná",
)
JAPANESE_AND_CHINESE = HeaderWords(
    origin="出発地 出発 発地 起点 始点 出发地 出發地 起點",
    destination="目的地 到着地 到着 着地 終点 终点 終點",
    lat="緯度 纬度",
    lon="経度 经度 經度",
    address="住所 所在地 地址",
    street="街道",
    number="番地 门牌号",
    postcode="郵便番号 邮编",
    town="市区町村 城市",
    place="場所 地点",
    name="名称",
)

LANGUAGES = (
    *(CORE, ENGLISH, GERMAN, FRENCH, SPANISH, PORTUGUESE, ITALIAN, DUTCH),
    *(SCANDINAVIAN, FINNISH, EAST_SLAVIC, POLISH, CZECH, JAPANESE_AND_CHINESE),
)
