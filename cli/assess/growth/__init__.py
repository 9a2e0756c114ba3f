"""Growth, weight and ageing error from single fish: `assess growth`."""
