"""Large cities, by the names that they have at home and abroad.

An extract often lacks the name of its own city, and always lacks those of others. This table tells `Lisboa` on a map of
Porto from `Porto`, and the city of Paris from a shop of that name. The map's own towns always come first.

An entry is the names with `/` between them, the latitude and longitude to about 10 km, and then the radius in
kilometres where the usual one would take in a neighbour.
"""

USUAL_RADIUS_KM = 45

CITIES = """
Amsterdam 52.4 4.9; Antwerpen/Antwerp/Anvers 51.2 4.4; Αθήνα/Athens/Athina 38.0 23.7; Barcelona 41.4 2.2;
Beograd/Београд/Belgrade 44.8 20.5; Berlin 52.5 13.4; Bern/Berne 46.9 7.4; Birmingham 52.5 -1.9; Bologna 44.5 11.3;
Bordeaux 44.8 -0.6; Bratislava 48.1 17.1; Bremen 53.1 8.8; Brno 49.2 16.6; Bruxelles/Brussel/Brussels/Brüssel 50.8 4.4;
București/Bucharest 44.4 26.1; Budapest 47.5 19.1; Coimbra 40.2 -8.4; Den Haag/The Hague/'s-Gravenhage 52.1 4.3;
Dresden 51.1 13.7; Dublin 53.3 -6.3; Düsseldorf 51.2 6.8; Edinburgh 56.0 -3.2; Firenze/Florence 43.8 11.3;
Frankfurt am Main/Frankfurt 50.1 8.7; Gdańsk 54.4 18.6; Genève/Geneva/Genf 46.2 6.1; Genova/Genoa 44.4 8.9;
Glasgow 55.9 -4.3; Göteborg/Gothenburg 57.7 12.0; Hamburg 53.6 10.0; Hannover/Hanover 52.4 9.7;
Helsinki/Helsingfors 60.2 24.9; İstanbul 41.0 29.0 80; København/Copenhagen 55.7 12.6; Köln/Cologne 50.9 7.0;
Kraków/Cracow 50.1 19.9; Київ/Kyiv/Kiev/Киев 50.5 30.5; Leipzig 51.3 12.4; Lisboa/Lisbon 38.7 -9.1; Liverpool 53.4 -3.0;
Ljubljana 46.1 14.5; London 51.5 -0.1; Lyon 45.8 4.8; Madrid 40.4 -3.7; Manchester 53.5 -2.2; Marseille 43.3 5.4;
Milano/Milan/Mailand 45.5 9.2; Минск/Мінск/Minsk 53.9 27.6; Москва/Moscow/Moskva 55.8 37.6 70;
München/Munich 48.1 11.6; Napoli/Naples 40.9 14.3; Nürnberg/Nuremberg 49.5 11.1; Oslo 59.9 10.8; Palermo 38.1 13.4;
Paris 48.9 2.3; Porto/Oporto 41.2 -8.6; Praha/Prague/Prag 50.1 14.4; Reykjavík 64.1 -21.9; Rīga 56.9 24.1;
Roma/Rome 41.9 12.5; Rotterdam 51.9 4.5; Санкт-Петербург/Saint Petersburg 59.9 30.3 60; Sevilla/Seville 37.4 -6.0;
София/Sofia 42.7 23.3; Stockholm 59.3 18.1; Stuttgart 48.8 9.2; Tallinn 59.4 24.8; Torino/Turin 45.1 7.7;
Toulouse 43.6 1.4; Valencia 39.5 -0.4; Venezia/Venice 45.4 12.3; Vilnius 54.7 25.3; Warszawa/Warsaw 52.2 21.0;
Wien/Vienna 48.2 16.4; Wrocław 51.1 17.0; Zagreb 45.8 16.0; Zürich 47.4 8.5;

Atlanta 33.7 -84.4; Austin 30.3 -97.7; Baltimore 39.3 -76.6; Boston 42.4 -71.1; Calgary 51.0 -114.1; Chicago 41.9 -87.7;
Dallas 32.8 -96.8; Denver 39.7 -105.0; Detroit 42.4 -83.1; Houston 29.8 -95.4 70; Las Vegas 36.2 -115.1;
Los Angeles 34.1 -118.3 70; Miami 25.8 -80.2; Minneapolis 45.0 -93.3; Montréal 45.5 -73.6; New Orleans 30.0 -90.1;
Ottawa 45.4 -75.7 60; Philadelphia 40.0 -75.2; Phoenix 33.5 -112.1 60; Pittsburgh 40.4 -80.0; San Diego 32.7 -117.2 60;
San Francisco 37.8 -122.4; Seattle 47.6 -122.3; Toronto 43.7 -79.4; Vancouver 49.3 -123.1;
New York/New York City/NYC 40.7 -74.0; Manhattan 40.78 -73.97 12; Brooklyn 40.65 -73.95 10; Queens 40.68 -73.81 16;
Bronx/The Bronx 40.85 -73.87 8; Staten Island 40.58 -74.15 13;

Belo Horizonte -19.9 -43.9; Bogotá 4.6 -74.1; Brasília -15.8 -47.9; Buenos Aires -34.6 -58.4; Caracas 10.5 -66.9;
Ciudad de México/Mexico City/CDMX 19.4 -99.1; Curitiba -25.4 -49.3; Guadalajara 20.7 -103.3;
La Habana/Havana 23.1 -82.4; Lima -12.0 -77.0; Medellín 6.2 -75.6; Montevideo -34.9 -56.2; Porto Alegre -30.1 -51.2;
Quito -0.2 -78.5; Recife -8.1 -34.9; Rio de Janeiro -22.9 -43.4; Santiago -33.4 -70.7; São Paulo -23.6 -46.6 60;

Accra 5.6 -0.2; Addis Ababa 9.0 38.7; Cairo 30.0 31.2; Cape Town -33.9 18.5; Casablanca 33.6 -7.6; Dakar 14.7 -17.4;
Johannesburg -26.2 28.0; Lagos 6.5 3.4; Nairobi -1.3 36.8; Ankara 39.9 32.9; Bangkok 13.8 100.5;
北京市/北京/Beijing 39.9 116.4 130; Bengaluru/Bangalore 13.0 77.6; Delhi/New Delhi 28.6 77.2; Dubai 25.2 55.3;
Hanoi 21.0 105.8; Hong Kong 22.3 114.2; Jakarta -6.2 106.8; Jerusalem 31.8 35.2; Kuala Lumpur 3.1 101.7;
京都市/Kyoto 35.0 135.8; Manila 14.6 121.0; Mumbai/Bombay 19.1 72.9; 大阪市/Osaka 34.7 135.5; 서울/Seoul 37.6 127.0;
上海市/上海/Shanghai 31.2 121.5 80; Singapore 1.4 103.8; Taipei 25.0 121.6; Tehran 35.7 51.4; Tel Aviv 32.1 34.8;
東京/Tokyo 35.7 139.6 60; Adelaide -34.9 138.6; Auckland -36.8 174.8; Brisbane -27.5 153.0; Melbourne -37.8 145.0 60;
Perth -32.0 115.9; Sydney -33.9 151.1 60; Wellington -41.3 174.8
"""
