"""French, Spanish with Catalan, Portuguese, Italian and Romanian."""

from halfway.geocoding.languages.language import Language

FRENCH = Language(
    is_number_first=True,
    is_type_first=True,
    drops_given_names=True,
    street_types="""rue:r avenue:av,ave boulevard:bd,bld,blvd,boul place:pl chemin:ch,chem impasse:imp allée:all
        route:rte quai:qu cours:crs passage:pass square:sq ruelle:rle""",
    honorifics="général:gal,gen maréchal:mal docteur:dr président:pdt professeur:pr colonel commandant:cdt abbé",
    qualifiers="""saint:st sainte:ste faubourg:fg,fbg vieille vieux neuve petite petit grande grand haute basse porte
        pont port mont""",
    directions="nord sud est ouest",
    particles="de du des la le les l d et",
    cardinals="""un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize dix_sept
        dix_huit dix_neuf vingt vingt_et_un vingt_deux vingt_trois vingt_quatre vingt_cinq vingt_six vingt_sept
        vingt_huit vingt_neuf trente trente_et_un""",
    ordinals="premier,première,ier deuxième troisième quatrième cinquième",
    units="appartement app appt étage bâtiment bât escalier esc rdc cedex",
    number_markers="numéro",
    number_suffixes="bis ter quater",
    connectors="et angle",
    between="entre",
    fillers="à",
    town_words="ville commune",
)
SPANISH = Language(
    is_type_first=True,
    drops_given_names=True,
    street_types="""calle:c,cl,cll avenida:av,avd,avda,ave plaza:pl,plz,pza paseo:p,po,pso carretera:ctra camino:cno,cam
        carrera:cra,kr,kra,cr ronda:rda glorieta:gta travesía:trav pasaje:pje calzada:calz diagonal:dg,diag
        transversal:tv,transv jirón:jr carrer:c avinguda:av passeig:pg plaça:pl""",
    implied_types="calle",
    honorifics="general:gral doctor:dr don:d presidente:pte coronel:cnel ingeniero:ing licenciado:lic teniente:tte",
    qualifiers="""san:s,sn santo:s,sto santa:s,sta sant nuestra:ntra señora:sra nueva nuevo vieja viejo alta baja puerta
        puente monte río""",
    directions="norte sur este oeste",
    particles="de del la las los el y",
    cardinals="""uno dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince dieciséis
        diecisiete dieciocho diecinueve veinte veintiuno veintidós veintitrés veinticuatro veinticinco veintiséis
        veintisiete veintiocho veintinueve treinta treinta_y_uno""",
    ordinals="""primero,primera segundo,segunda tercero,tercera cuarto,cuarta quinto,quinta sexto,sexta séptimo,séptima
        octavo,octava noveno,novena décimo,décima""",
    units="piso planta puerta pta bajo ático izquierda izq izda derecha dcha der departamento depto dpto local oficina",
    number_markers="número núm nro",
    no_number="s/n s/nº s/no s_n sn sin_número",
    connectors="y con esquina esq",
    between="entre",
    fillers="cp colonia col",
    town_words="ciudad municipio",
    region_words="provincia",
)
PORTUGUESE = Language(
    is_type_first=True,
    drops_given_names=True,
    street_types="""rua:r avenida:av,avda praça:pç,pça,pc,pr travessa:tv,trav,tr largo:lg,lgo alameda:al
        estrada:est,estr rodovia:rod calçada:cç,calç praceta:pct,pcta beco:bc viela rotunda:rot""",
    honorifics="""doutor:dr doutora:dra professor:prof professora:profa engenheiro:eng,engo dom:d dona:d padre:pe
        general:gen,gal coronel:cel marechal:mal presidente:pres senador:sen deputado:dep governador:gov capitão:cap
        almirante:alm""",
    qualifiers="são:s santo:s,sto santa:s,sta nossa:n,nsa senhora:s,sra nova novo velha velho alto monte ponte fonte",
    abbreviations="visconde:visc",
    directions="norte sul leste oeste",
    particles="de da do das dos e",
    cardinals="""um dois três quatro cinco seis sete oito nove dez onze doze treze catorze,quatorze quinze
        dezasseis,dezesseis dezassete,dezessete dezoito dezanove,dezenove vinte vinte_e_um vinte_e_dois vinte_e_três
        vinte_e_quatro vinte_e_cinco vinte_e_seis vinte_e_sete vinte_e_oito vinte_e_nove trinta trinta_e_um""",
    ordinals="primeiro,primeira segundo,segunda terceiro,terceira",
    units="apartamento apto ap andar sala loja bloco bl conjunto cj casa esquerdo direito dto dir frente fundos",
    number_markers="n",
    no_number="s/n sem_número",
    connectors="e com",
    between="entre",
    fillers="cep bairro",
    town_words="cidade município concelho",
)
ITALIAN = Language(
    is_type_first=True,
    drops_given_names=True,
    street_types="via:v viale:v,vle piazza:p,pza,pzza piazzale:ple corso:c,cso largo:lgo vicolo:vic,vlo strada:str",
    honorifics="don generale:gen cardinale:card monsignor:mons dottor:dott papa privata:priv",
    qualifiers="""san:s santo:s santa:s sant:s santi:ss porta monte ponte villa cascina vecchia vecchio nuova nuovo
        borgo val lago""",
    directions="nord sud est ovest",
    particles="di del dello della dell dei degli delle da il",
    cardinals="""uno due tre quattro cinque sei sette otto nove dieci undici dodici tredici quattordici quindici sedici
        diciassette diciotto diciannove venti ventuno ventidue ventitré ventiquattro venticinque ventisei ventisette
        ventotto ventinove trenta trentuno""",
    ordinals="primo,prima secondo,seconda terzo,terza quarto quinto sesto settimo ottavo nono decimo",
    units="interno int scala piano",
    number_markers="civico",
    no_number="snc s_n_c",
    connectors="angolo",
    between="tra",
    town_words="comune città",
    region_words="provincia",
)
ROMANIAN = Language(
    is_type_first=True,
    drops_given_names=True,
    street_types="strada:str bulevardul:bd,bdul calea:cal șoseaua:șos aleea:al piața:pța intrarea:intr splaiul:spl",
    qualifiers="sfântul:sf sfânta:sf",
    units="bloc scara sc etaj apartament",
    number_markers="numărul nr",
    town_words="municipiul oraș comuna",
    region_words="județul jud sector sectorul",
)
