"""Ways of counting ballots: who won, and whether the campaign got its way."""
