"""Parameters, named functions, families, domains and regions, written out on trees."""
