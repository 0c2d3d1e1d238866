"""English."""

from halfway.geocoding.languages.language import Language

ENGLISH = Language(
    is_number_first=True,
    is_type_last=True,
    street_types="""street:st,str avenue:ave,av,avn road:rd drive:dr,drv lane:ln boulevard:blvd,bvd,boul court:ct,crt
        place:pl square:sq terrace:ter,terr,tce crescent:cres,cr close:cl circle:cir highway:hwy parkway:pkwy,pky way:wy
        expressway:expy,expwy freeway:fwy turnpike:tpke,tpk trail:trl alley:aly plaza:plz gardens:gdns grove:gr,grv
        parade:pde esplanade:esp circuit:cct route:rte,rt mews row walk quay extension:ext pike:pk loop:lp cove:cv
        crossing:xing causeway:cswy bypass:byp""",
    honorifics="doctor:dr general:gen reverend:rev sir junior:jr",
    qualifiers="old new great:gt little upper:upr lower:lwr back saint:st mount:mt fort:ft",
    abbreviations="""point:pt heights:hts park:pk center:ctr centre:ctr station:stn,sta bridge:brg
        junction:jct international:intl university:univ hospital:hosp mountain:mtn creek:crk ridge:rdg valley:vly
        lake:lk martinlutherking:mlk martinlutherkingjunior:mlk johnfkennedy:jfk""",
    directions="north:n,no south:s,so east:e west:w northeast:ne northwest:nw southeast:se southwest:sw",
    particles="the of and",
    cardinals="""one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
        seventeen eighteen nineteen twenty""",
    units="""apartment apt flat unit suite ste room rm floor fl flr level lvl ground basement bsmt penthouse building
        bldg lobby studio shop lot spc po box pmb""",
    number_markers="number no num",
    number_suffixes="rear",
    connectors="and at x",
    between="between bet btw btwn",
    fillers="near in corner intersection city town",
    town_words="city town village borough township county municipality",
    region_words="county province",
)

# Numbered streets are so common that these become digits wherever they stand.
ORDINALS = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth
    fifteenth sixteenth seventeenth eighteenth nineteenth"""
TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
