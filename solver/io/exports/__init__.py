"""Export a plan for other programs: Excel, pandas, a GIS or a navigation device."""
