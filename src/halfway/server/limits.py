"""What the server accepts. docs/serving.md states each of these."""

MOST_URL_BYTES = 65_000  # The HTTP parser holds positions in 16 bits.
MOST_HEAD_BYTES = MOST_URL_BYTES + 32_000  # The request line with all headers.
MOST_COORDINATES = {"route": 500, "table": 5000, "nearest": 100, "trip": 500, "match": 5000}
MOST_TABLE_CELLS = 4_000_000
MOST_NEAREST = 100
MOST_ALTERNATIVES = 3

MOST_WAITING = 64  # In each queue.
MOST_CONNECTIONS = 1000
MOST_PIPELINED = 100  # Requests that one connection has sent ahead of their replies.
CLIENT_PATIENCE_S = 10.0  # A client that neither asks nor reads is dropped after between one and two times this.
SHUTDOWN_PATIENCE_S = 5
MOST_SCENARIOS = 6  # Combinations of roads to exclude that are kept in memory.
