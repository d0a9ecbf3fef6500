"""A plan for other programs: Excel, a GIS or a navigator."""
