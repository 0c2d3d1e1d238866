"""The validator on trips between places of a street map."""
