"""The words and conventions of addresses, as tables for each language and country."""
