"""The five services. Each takes the roads of the profile and the request, and returns its reply's fields."""
