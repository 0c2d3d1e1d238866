"""The small town that the tests of pages draw on."""

from tests.drawing import draw

AWKWARD_TEXTS = [
    "</script><script>window.ran = 1</script><!--",
    '<img src="x" onerror="window.ran = 1">',
    "`${window.ran = 1}` \\u0041 \\",
    "{{ 7*7 }} {% raw %} {# x",
    'O\'Neil & "Sons" &amp;',
    "улица Ленина",
    "شارع النيل",
]


def corner_town(name="Mill Road", **options):
    """From the house `h`, a route runs along AB and turns right into BC. No route takes CD."""
    picture = """
          h
        A-1--2-----B
                   |
        P--Q       3
        |p |       |
        S--R  D-4--C
        """
    park = {"highway": None, "name": None, "leisure": "park"}
    return draw(picture, {"AB": {"name": name}, "BC": {}, "CD": {"name": "Quiet Lane"}, "PQRSP": park}, **options)
