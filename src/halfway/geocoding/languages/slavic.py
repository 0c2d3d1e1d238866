"""Russian with Ukrainian and Belarusian, Polish, Czech with Slovak, and the South Slavic languages."""

from halfway.geocoding.languages.language import Language

RUSSIAN = Language(
    is_type_first=True,
    is_type_last=True,
    drops_given_names=True,
    street_types="""улица:ул проспект:пр,просп,пркт,прт переулок:пер площадь:пл бульвар:бул,бр,б набережная:наб шоссе:ш
        проезд:пр,прд тупик:туп аллея:ал микрорайон:мкр,мкрн тракт:тр вулиця:вул вуліца:вул провулок:пров площа:пл""",
    honorifics="академика:ак,акад генерала:ген маршала:марш",
    qualifiers="большая:б,бол большой:б,бол малая:м,мал малый:м,мал новая новый старая старый верхняя нижняя",
    directions="северная южная восточная западная",
    particles="имени им",
    ordinals="""первого,первая,первый второго,вторая,второй третьего,третья,третий четвёртого,четвёртая пятого,пятая
        шестого седьмого восьмого девятого""",
    units="квартира кв офис оф этаж эт подъезд под помещение пом комната комн",
    number_markers="дом д будинок буд",
    number_blocks="k:к,корп,корпус,korp,korpus s:с,стр,строение",
    no_number="б/н",
    connectors="и угол",
    between="между",
    fillers="город г",
    town_words="город городской округ",
    region_words="область обл район",
)
POLISH = Language(
    is_type_first=True,
    drops_given_names=True,
    street_types="ulica:ul aleja:al aleje:al plac:pl osiedle:os rondo skwer bulwar wybrzeże:wyb",
    implied_types="ulica",
    honorifics="""generała:gen księdza:ks marszałka:marsz profesora:prof doktora:dr pułkownika:płk majora:mjr
        kardynała:kard biskupa:bp króla""",
    qualifiers="świętego:św świętej:św stara nowa mała wielka górna dolna",
    ordinals="""pierwszego drugiego trzeciego czwartego piątego szóstego siódmego ósmego dziewiątego dziesiątego
        jedenastego""",
    units="mieszkanie m lokal lok piętro klatka",
    number_markers="numer nr",
    connectors="róg",
    town_words="miasto gmina",
    region_words="województwo woj powiat",
)
CZECH = Language(
    is_type_first=True,
    is_type_last=True,
    street_types="""ulice:ul ulica:ul náměstí:nám námestie:nám třída:tř trieda:tr nábřeží:nábř nábrežie:nábr
        sídliště:sídl""",
    implied_types="ulice ulica",
    honorifics="generála:gen doktora:dr kapitána:kpt",
    qualifiers="svatého:sv svaté:sv malá velká stará nová horní dolní",
    units="byt patro poschodie",
    number_markers="číslo č čp",
    town_words="město obec",
    region_words="okres kraj",
)
SOUTH_SLAVIC = Language(
    is_type_first=True,
    is_type_last=True,
    drops_given_names=True,
    street_types="ulica:ul trg cesta:c bulevar:bul avenija:av булевард:бул",
    implied_types="ulica улица",
    number_markers="broj br",
    no_number="bb b_b",
    town_words="grad općina opština občina",
)
