"""What putting a plan in service asks of the plans themselves. Nothing here is stored."""
