"""The facade that ties loaders, addresses, routing and maps together."""
