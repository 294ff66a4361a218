"""How much noise each response has at each frequency line."""
